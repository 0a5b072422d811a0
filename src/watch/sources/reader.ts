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
import type { Engine } from '../../scan/engine';
import { timeOf } from '../../scan/extract';
import type { LogPlan } from '../../scan/logs/open-log';
import { QUIET_MS, RecordScanner } from '../../scan/logs/record-scanner';
import { leadOf, type MultiSelection, selectEach } from '../../scan/multi-select';
import { type LogScanners, openUnits } from '../../scan/open-units';
import { selectAll } from '../../scan/scanner';
import type { Task } from '../../system/task';
import { readRecords } from '../record';
import type { Batch } from '../rules/router';
import type { Rule } from '../rules/rule';
import type { SourcePlan } from './plan';

export interface ReaderSetup {
  readonly label: string;
  readonly text: TextSetup;
  readonly engine: Engine;
  readonly task: Task;
  readonly blockBytes?: number;
  /** A pause ends a record. */
  readonly follows: boolean;
  /** The mtime of a file that is read whole. */
  readonly modified?: number;
  /** The last lines before an input that begins in the middle of a log, and who took their last record. */
  readonly above?: { readonly lines: Buffer; readonly takers: readonly string[] };
}

/** A place between two lines. */
export interface Place {
  readonly offset: number;
  /** The names of those who took the record above, if that may go on. */
  readonly takers?: readonly string[];
}

export interface Step extends Omit<Batch, 'age'> {
  /** Where a later run would go on: after each record, and after the whole step. */
  placeAfter(index: number): Place;
  readonly place: Place;
}

type Choice = MultiSelection<Rule>;

export class Reader {
  offset: number;
  private parts: LogScanners;
  private unfinished: { readonly start: number; readonly takers: readonly string[] } | undefined;
  private lastTime: number | undefined;

  constructor(
    private readonly setup: ReaderSetup,
    plan: LogPlan,
  ) {
    const { above, text } = setup;
    this.offset = text.start;
    this.parts = openUnits(text, plan, { ...setup, above: needsHabits(plan) ? above?.lines : undefined });
    if (above && plan.records) this.unfinished = { start: this.offset, takers: above.takers };
  }

  /** Drops what it has in the engine's memory. */
  forget(): void {
    this.parts.text.forget();
  }

  /** Moves to the last `count` units of an input whose size is known. */
  async skipToLast(count: number): Promise<void> {
    const { text, log, units } = this.parts;
    await log.learnTop();
    this.offset = (await units.skipUp(text.start, await text.source.size(), count)).offset;
  }

  /**
   * Undefined at the end. Nothing has moved if it throws.
   * @param planOf A step may wait for long, and goes by the plan that holds when it is done.
   * @param isTimed The step needs its `span`, and must not wait for the end of a record.
   */
  async next(planOf: () => SourcePlan, isTimed: boolean): Promise<Step | undefined> {
    const { offset } = this;
    // Like allor, it learns from all the first lines before it dates any. Live lines cannot wait for that.
    if (offset === this.setup.text.start && !this.setup.follows && needsHabits(planOf().log))
      await this.parts.log.learnTop();
    const settled = this.unfinished?.start ?? offset;
    await this.parts.log.beforeRelease(settled);
    this.setup.text.source.release(settled);
    for (;;) {
      if (this.parts.log.setting !== planOf().log) {
        this.parts = openUnits({ ...this.setup.text, start: offset }, planOf().log, {
          ...this.setup,
          above: undefined,
        });
        this.unfinished = undefined;
      }
      const { text, scanner, log, units } = this.parts;
      if (units instanceof RecordScanner) units.quietMs = isTimed ? 0 : QUIET_MS;
      const lines = await text.linesAt(offset, Infinity);
      if (!lines) return undefined;
      const plan = planOf();
      if (log.setting !== plan.log) continue;
      if (plan.log.inherits) log.readerOf(lines);
      const first = isTimed ? (this.lastTime ?? this.firstTimeIn(lines)) : undefined;
      const lateEnd = this.unfinished ? await units.restOfUnit(offset, Infinity) : offset;
      const isLate = lateEnd > offset;
      const {
        bounds,
        tags: passed,
        end,
      } = await (isLate ? this.chooseLate(plan, lateEnd) : this.chooseNew(plan));
      const provenance = { source: this.setup.label, origin: plan.name, arrival: Date.now() };
      const records = await readRecords(scanner, bounds, provenance, plan.isBare);
      const last = isTimed ? ((await this.lastTimeAbove(end)) ?? first) : undefined;
      if (plan !== planOf()) continue;

      const before = this.place();
      this.moveTo(end, isLate, { bounds, tags: passed });
      this.lastTime = last;
      const place = this.place();
      const placeAfter = (index: number): Place =>
        index === records.length - 1 ? place : isLate ? before : { offset: bounds[index * 2 + 1] };
      return {
        records,
        passed,
        span: last === undefined ? undefined : [first ?? last, last],
        placeAfter,
        place,
      };
    }
  }

  /** Call it before another input gets the engine: the source may have bytes that lie only there. */
  async putAway(): Promise<void> {
    const { source } = this.setup.text;
    const kept = this.unfinished?.start ?? this.offset;
    if (kept < source.seenSize) await source.read(Buffer.alloc(1), kept);
  }

  /** A record that nobody has taken is left for the next run, since a late line may yet select it. */
  private place(): Place {
    const { offset, unfinished } = this;
    if (!unfinished) return { offset };
    return unfinished.takers.length > 0
      ? { offset, takers: unfinished.takers }
      : { offset: unfinished.start };
  }

  private moveTo(end: number, isLate: boolean, { bounds, tags: passed }: Choice): void {
    const { unfinished: paused } = this.parts.units;
    const earlier = isLate ? this.unfinished : undefined;
    const latest = passed.filter((_, index) => bounds[index * 2 + 1] === end).flat();
    const takers = [...new Set([...(earlier?.takers ?? []), ...latest.map(({ name }) => name)])];
    this.unfinished = paused?.end === end ? { start: (earlier ?? paused).start, takers } : undefined;
    this.offset = end;
  }

  private async chooseNew(plan: SourcePlan): Promise<Choice & { end: number }> {
    const { units } = this.parts;
    const start = this.offset;
    const { bounds = [], offset: end = start } = (await units.select(leadOf(plan), start, Infinity)) ?? {};
    return { ...(await selectEach(units, plan, { start, end }, bounds)), end };
  }

  private async chooseLate(plan: SourcePlan, end: number): Promise<Choice & { end: number }> {
    const { units } = this.parts;
    const { start, takers } = this.unfinished as NonNullable<Reader['unfinished']>;
    const hasTaken = ({ name }: Rule): boolean => takers.includes(name);
    const others = { ...plan, selectors: plan.selectors.filter(({ tag }) => !hasTaken(tag)) };
    const whole = { start, end };
    const led = others.selectors.length > 0 ? await selectAll(units, leadOf(others), whole) : [];
    const { bounds, tags } = await selectEach(units, others, whole, led);
    const followers = plan.selectors.map(({ tag }) => tag).filter((rule) => hasTaken(rule) && !rule.isAlert);
    if (followers.length === 0) return { bounds, tags, end };
    return { bounds: [...bounds, this.offset, end], tags: [...tags, followers], end };
  }

  private async lastTimeAbove(offset: number): Promise<number | undefined> {
    const moment = (await this.parts.log.heritageAt(offset))?.moment;
    return moment && timeOf(moment);
  }

  private firstTimeIn(lines: Lines): number | undefined {
    const { reader } = this.parts.log;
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
