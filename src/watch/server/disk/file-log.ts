/** A watched file, as a log to search. allor's scanner runs the query's selector and the run's filters together. */
import { BLOCK_BYTES } from '../../../input/block';
import { factsAt, timeOf } from '../../../scan/extract';
import { type LogScanners, openUnits } from '../../../scan/open-units';
import { selectAll } from '../../../scan/scanner';
import { EVERY_UNIT, type Selector } from '../../../scan/selector';
import type { SourceConfig } from '../../config/types';
import { GRADES, type RecordRange, type Row } from '../../page/protocol';
import { readRecords } from '../../record';
import type { LogRecord } from '../../types';
import type { SearchContext } from '../search/context';
import type { RecordId } from '../search/ids';
import { type Direction, keepHits, type SearchLog, type StepHits } from '../search/log';
import { isUnfiltered } from '../search/query';
import type { RecordTally } from '../tally';
import { fileRowOf } from './file-rows';
import { type FileVersion, VersionSource } from './file-version';
import { checksumOfPath, findLine } from './locate';
import { countSegments } from './segments';
import { passOver, type Summary } from './summaries';

/** A merge holds one step's hits for each file, so a step is this short while it finds many. */
const FIRST_STEP_BYTES = 32 << 10;
const MANY_HITS = 500;
/** A file's first time is sought among so many records. */
const FIRST_RECORDS = 100;

export interface FileSearchContext extends SearchContext {
  /** The run's filters, for a file of that source. */
  filterOf(source: SourceConfig): Selector;
  /** The plugins' part of the run's filters. */
  readonly accepts: ((record: LogRecord) => boolean) | undefined;
  readonly isFiltered: boolean;
  summariesOf(version: FileVersion, source: VersionSource): Promise<Map<number, Summary>>;
  /** The engine serves one file at a time. This makes the one before leave it. */
  enter(log: FileLog): void;
}

export class FileLog implements SearchLog {
  readonly isOnDisk = true;
  readonly range: RecordRange;
  private readonly source: VersionSource;
  private readonly filter: Selector;
  private readonly selector: Selector;
  private scanners: LogScanners | undefined;
  private summaries = new Map<number, Summary>();
  private stepBytes = FIRST_STEP_BYTES;

  constructor(
    private readonly context: FileSearchContext,
    private readonly version: FileVersion,
    end: number,
  ) {
    const own = context.query.selector;
    this.filter = context.filterOf(version.watched.plan.config);
    const { all, none } = this.filter;
    this.range = { from: version.start, to: end };
    this.source = new VersionSource(version, end, context.job);
    this.selector = { all: [...own.all, ...all], none: [...own.none, ...none] };
  }

  /** Gives up the engine's memory. */
  leave(): void {
    this.scanners?.text.forget();
  }

  /** The next read opens the file again. */
  close(): void {
    this.source.close();
  }

  async step(direction: Direction, range: RecordRange, needsFacts: boolean): Promise<StepHits> {
    const { units } = await this.enter();
    const passed = passOver(this.summaries, this.context.query, direction, range);
    if (passed) return passed;
    let searched: RecordRange;
    let bounds: number[];
    if (direction === 'up') {
      searched = { from: await this.startOfStep(range), to: range.to };
      bounds = await selectAll(units, this.selector, { start: searched.from, end: searched.to });
    } else {
      const step = await units.select(this.selector, range.from, range.to);
      searched = { from: range.from, to: step?.offset ?? range.to };
      bounds = step?.bounds ?? [];
    }
    const hits = await this.judge({ searched, bounds, times: [], grades: [] }, needsFacts);
    if (hits.bounds.length < MANY_HITS * 2 || !needsFacts)
      this.stepBytes = Math.min(this.stepBytes * 2, BLOCK_BYTES);
    return hits;
  }

  async count(
    range: RecordRange,
    tally: RecordTally,
    onStep: (searched: RecordRange) => void,
  ): Promise<void> {
    if (range.from >= range.to) return;
    const { units } = await this.enter();
    const segmented = {
      log: this,
      summaries: this.summaries,
      isUnfiltered: isUnfiltered(this.context.query),
      endOfRecord: (inside: number) => units.endOfUnit(this.range.from, inside, this.range.to),
    };
    await countSegments(segmented, range, (part, counted) => {
      tally.add(counted);
      onStep(part);
    });
  }

  addTo(tally: RecordTally, { times, grades, passedOver }: StepHits): void {
    const { source } = this.version.watched;
    if (passedOver) tally.add(passedOver);
    for (let index = 0; index < times.length; index++) tally.count(source, times[index], grades[index]);
  }

  /** A file without times comes after the others. The lines above a file's first stamp come before all. */
  mergeKeyOf(time: number): number {
    return !this.scanners?.log.reader.hasTimes ? Infinity : Number.isNaN(time) ? -Infinity : time;
  }

  async mergeKeyAt(position: number): Promise<number> {
    return this.mergeKeyOf((await this.timeAbove(position)) ?? Number.NaN);
  }

  async seek(isAfter: (key: number) => boolean): Promise<number> {
    const { units } = await this.enter();
    let { from, to } = this.range;
    while (to - from > FIRST_STEP_BYTES) {
      const middle = await units.endOfUnit(from, Math.floor((from + to) / 2), to);
      if (middle === to) break;
      if (isAfter(await this.mergeKeyAt(middle))) to = middle;
      else from = middle;
    }
    const bounds = await selectAll(units, EVERY_UNIT, { start: from, end: to });
    const index = (await this.factsOf(bounds)).times.findIndex((time) => isAfter(this.mergeKeyOf(time)));
    return index < 0 ? to : bounds[index * 2];
  }

