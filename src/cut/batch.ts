/** What a cut gives: batches of byte ranges, and one outcome. */
import type { Insertion } from '../input/content';
import type { Picked } from '../scan/picked';
import type { Span } from '../scan/scanner';

/** Units that are kept. A stream that is only being copied may split one between two batches. */
export interface Range extends Span {
  /** How many, where that is known. */
  units?: number;
  isContext?: boolean;
  /** It alone may come after a batch that has settled further down. */
  isHeader?: boolean;
  /** The range is empty, and these bytes go there. */
  inserted?: Insertion;
}

/** The next part of a result. A batch without ranges only tells of progress. */
export interface Batch {
  readonly ranges: Range[];
  /** The same in a form that is quicker to write, if there is one. Then `ranges` is made only if it is asked for. */
  readonly picked?: Picked;
  /** No later batch has a range that starts before this offset. */
  readonly settled: number;
  /** The input has been looked at up to this offset. */
  readonly read: number;
}

export class PickedBatch implements Batch {
  // Private to the class, so that a copy with other ranges does not take them along.
  readonly #picked: Picked;
  #ranges: Range[] | undefined;

  constructor(
    picked: Picked,
    readonly settled: number,
    readonly read: number,
  ) {
    this.#picked = picked;
  }

  get picked(): Picked {
    return this.#picked;
  }

  get ranges(): Range[] {
    this.#ranges ??= joined(this.#picked.bounds());
    return this.#ranges;
  }
}

export type Batches = AsyncGenerator<Batch, void>;

/** Where the new content of `--replace-with` or `--insert` goes. */
export interface Edit {
  /** The first range that it replaces. For an insertion that is empty. */
  readonly first: Span;
  /** As the input stores text. */
  readonly content: Insertion;
  /** False if the content stands there already. */
  readonly changes: boolean;
  /** The start was not found, so the content goes to the top or the bottom. */
  readonly isAdded: boolean;
}

/** What the steps have found out. It is final once the batches have ended. */
export class Outcome {
  /** The units that matched the start and the end. */
  startMatch: Span | undefined;
  endMatch: Span | undefined;
  /** A start whose end was not found. With `--each`, earlier ranges may count all the same. */
  unended: Span | undefined;
  edit: Edit | undefined;
  /** The units from start to end are certain to count. */
  anchored = false;
  /** `--only` has left a unit. */
  selected = false;
  missed: 'time' | 'start' | 'end' | 'only' | undefined;
  /** There was no match, and the batches are the whole input instead. */
  fellBack = false;
  /** What lies before this offset was jumped over by a search from the bottom. */
  origin = 0;
  keptBytes = 0;
  /** The end of the last range, and the furthest that the input was looked at. */
  keptTo: number | undefined;
  readTo = 0;
  /** Where a later run is to go on, unless that is where this one began. */
  doneTo: number | undefined;
  /** The input had more than its header, and none of that is kept. */
  keptOnlyHeader = false;

  /** @param top Where the steps begin: past the byte-order mark and the header. */
  constructor(public top: number) {}

  get matched(): boolean {
    return this.missed === undefined;
  }

  /** It is the start or the end that is missing, which leaves the whole input as the result. */
  get missedAnchor(): boolean {
    return this.missed === 'start' || this.missed === 'end';
  }
}

/** Does one thing with a cut. The input may be let go up to a batch's `settled` once all have had it. */
export interface Listener {
  batch?(batch: Batch, soFar: Readonly<Outcome>): Promise<void> | void;
  end?(outcome: Readonly<Outcome>): Promise<void> | void;
  /** Each batch has to end at the end of a line. */
  readonly needsWholeLines?: boolean;
  /** It goes back over the input at the end, so nothing may be let go. */
  readonly needsWholeInput?: boolean;
}

export function progress(settled: number, read = settled): Batch {
  return { ranges: [], settled, read };
}

export function stretch(start: number, end: number, read = end): Batch {
  return { ranges: start < end ? [{ start, end }] : [], settled: end, read };
}

/** Adds a unit, as part of the last range if it continues that. */
export function join(ranges: Range[], start: number, end: number, isContext = false): void {
  const last = ranges[ranges.length - 1];
  if (last === undefined || last.end !== start || last.isContext !== isContext || last.units === undefined) {
    ranges.push({ start, end, units: 1, isContext });
  } else {
    last.end = end;
    last.units++;
  }
}

/** @param bounds The start and end of each unit. */
export function joined(bounds: readonly number[]): Range[] {
  const ranges: Range[] = [];
  for (let at = 0; at < bounds.length; at += 2) join(ranges, bounds[at], bounds[at + 1]);
  return ranges;
}

export async function* prepend(first: readonly Batch[], rest: AsyncIterable<Batch> | []): Batches {
  yield* first;
  yield* rest;
}
