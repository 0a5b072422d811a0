/** Runs a query on records that are in memory, by laying them out for allor's scanner as a block of lines. */
import { Block, type Lines } from '../../../input/block';
import { UTF8 } from '../../../input/encodings';
import { Format, LF } from '../../../input/format';
import { FileSource } from '../../../input/source';
import { parseZone } from '../../../log';
import type { Engine } from '../../../scan/engine';
import { OVERWRITE } from '../../../scan/layout';
import type { LineScanner } from '../../../scan/line-scanner';
import { RecordJudge } from '../../../scan/logs/record-judge';
import { openUnits } from '../../../scan/open-units';
import type { Task } from '../../../system/task';
import { MAX_RECORD_BYTES } from '../../plain';
import type { Provenance } from '../../record';
import { matchIndexesIn } from '../search/marks';
import type { Query } from '../search/query';
import type { HeldChunk } from './store';

/** Room for the records of any chunk, so that the kernel's area never has to move. */
const ROOM_BYTES = MAX_RECORD_BYTES + OVERWRITE;
const FORMAT = new Format(UTF8, LF, true);
const MAX_SCANNERS = 64;

/** Whose fields a scanner reads. */
type Input = Pick<Provenance, 'source' | 'fieldReader'>;
const ANY_INPUT: Input = { source: 'search' };

export class HeldMatcher {
  private readonly judge: RecordJudge | undefined;
  private readonly scanners = new Map<string, Input & { readonly scanner: LineScanner }>();

  constructor(
    private readonly query: Query,
    private readonly engine: () => Engine,
    private readonly task: Task,
  ) {
    const { selector } = query;
    this.judge = selector.all.length + selector.none.length > 0 ? new RecordJudge(selector) : undefined;
  }

  /** Those of a chunk's records that the selector picks. @param isHeld The chunk's text has not been reused. */
  async select(chunk: HeldChunk, indexes: number[], isHeld: () => boolean): Promise<number[]> {
    const { judge } = this;
    if (!judge || indexes.length === 0) return indexes;
    const groups = this.groupsOf(chunk, indexes);
    const selected: number[] = [];
    for (const [input, own] of groups) {
      if (!isHeld()) return [];
      const { lines, starts } = this.lay(chunk, own);
      await judge.load(this.scannerFor(input), lines);
      for (let at = 0; at < own.length; at++) {
        judge.begin(lines.block.offsetOf(starts[at]));
        judge.see(lines, starts[at], starts[at + 1]);
        if (judge.isSelected) selected.push(own[at]);
      }
    }
    return groups.length > 1 ? selected.sort((one, other) => one - other) : selected;
  }

  /** Where the query's words match in a record's text. Undefined if it has no words. */
  async marksIn(text: string): Promise<number[] | undefined> {
    const { highlights } = this.query;
    if (highlights.length === 0) return undefined;
    const scanner = this.scannerFor(ANY_INPUT);
    const { kernel } = this.engine();
    const address = kernel.area('held', ROOM_BYTES);
    const end = address + kernel.bytes.write(text, address, MAX_RECORD_BYTES);
    kernel.bytes[end] = LF;
    return matchIndexesIn(scanner, this.linesAt(address, end + 1), highlights);
  }

  /** A test of a field depends on the input that a record came from, so each input's records are tested apart. */
  private groupsOf({ provenances }: HeldChunk, indexes: number[]): [Input, number[]][] {
    if (this.query.fields.length === 0) return [[ANY_INPUT, indexes]];
    const groups: [Input, number[]][] = [];
    const latest = new Map<string, [Input, number[]]>();
    for (const index of indexes) {
      const input = provenances[index];
      let group = latest.get(input.source);
      if (!group || group[0].fieldReader !== input.fieldReader) {
        group = [input, []];
        groups.push(group);
        latest.set(input.source, group);
      }
      group[1].push(index);
    }
    return groups;
  }

  /** `starts` has the address of each record, and then the end of the last. Valid until the next call. */
  private lay(chunk: HeldChunk, indexes: readonly number[]): { lines: Lines; starts: number[] } {
    const { kernel } = this.engine();
    const starts = [kernel.area('held', ROOM_BYTES)];
    for (let at = 0, runStart = 0; at < indexes.length; at++) {
      const index = indexes[at];
      starts.push(starts[at] + chunk.starts[index + 1] - chunk.starts[index]);
      if (at + 1 < indexes.length && indexes[at + 1] === index + 1) continue;
      chunk.text.copy(
        kernel.bytes,
        starts[runStart],
        chunk.starts[indexes[runStart]],
        chunk.starts[index + 1],
      );
      runStart = at + 1;
    }
    return { lines: this.linesAt(starts[0], starts[indexes.length]), starts };
  }

  private linesAt(from: number, to: number): Lines {
    const block = new Block(this.engine().kernel, FORMAT, 0, to - from, from);
    return { block, name: ANY_INPUT.source, start: 0, end: to - from, from, to, unterminated: false };
  }

  private scannerFor({ source, fieldReader }: Input): LineScanner {
    const { scanners, task } = this;
    const known = scanners.get(source);
    if (known && known.fieldReader === fieldReader) return known.scanner;
    // The scanner is handed its lines, and never reads for itself.
    const text = { name: source, source: new FileSource(source, -1, 0, 0), format: FORMAT, start: 0 };
    const setting = { now: Date.now(), zone: parseZone() };
    const plan = { ...setting, cutsByTime: false, inherits: false, needsLevels: true, records: undefined };
    const { scanner } = openUnits(text, plan, {
      engine: this.engine(),
      task,
      follows: false,
      like: fieldReader,
    });
    if (scanners.size === MAX_SCANNERS) scanners.clear();
    scanners.set(source, { source, fieldReader, scanner });
    return scanner;
  }
}
