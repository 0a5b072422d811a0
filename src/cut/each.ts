/**
 * Step 2 for `--each`. Each step of the input is searched once for starts and once for ends, and the two lists
 * are then walked together, so a range costs no search of its own.
 */
import { LineCounter } from '../scan/line-counter';
import { type Span, selectAll, skipDown } from '../scan/scanner';
import { NO_UNIT } from '../scan/selector';
import type { Batch, Batches, Range } from './batch';
import type { Limit } from './limit';
import { lostMarker } from './lost-marker';
import type { Anchor, Cutting } from './plan';
import { Trailer } from './trailer';

interface OpenRange {
  readonly match: Span;
  readonly start: number;
  endsLeft: number;
  /** The numbers of the start's line, and of the first line after it that matches the start again. */
  readonly line?: number;
  againAt?: number;
}

export class EveryRange {
  private readonly start: Anchor;
  private readonly end: Anchor;
  /** A range counts from its start, whether or not an end comes. */
  private readonly isEager: boolean;
  private readonly counter: LineCounter | undefined;
  private readonly trailer: Trailer;
  private open: OpenRange | undefined;
  private hasRange = false;
  private keptTo = 0;
  private ranges: Range[] = [];
  /** The units that `-A` still adds to the last range. */
  private after = { offset: 0, count: 0 };

  /** @param given No range starts before this offset. */
  constructor(
    private readonly cutting: Cutting,
    private given: number,
    private readonly limit: Limit,
  ) {
    const { scanner, plan, horizon } = cutting;
    this.start = plan.start as Anchor;
    this.end = plan.end as Anchor;
    this.isEager = (plan.openEnd || horizon !== undefined) && !plan.replacement;
    this.counter = plan.guardsMarkers ? new LineCounter(scanner.lines) : undefined;
    this.trailer = Trailer.unitsBehind(scanner, given, this.start.shift);
  }

  async *from(first: Span): Batches {
    const { scanner, plan, outcome } = this.cutting;
    await this.begin(first);
    let offset = first.end;
    for (;;) {
      yield await this.batchUpTo(offset);
      const step = await scanner.select(NO_UNIT, offset, await this.limit(offset));
      if (!step) break;
      const stretch = { start: offset, end: step.offset };
      const starts = await selectAll(scanner, this.start.selector, stretch);
      const ends = await selectAll(scanner, this.end.selector, stretch);
      // Late lines of a record go where it went, unless it is only they that match.
      const isNew = (bound: number): boolean => !step.continues || bound < offset;
      if (step.continues && this.keptTo === offset) this.give(offset, step.offset);
      await this.walk(isNew(starts[0]) ? starts : [], isNew(ends[0]) ? ends : []);
      offset = step.offset;
    }
    if (this.open && plan.openEnd) {
      await this.close(this.open, undefined, offset);
      yield await this.batchUpTo(offset);
    }
    if (this.open && !this.isEager) outcome.unended = this.open.match;
    if (!this.hasRange) outcome.missed = 'end';
  }

  private async walk(starts: readonly number[], ends: readonly number[]): Promise<void> {
    const { keepsUnit } = this.end;
    for (let s = 0, e = 0; s < starts.length || e < ends.length; ) {
      const { open } = this;
      // A unit that matches both is an end first.
      if (e === ends.length || (s < starts.length && starts[s] < ends[e])) {
        if (!open) await this.begin({ start: starts[s], end: starts[s + 1] });
        else if (this.counter) open.againAt ??= await this.counter.numberAt(starts[s]);
        s += 2;
        continue;
      }
      if (open && --open.endsLeft === 0) {
        await this.close(open, { start: ends[e], end: ends[e + 1] }, ends[keepsUnit ? e + 1 : e]);
        if (keepsUnit && starts[s] === ends[e]) s += 2;
      }
      e += 2;
    }
  }

  private async begin(match: Span): Promise<void> {
    const { keepsUnit, shift } = this.start;
    const edge = keepsUnit ? match.start : match.end;
    const start = shift > 0 ? (await this.cutting.scanner.skipUp(this.given, edge, shift)).offset : edge;
    const line = this.counter && (await this.counter.numberAt(match.start));
    // A record that only its late lines select begins above what has been passed.
    this.given = Math.max(this.keptTo, Math.min(this.given, start));
    const open = { match, start, endsLeft: this.end.nth, line };
    this.open = open;
    const { isInStart } = this.end;
    if (isInStart && (await isInStart(this.cutting.scanner, match)) && --open.endsLeft === 0)
      await this.close(open, match, match.end);
  }

  private async close(
    { match, start, line, againAt }: OpenRange,
    endMatch: Span | undefined,
    end: number,
  ): Promise<void> {
    const { plan, outcome, onRange } = this.cutting;
    outcome.endMatch ??= endMatch;
    if (onRange) await onRange(match, endMatch);
    if (line && againAt) throw lostMarker(this.cutting, line, againAt);
    if (this.after.count > 0) await this.extendTo(end);
    // What replaces a range goes in even if the range is empty, or touches the one before.
    if (plan.replacement) this.ranges.push({ start, end });
    else this.give(start, end);
    this.after = { offset: end, count: this.end.shift };
    this.open = undefined;
    this.hasRange = true;
  }

  private async batchUpTo(offset: number): Promise<Batch> {
    const { open, trailer } = this;
    await this.extendTo(offset);
    await this.counter?.numberAt(offset);
    if (open && this.isEager) this.give(open.start, offset);
    this.cutting.outcome.anchored = this.hasRange || this.isEager;
    const { ranges } = this;
    this.ranges = [];
    if (open && !this.isEager)
      return { ranges, settled: Math.max(this.given, open.start), read: open.match.start };
    trailer.offset = this.given;
    this.given = this.start.shift > 0 ? await trailer.follow(offset) : offset;
    return { ranges, settled: this.given, read: offset };
  }

  private async extendTo(limit: number): Promise<void> {
    const { offset, count } = this.after;
    const step = await skipDown(this.cutting.scanner, offset, limit, count);
    this.give(offset, step.offset);
    this.after = { offset: step.offset, count: count - step.count };
  }

  /** Adds what has not been given yet of a stretch. */
  private give(start: number, end: number): void {
    if (end <= Math.max(start, this.given)) return;
    const last = this.ranges.at(-1);
    if (last && start <= last.end) last.end = end;
    else this.ranges.push({ start: Math.max(start, this.given), end });
    this.given = this.keptTo = end;
  }
}
