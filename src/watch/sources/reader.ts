/**
 * Goes through one input a step at a time, and makes records of what some rule wants.
 *
 * The last record before a pause is open: it may get more lines, so it stays in the source. Lines that arrive
 * after a record was sent go to the same rules, except that alerts do not count them again. The other rules
 * judge the record anew, and may then get all of it.
 */
import type { Lines } from '../../input/block';
import type { TextSetup } from '../../input/text';
import { firstDated } from '../../log';
import { timeOf } from '../../scan/extract';
import type { LogPlan } from '../../scan/logs/open-log';
import { QUIET_MS, RecordScanner } from '../../scan/logs/record-scanner';
import { leadOf, type MultiSelection, selectEach } from '../../scan/multi-select';
import { type LogScanners, openUnits, type UnitsSetup } from '../../scan/open-units';
import { selectAll } from '../../scan/scanner';
import type { FilePosition } from '../record';
import { type Provenance, readRecords } from '../record';
import type { Batch } from '../rules/router';
import type { Rule } from '../rules/rule';
import type { SourcePlan } from './plan';

/** How many bytes of the latest lines are kept for `--partial`. */
const RECENT_BYTES = 16 << 10;

export interface ReaderSetup extends Omit<UnitsSetup, 'before'> {
  /** Its name is what the records give as their source. */
  readonly text: TextSetup;
  /** For an input that begins in the middle of a log: the rules that got the record above. */
  readonly sentTo?: readonly string[];
  /** For a file: where an offset of the input lies on disk. */
  locate?(offset: number): FilePosition | undefined;
  /** For a file: all of it that lies above the reader's offset, where the names of its columns may be. */
  fileAbove?(offset: number): UnitsSetup['before'];
}

/** A place between two lines, from which a later run can go on. */
export interface Place {
  readonly offset: number;
  /** The names of the rules that got the record above, if that record is open. */
  readonly sentTo?: readonly string[];
}

export interface Step extends Omit<Batch, 'age'> {
  /** The start and the end of each record in the input. */
  readonly bounds: readonly number[];
  /** Where a later run would go on: after each record, and after the whole step. */
  placeAfter(index: number): Place;
  readonly place: Place;
}

interface OpenRecord {
  readonly start: number;
  readonly sentTo: readonly string[];
}

type Selection = MultiSelection<Rule> & { readonly end: number };

export class Reader {
  offset: number;
  openRecord: OpenRecord | undefined;
  /** Every whole line that has arrived has been dealt with. */
  isAwaitingLine = false;
  /** With `--partial`: the last lines before `offset`, as they are stored. */
  recentLines: Buffer | undefined;
  private scanners: LogScanners;
  private lastTime: number | undefined;

  constructor(
    readonly setup: ReaderSetup,
    plan: LogPlan,
  ) {
    const { text, above, sentTo = [] } = setup;
    this.offset = text.start;
    this.recentLines = above;
    this.scanners = this.open(plan, needsHabits(plan) ? above : undefined);
    if (above && plan.records) this.openRecord = { start: this.offset, sentTo };
  }

  /** Drops what it has in the engine's memory. */
  forget(): void {
    this.scanners.text.forget();
  }

  /** Moves to the last `count` units of an input whose size is known. */
  async skipToLast(count: number): Promise<void> {
    const { text, log, units } = this.scanners;
    await log.learnTop();
    this.offset = (await units.skipUp(text.start, await text.source.size(), count)).offset;
  }

  /**
   * Undefined at the end. Nothing has moved if it throws.
   * @param planOf A step may wait for long, and goes by the plan that holds when it is done.
   * @param isTimed The step needs its `span`, and must not wait for the end of a record.
   */
  async next(planOf: () => SourcePlan, isTimed: boolean): Promise<Step | undefined> {
    const { offset, setup } = this;
    // Like allor, it learns from all the first lines before it dates any. Live lines cannot wait for that.
    if (offset === setup.text.start && !setup.follows && needsHabits(planOf().log))
      await this.scanners.log.learnTop();
    const settled = this.openRecord?.start ?? offset;
    await this.scanners.log.beforeRelease(settled);
    setup.text.source.release(settled);
    for (;;) {
      const { text, scanner, log, units } = this.scannersFor(planOf().log);
      if (units instanceof RecordScanner) units.quietMs = isTimed ? 0 : QUIET_MS;
      this.isAwaitingLine = true;
      const lines = await text.linesAt(offset, Infinity);
      this.isAwaitingLine = false;
      if (!lines) return undefined;
      const plan = planOf();
      if (log.setting !== plan.log) continue;
      if (plan.log.inherits) log.readerOf(lines);
      const first = isTimed ? (this.lastTime ?? this.firstTimeIn(lines)) : undefined;
      const lateEnd = this.openRecord ? await units.restOfUnit(offset, Infinity) : offset;
      const isLate = lateEnd > offset;
      const selection = await (isLate ? this.selectLate(plan, lateEnd) : this.selectNew(plan));
      const { bounds, tags: passed, end } = selection;
      const records = await readRecords(scanner, bounds, this.provenanceOf(bounds, plan), plan.isBare);
      const last = isTimed ? ((await this.lastTimeAbove(end)) ?? first) : undefined;
      if (plan !== planOf()) continue;

      const before = this.place();
      if (plan.config.partial) this.keepRecentLines(end);
      this.moveOver(selection, isLate);
      this.lastTime = last;
      const place = this.place();
      const placeAfter = (index: number): Place =>
        index === records.length - 1 ? place : isLate ? before : { offset: bounds[index * 2 + 1] };
      const span = last === undefined ? undefined : ([first ?? last, last] as const);
      return { records, passed, bounds, span, placeAfter, place };
    }
  }

