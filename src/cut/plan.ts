import type { Selection, Span } from '../scan/scanner';

/** Where a cut starts or ends. */
export interface Anchor {
  readonly selection: Selection;
  /** Which of the selected lines. A negative number counts from the bottom. */
  readonly nth: number;
  readonly keepsLine: boolean;
  /** How many lines further out the cut lies. */
  readonly shift: number;
}

export interface LineFilter {
  readonly selection: Selection;
  /** Lines of context. Where there is any, even of 0 lines, groups are set apart by `--`. */
  readonly context?: { readonly before: number; readonly after: number };
}

/** What to keep. The steps apply in the order of the fields. */
export interface Plan {
  readonly dropFirst: number;
  readonly dropLast: number;
  readonly start?: Anchor;
  readonly end?: Anchor;
  readonly openEnd: boolean;
  readonly filter?: LineFilter;
  readonly head?: number;
  readonly tail?: number;
  readonly complement: boolean;
  /** Whether a start or end that is not found leaves the whole input, or nothing. */
  readonly orAll: boolean;
  readonly failOn?: Selection;
  /** The removed lines are wanted too, so none may be let go before it is known that they are removed. */
  readonly savesRemoved: boolean;
}

/** Lines that are kept. A stream that is only being copied may split a line between two batches. */
export interface Range extends Span {
  /** How many, where that is known. */
  lines?: number;
  isContext?: boolean;
}

/** The next part of a result. A batch without ranges only tells of progress. */
export interface Batch {
  readonly ranges: Range[];
  /** No later batch has a range that starts before this offset. */
  readonly settled: number;
  /** The input has been looked at up to this offset. */
  readonly read: number;
}

export type Batches = AsyncGenerator<Batch, void>;

/** What the steps have found out so far. */
export interface Findings {
  startLine?: Span;
  endLine?: Span;
  /** The lines from start to end are certain to count. */
  anchored: boolean;
  /** `--only` has left a line. */
  selected: boolean;
  missed?: 'start' | 'end' | 'only';
  /** Lines before this offset were jumped over by a search from the bottom. */
  origin: number;
}

export function progress(settled: number, read = settled): Batch {
  return { ranges: [], settled, read };
}

export function stretch(start: number, end: number, read = end): Batch {
  return { ranges: start < end ? [{ start, end }] : [], settled: end, read };
}

export async function* prepend(first: readonly Batch[], rest: AsyncIterable<Batch>): Batches {
  yield* first;
  yield* rest;
}
