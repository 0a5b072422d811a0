import type { Text } from '../input/text';
import type { LineScanner } from './line-scanner';
import type { Selector } from './selector';
import type { Search, Selected, Span, Step } from './steps';

export type { Search, Selected, Span, Step };

/**
 * Finds and counts the units of one input, in either direction. Every offset that it takes or gives is the
 * start of a unit or the end of the input; `limit` may be Infinity. Going down it takes one step at a time, of
 * about a block, so that a stream's lines can go out in between. A step is undefined at the end.
 */
export interface Scanner {
  readonly text: Text;
  /** The same input as lines, whatever the unit is. */
  readonly lines: LineScanner;
  /** The last unit, if it was ended by a pause or by the end of the input, and so may get more lines. */
  readonly unfinished?: Span;
  select(selector: Selector, from: number, limit: number): Promise<Selected | undefined>;
  /** Counts selected units, and stops at the `nth`. */
  search(selector: Selector, from: number, limit: number, nth: number): Promise<Search | undefined>;
  /** The `nth` selected unit, counting up from `end`. */
  searchUp(selector: Selector, floor: number, end: number, nth: number): Promise<Span | undefined>;
  /** Passes up to `count` units. */
  skip(from: number, limit: number, count: number): Promise<Step | undefined>;
  /** Passes `count` units above `end`, or as many as there are. */
  skipUp(floor: number, end: number, count: number): Promise<Step>;
  /** The end of the unit that holds the byte at `inside`, which may be any offset between `floor` and `limit`. */
  endOfUnit(floor: number, inside: number, limit: number): Promise<number>;
  /** Passes the lines at `from` that belong to the unit above them. */
  restOfUnit(from: number, limit: number): Promise<number>;
}

/** Passes `count` units, or as many as there are. */
export async function skipDown(scanner: Scanner, from: number, limit: number, count: number): Promise<Step> {
  let passed: Step = { count: 0, offset: from };
  while (passed.count < count) {
    const step = await scanner.skip(passed.offset, limit, count - passed.count);
    if (!step) break;
    passed = { count: passed.count + step.count, offset: step.offset };
  }
  return passed;
}

/** The `nth` selected unit from `from` on. */
export async function searchDown(
  scanner: Scanner,
  selector: Selector,
  from: number,
  limit: number,
  nth: number,
): Promise<Span | undefined> {
  for (let offset = from, left = nth; ; ) {
    const step = await scanner.search(selector, offset, limit, left);
    if (!step || step.found) return step?.found;
    left -= step.count;
    offset = step.offset;
  }
}

/** The bounds of all the selected units in a stretch that another step has passed, and so is short. */
export async function selectAll(
  scanner: Scanner,
  selector: Selector,
  { start, end }: Span,
): Promise<number[]> {
  let bounds: number[] = [];
  for (let offset = start; offset < end; ) {
    const step = await scanner.select(selector, offset, end);
    if (step) bounds = bounds.length > 0 ? bounds.concat(step.bounds) : step.bounds;
    offset = step?.offset ?? end;
  }
  return bounds;
}