  /** Call it before another input gets the engine: the source may have bytes that lie only there. */
  async putAway(): Promise<void> {
    const { source } = this.setup.text;
    const kept = this.openRecord?.start ?? this.offset;
    if (kept < source.seenSize) await source.read(Buffer.alloc(1), kept);
  }

  /** After a reload that changes how the log is read, it starts afresh where it stands. */
  private scannersFor(plan: LogPlan): LogScanners {
    if (this.scanners.log.setting === plan) return this.scanners;
    this.openRecord = undefined;
    this.scanners = this.open(plan);
    return this.scanners;
  }

  private open(plan: LogPlan, above?: Buffer): LogScanners {
    const { setup, offset } = this;
    const before = needsHabits(plan) ? setup.fileAbove?.(offset) : undefined;
    return openUnits({ ...setup.text, start: offset }, plan, { ...setup, above, before });
  }

  /** An open record that no rule has got is left for the next run, since a late line may yet select it. */
  private place(): Place {
    const { offset, openRecord } = this;
    if (!openRecord) return { offset };
    return openRecord.sentTo.length > 0
      ? { offset, sentTo: openRecord.sentTo }
      : { offset: openRecord.start };
  }

  private moveOver({ bounds, tags, end }: Selection, isLate: boolean): void {
    const { unfinished } = this.scanners.units;
    const earlier = isLate ? this.openRecord : undefined;
    const latest = tags.filter((_, index) => bounds[index * 2 + 1] === end).flat();
    const sentTo = [...new Set([...(earlier?.sentTo ?? []), ...latest.map(({ name }) => name)])];
    this.openRecord = unfinished?.end === end ? { start: (earlier ?? unfinished).start, sentTo } : undefined;
    this.offset = end;
  }

  private async selectNew(plan: SourcePlan): Promise<Selection> {
    const { units } = this.scanners;
    const start = this.offset;
    const { bounds = [], offset: end = start } = (await units.select(leadOf(plan), start, Infinity)) ?? {};
    return { ...(await selectEach(units, plan, { start, end }, bounds)), end };
  }

  private async selectLate(plan: SourcePlan, end: number): Promise<Selection> {
    const { units } = this.scanners;
    const { start, sentTo } = this.openRecord as OpenRecord;
    const others = { ...plan, selectors: plan.selectors.filter(({ tag }) => !sentTo.includes(tag.name)) };
    const whole = { start, end };
    const leadBounds = others.selectors.length > 0 ? await selectAll(units, leadOf(others), whole) : [];
    const { bounds, tags } = await selectEach(units, others, whole, leadBounds);
    const same = plan.selectors
      .map(({ tag }) => tag)
      .filter((rule) => sentTo.includes(rule.name) && !rule.isAlert);
    if (same.length === 0) return { bounds, tags, end };
    return { bounds: [...bounds, this.offset, end], tags: [...tags, same], end };
  }

  /** The rare step that reaches across a rotation gives its records no file. */
  private provenanceOf(bounds: readonly number[], plan: SourcePlan): Provenance {
    const { text, locate } = this.setup;
    const provenance = { source: text.name, origin: plan.name, arrival: Date.now() };
    if (!locate || plan.isBare || bounds.length === 0) return provenance;
    const [start, lastStart] = [bounds[0], bounds[bounds.length - 2]];
    const [first, last] = [locate(start), locate(lastStart)];
    const isOneFile = first && first.file === last?.file && last.offset - first.offset === lastStart - start;
    return isOneFile ? { ...provenance, file: first.file, shift: first.offset - start } : provenance;
  }

  private keepRecentLines(end: number): void {
    const { text } = this.scanners;
    const block = text.held(end - 1, end);
    const latest = block?.storedBytes(Math.max(block.start, this.offset, end - RECENT_BYTES), end);
    const lines = Buffer.concat([this.recentLines, latest].filter((part) => part !== undefined));
    const last = lines.subarray(-RECENT_BYTES);
    this.recentLines = last.length < RECENT_BYTES ? last : last.subarray(text.format.firstLineEnd(last));
  }

  private async lastTimeAbove(offset: number): Promise<number | undefined> {
    const moment = (await this.scanners.log.heritageAt(offset))?.moment;
    return moment && timeOf(moment);
  }

  private firstTimeIn(lines: Lines): number | undefined {
    const { reader } = this.scanners.log;
    try {
      const moment = reader.hasTimes ? firstDated(reader, lines) : undefined;
      return moment && timeOf(moment);
    } catch {
      // Its time is ambiguous, and so as good as none.
      return undefined;
    }
  }
}

function needsHabits({ inherits, records }: LogPlan): boolean {
  return inherits || records !== undefined;
}