  /** It finds only a whole record that passes the run's filters, whatever the id says. */
  async locate(id: RecordId): Promise<{ position: number; key: number } | undefined> {
    const { path } = this.version.watched;
    if (id.kind !== 'file' || id.path !== checksumOfPath(path)) return undefined;
    const { scanner, units } = await this.enter();
    const line = await findLine(id, scanner, this.source, this.context.isFiltered);
    if (line === undefined) return undefined;
    const end = await units.endOfUnit(this.range.from, line, this.range.to);
    const { offset: start } = await units.skipUp(this.range.from, end, 1);
    const [record] = await this.records(await selectAll(units, this.filter, { start, end }));
    if (!record || this.context.accepts?.(record) === false) return undefined;
    return { position: start, key: this.mergeKeyOf((await this.factsOf([start, end])).times[0]) };
  }

  /** The first and the last time in the file, if it has times. */
  async span(): Promise<number[]> {
    const { units, log } = await this.enter();
    const { from, to } = this.range;
    if (!log.reader.hasTimes) return [];
    const top = (await units.skip(from, to, FIRST_RECORDS))?.offset ?? to;
    const { times } = await this.factsOf(await selectAll(units, EVERY_UNIT, { start: from, end: top }));
    const last = await this.timeAbove(to);
    return [times.find(Number.isFinite), last].filter((time) => time !== undefined);
  }

  bytesOf(start: number, end: number): number {
    return end - start;
  }

  async records(bounds: readonly number[]): Promise<LogRecord[]> {
    const { scanner } = await this.enter();
    const { watched, file, modified } = this.version;
    return readRecords(scanner, bounds, {
      source: watched.source,
      origin: watched.origin,
      arrival: modified,
      file,
    });
  }

  async rows(bounds: readonly number[], times: readonly number[]): Promise<Row[]> {
    const { context, source } = this;
    const rows: Row[] = [];
    for (const [index, record] of (await this.records(bounds)).entries()) {
      const [start, end] = bounds.slice(index * 2, index * 2 + 2);
      rows.push(await fileRowOf(context, source, { record, start, end, time: times[index] }));
      await context.job.breathe();
    }
    return rows;
  }

  private async enter(): Promise<LogScanners> {
    const { context, version, source } = this;
    context.enter(this);
    if (this.scanners) return this.scanners;
    const { watched, format, start, modified } = version;
    const setup = { engine: context.engine(), task: context.job, follows: false, modified };
    const input = { name: watched.source, source, format, start };
    const scanners = openUnits(input, watched.plan.log, setup);
    await scanners.log.learnTop();
    this.summaries = await context.summariesOf(version, source);
    this.scanners = scanners;
    return scanners;
  }

  /** The start of a record that is about a step above the end of the range. */
  private async startOfStep({ from, to }: RecordRange): Promise<number> {
    const { text, scanner, units } = await this.enter();
    let { start } = await text.linesBefore(to, from);
    if (start < to - this.stepBytes) start = await scanner.endOfUnit(from, to - this.stepBytes, to);
    if (start > from) start = await units.restOfUnit(start, to);
    return start < to ? start : (await units.skipUp(from, to, 1)).offset;
  }

  /** Adds the facts to what the selector has picked, and applies the tests that the scanner does not make. */
  private async judge(picked: StepHits, needsFacts: boolean): Promise<StepHits> {
    const { query, accepts, job } = this.context;
    if (picked.bounds.length === 0 || !(needsFacts || accepts || query.factTests.length > 0)) return picked;
    let hits: StepHits = { ...picked, ...(await this.factsOf(picked.bounds)) };
    for (const test of query.factTests) {
      const { times, grades } = hits;
      hits = keepHits(hits, (index) => test(times[index], grades[index]));
    }
    if (!accepts) return hits;
    const verdicts: boolean[] = [];
    for (const record of await this.records(hits.bounds)) {
      if (verdicts.push(accepts(record)) % 16 === 0) await job.breathe();
    }
    return keepHits(hits, (index) => verdicts[index]);
  }

  /** A line without a time has that of the dated line above it, or else that of its arrival if that is known. */
  private async factsOf(bounds: readonly number[]): Promise<Pick<StepHits, 'times' | 'grades'>> {
    const { scanner, log } = await this.enter();
    const { watched, file } = this.version;
    const { arrivals } = this.context.monitor;
    const facts = await factsAt(scanner, bounds);
    const times: number[] = [];
    for (let index = 0; index < facts.length; index++) {
      const start = bounds[index * 2];
      let time = facts[index].ownTime;
      if (time === undefined && log.reader.hasTimes)
        time = bounds[index * 2 - 1] === start ? times[index - 1] : await this.timeAbove(start);
      times.push(time ?? (log.reader.hasTimes ? Number.NaN : arrivals.timeAt(watched.source, file, start)));
    }
    return { times, grades: facts.map(({ level }) => GRADES.indexOf(level ?? 'none')) };
  }

  /** The time of the last dated line above an offset. */
  private async timeAbove(offset: number): Promise<number | undefined> {
    const moment = (await (await this.enter()).log.heritageAt(offset))?.moment;
    return moment && timeOf(moment);
  }
}
