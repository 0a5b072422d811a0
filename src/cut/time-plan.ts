import type { Test, When } from '../log';
import type { LineTest } from '../scan/selector';

/** The lines from one time until another. */
export interface Period {
  readonly since: When | undefined;
  readonly before: When | undefined;
  /** The times never go back, so a file may be bisected. */
  readonly isSorted: boolean;
  /** A period without a unit is an empty result, and not a missing match. */
  readonly allowsEmpty: boolean;
  /** Set if the lines that the cut leaves out are lost, so that their times have to be made sure of. */
  readonly vouch?: Vouching;
}

export interface Vouching {
  /** The tests of `--where` that are on `time`. */
  readonly timeTests: readonly Test[];
  /** All the tests of `--where` as one, if there is such a test among them. */
  readonly where: LineTest | undefined;
}
