/** Step 2: the stretch of the region that lies between the start and the end. */
import { type Span, searchDown } from '../scan/scanner';
import { type Batch, type Batches, progress, stretch } from './batch';
import { EveryRange } from './each';
import { endOf, firstUnits, type Limit } from './limit';
import type { Anchor, Cutting } from './plan';
import { type Region, regionOf } from './region';
import { restOf } from './rest';
import { Trailer } from './trailer';

/** Steps 1 and 2. @param wholeUnits Whether each batch must end at the end of a unit. */
export async function* spansOf(cutting: Cutting, wholeUnits: boolean): Batches {
  const { period } = cutting.plan;
  let region: Region | undefined = yield* regionOf(cutting);
  if (period) region = yield* (await import('./period')).periodIn(cutting, period, region);
  if (region) yield* new SpanFinder(cutting, region, wholeUnits).batches();
}

class SpanFinder {
  private floor: number;
  private readonly limit: Limit;

  constructor(
    private readonly cutting: Cutting,
    region: Region,
    private readonly wholeUnits: boolean,
  ) {
    ({ floor: this.floor, limit: this.limit } = region);
  }

  async *batches(): Batches {
    const { scanner, plan, outcome, horizon } = this.cutting;
    let start = this.floor;
    if (plan.start) {
      outcome.startMatch = yield* this.findStart(plan.start);
      if (!outcome.startMatch) {
        outcome.missed = 'start';
        return;
      }
      if (plan.each)
        return yield* new EveryRange(this.cutting, this.floor, this.limit).from(outcome.startMatch);
      const edge = plan.start.keepsUnit ? outcome.startMatch.start : outcome.startMatch.end;
      start = (await scanner.skipUp(this.floor, edge, plan.start.shift)).offset;
    }
    // Unless a missing end would take the result back, lines can go out before the end is found.
    outcome.anchored = !plan.end || plan.openEnd || horizon !== undefined;
    let afterStart = outcome.startMatch?.end ?? start;
    // Asked now, since a stream lets go of the start's unit once that has gone out.
    let endsInStart = outcome.startMatch && (await plan.end?.isInStart?.(scanner, outcome.startMatch));
    yield outcome.anchored ? stretch(start, afterStart) : progress(start, afterStart);
    // When following, late lines of the start's record go where it went.
    const keepsStart = start < afterStart;
    while (horizon !== undefined && scanner.unfinished?.end === afterStart) {
      const end = await scanner.restOfUnit(afterStart, Infinity);
      if (end === afterStart) break;
      if (plan.end?.isInStart)
        endsInStart ||=
          (await searchDown(scanner.lines, plan.end.selector, afterStart, end, 1)) !== undefined;
      yield keepsStart ? stretch(afterStart, end) : progress(end);
      afterStart = end;
    }
    const own = endsInStart ? { ...(outcome.startMatch as Span), end: afterStart } : undefined;
    if (plan.end) yield* this.untilEnd(plan.end, outcome.anchored ? afterStart : start, afterStart, own);
    else yield* this.untilLimit(afterStart);
  }

  private async *findStart(anchor: Anchor): AsyncGenerator<Batch, Span | undefined> {
    const { scanner, outcome, horizon } = this.cutting;
    const { selector, nth, shift, within } = anchor;
    let offset = this.floor;
    if (nth < 0) {
      const match = await this.findFromBottom(anchor, this.floor);
      outcome.origin = match?.start ?? horizon ?? 0;
      if (match || horizon === undefined || within !== undefined) return match;
      // What was there at first has no such unit, so the next one to arrive is it.
      offset = Math.max(offset, horizon);
    }
    const limit = this.limitFor(anchor);
    const trailer = Trailer.unitsBehind(scanner, this.floor, shift);
    for (let left = Math.max(nth, 1); ; ) {
      const step = await scanner.search(selector, offset, await limit(offset), left);
      if (!step || step.found) return step?.found;
      left -= step.count;
      offset = step.offset;
      this.floor = await trailer.follow(offset);
      yield progress(shift === 0 ? offset : this.floor, offset);
    }
  }

  /**
   * @param given Where the units that have not gone out yet start.
   * @param own The start's unit, if it holds an end. That is the topmost of the ends.
   */
  private async *untilEnd(anchor: Anchor, given: number, from: number, own: Span | undefined): Batches {
    const { scanner, plan, outcome } = this.cutting;
    const limit = this.limitFor(anchor);
    let start = given;
    let match = anchor.nth < 0 ? await this.findEndFromBottom(anchor, from, own) : undefined;
    if (anchor.nth === 1) match = own;
    for (let left = anchor.nth - Number(own !== undefined), offset = from; left > 0 && !match; ) {
      const step = await scanner.search(anchor.selector, offset, await limit(offset), left);
      if (!step) break;
      match = step.found;
      left -= step.count;
      offset = step.offset;
      if (match || !outcome.anchored) continue;
      yield stretch(start, offset);
      start = offset;
    }
    if (!match) {
      if (plan.openEnd) yield* this.untilLimit(start);
      else Object.assign(outcome, { missed: 'end', unended: outcome.startMatch });
      return;
    }

    outcome.endMatch = match;
    outcome.anchored = true;
    let end = anchor.keepsUnit ? match.end : match.start;
    yield stretch(start, end, match.end);
    for (let left = anchor.shift; left > 0; ) {
      const step = await scanner.skip(end, await this.limit(end), left);
      if (!step) break;
      yield stretch(end, step.offset);
      left -= step.count;
      end = step.offset;
    }
  }

  private async *untilLimit(from: number): Batches {
    const { scanner, plan, horizon } = this.cutting;
    // A tail is found from the bottom, so it gets what was there at first in one piece, unread.
    const unread = plan.tail && horizon ? await endOf(scanner, from, this.limit, horizon) : from;
    if (unread > from) yield stretch(from, unread);
    yield* restOf(scanner, Math.max(from, unread), this.wholeUnits, this.limit);
  }

  private async findEndFromBottom(
    anchor: Anchor,
    from: number,
    own: Span | undefined,
  ): Promise<Span | undefined> {
    const match = await this.findFromBottom(anchor, from);
    if (match || !own) return match;
    const isNext = anchor.nth === -1 || (await this.findFromBottom({ ...anchor, nth: anchor.nth + 1 }, from));
    return isNext ? own : undefined;
  }

  private async findFromBottom({ selector, nth, within }: Anchor, from: number): Promise<Span | undefined> {
    const { scanner, horizon } = this.cutting;
    const bottom = await endOf(scanner, from, this.limit, horizon);
    const floor = within === undefined ? from : (await scanner.skipUp(from, bottom, within)).offset;
    return scanner.searchUp(selector, floor, bottom, -nth);
  }

  private limitFor({ within }: Anchor): Limit {
    return within === undefined
      ? this.limit
      : firstUnits(this.cutting.scanner, this.floor, this.limit, within);
  }
}
