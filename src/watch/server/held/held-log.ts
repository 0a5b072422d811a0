/** Some of the held records, as a log to search. A position is the number of a record. */
import { crc32 } from 'node:zlib';
import { LEVELS } from '../../../log';
import type { RecordRange, Row } from '../../page/protocol';
import { SourceRecord } from '../../record';
import type { LogRecord } from '../../types';
import { checksumOfPath, fileIdOf, UNKNOWN_OFFSET } from '../disk/locate';
import type { SearchContext } from '../search/context';
import type { RecordId } from '../search/ids';
import { type Direction, type SearchLog, type StepHits, stepsOf } from '../search/log';
import { rowOf } from '../search/rows';
import type { RecordTally } from '../tally';
import type { ColumnTest, HeldChunk, Store } from './store';

export class HeldLog implements SearchLog {
  readonly isOnDisk = false;
  private readonly store: Store;
  /** The checksum of the path of each watched file, by its source. */
  private readonly paths = new Map<string, number | undefined>();

  /** @param includes Which of the held records belong to it. */
  constructor(
    private readonly context: SearchContext,
    readonly range: RecordRange,
    private readonly includes: ColumnTest = () => true,
  ) {
    this.store = context.monitor.store;
  }

  /** `searched` takes in records that are no longer held. `tested` is how many were. */
  async step(direction: Direction, range: RecordRange): Promise<StepHits & { readonly tested: number }> {
    const { store } = this;
    await this.context.job.breathe();
    const slice = direction === 'up' ? store.lastOf(range) : store.firstOf(range);
    if (!slice) return { searched: range, bounds: [], times: [], grades: [], tested: 0 };
    const { chunk, from, to } = slice;
    const { first } = chunk;
    const isHeld = (): boolean => store.start <= first + from;
    const indexes = await this.select(chunk, from, to, isHeld);
    const bounds: number[] = [];
    for (const index of indexes) bounds.push(first + index, first + index + 1);
    return {
      searched:
        direction === 'up' ? { from: first + from, to: range.to } : { from: range.from, to: first + to },
      bounds,
      times: indexes.map((index) => chunk.times[index]),
      grades: indexes.map((index) => chunk.grades[index]),
      tested: to - from,
    };
  }

  async count(
    range: RecordRange,
    tally: RecordTally,
    onStep: (searched: RecordRange) => void,
  ): Promise<void> {
    for await (const hits of stepsOf(this, 'up', range)) {
      this.addTo(tally, hits);
      onStep(hits.searched);
    }
  }

  addTo(tally: RecordTally, { bounds, times, grades }: StepHits): void {
    const held = this.store.at(bounds[bounds.length - 2]);
    for (let at = 0; held && at < times.length; at++)
      tally.count(held.chunk.provenances[bounds[at * 2] - held.chunk.first].source, times[at], grades[at]);
  }

  mergeKeyOf(time: number): number {
    return time;
  }

  /** The held records are few, so a merge may as well wait for their next hit. */
  async mergeKeyAt(_: number, direction: Direction): Promise<number> {
    return direction === 'up' ? Infinity : -Infinity;
  }

  async seek(isAfter: (key: number) => boolean): Promise<number> {
    let position = this.range.from;
    this.store.forEach(this.range, (chunk, index) => {
      if (this.includes(chunk, index) && !isAfter(chunk.times[index])) position = chunk.first + index + 1;
    });
    return position;
  }

  async locate(id: RecordId): Promise<{ position: number; key: number } | undefined> {
    let found: { position: number; key: number } | undefined;
    const range =
      id.kind === 'held' ? { from: id.number, to: Math.min(id.number + 1, this.range.to) } : this.range;
    this.store.forEach(range, (chunk, index) => {
      if (!this.includes(chunk, index) || (id.kind === 'file' && chunk.offsets[index] !== id.offset)) return;
      const own = this.idAt(chunk, index);
      const isSame =
        id.kind === 'held'
          ? id.run === crc32(this.context.monitor.run)
          : own.kind === 'file' && own.path === id.path && own.text === id.text;
      if (isSame) found = { position: chunk.first + index, key: chunk.times[index] };
    });
    return found;
  }

  bytesOf(number: number): number {
    const held = this.store.at(number);
    return held ? bytesAt(held.chunk, held.index).length : 0;
  }

  async records(bounds: readonly number[]): Promise<(LogRecord | undefined)[]> {
    return Array.from({ length: bounds.length / 2 }, (_, at) => {
      const held = this.store.at(bounds[at * 2]);
      return held && recordAt(held.chunk, held.index);
    });
  }

  async rows(bounds: readonly number[]): Promise<(Row | undefined)[]> {
    const { job, ids, matcher } = this.context;
    const rows: (Row | undefined)[] = [];
    for (let at = 0; at < bounds.length; at += 2) {
      await job.breathe();
      const id = bounds[at];
      const { chunk, index = 0 } = this.store.at(id) ?? {};
      if (!chunk) {
        rows.push(undefined);
        continue;
      }
      const record = recordAt(chunk, index);
      const link = ids.encode(this.idAt(chunk, index));
      const place = record.file === undefined ? `#${id}` : `${record.source}@${chunk.offsets[index]}`;
      const marks = await matcher.marksIn(record.text);
      rows.push(rowOf(record, { id, link, place, marks, time: record.time, carried: chunk.carried[index] }));
    }
    return rows;
  }

  /** Of a chunk that need not be in the store. */
  async select(chunk: HeldChunk, from: number, to: number, isHeld = (): boolean => true): Promise<number[]> {
    const { query, matcher } = this.context;
    const { provenances, times, grades } = chunk;
    let indexes: number[] = [];
    for (let index = from, isShown = false; index < to; index++) {
      if (index === from || provenances[index] !== provenances[index - 1])
        isShown = query.showsSource(provenances[index]);
      if (isShown && this.includes(chunk, index)) indexes.push(index);
    }
    for (const test of query.factTests)
      indexes = indexes.filter((index) => test(times[index], grades[index]));
    return matcher.select(chunk, indexes, isHeld);
  }

  private idAt(chunk: HeldChunk, index: number): RecordId {
    const { source, file } = chunk.provenances[index];
    const path = this.pathOf(source);
    if (path === undefined)
      return { kind: 'held', run: crc32(this.context.monitor.run), number: chunk.first + index };
    const id = fileIdOf(path, chunk.offsets[index], bytesAt(chunk, index));
    // Without its place, as under --partial, a record of a file can still be found by the start of its text.
    return file === undefined ? { ...id, offset: UNKNOWN_OFFSET, isUnfinished: true } : id;
  }

  private pathOf(source: string): number | undefined {
    const { paths } = this;
    const { watcher, pipeTallies } = this.context.monitor;
    if (pipeTallies.has(source)) return undefined;
    if (!paths.has(source)) {
      paths.clear();
      paths.set(source, undefined);
      for (const each of watcher.files()) paths.set(each.source, checksumOfPath(each.path));
    }
    return paths.get(source);
  }
}

/** It has a copy of its bytes, since the chunk's text is reused. */
export function recordAt(chunk: HeldChunk, index: number): LogRecord {
  const bytes = Buffer.from(bytesAt(chunk, index));
  const level = LEVELS[chunk.grades[index]] ?? null;
  return new SourceRecord(chunk.provenances[index], bytes, 0, bytes.length, chunk.times[index], level);
}

function bytesAt({ text, starts }: HeldChunk, index: number): Buffer {
  return text.subarray(starts[index], starts[index + 1]);
}
