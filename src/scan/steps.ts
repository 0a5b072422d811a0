/** What a scanner answers with. */
import type { Picked } from './picked';

/** Offsets in the input: the first byte, and the one after the last. */
export interface Span {
  start: number;
  end: number;
}

/** How many units a step counted, and the offset that it reached. */
export interface Step {
  readonly count: number;
  readonly offset: number;
}

export interface Selected {
  /** The start and the end of each selected unit. */
  readonly bounds: number[];
  /** The same in a form that is quicker to write, if there is one. Then `bounds` is made only if it is asked for. */
  readonly picked?: Picked;
  readonly offset: number;
  /**
   * The step holds late lines of a unit that an earlier step ended. If that unit is selected only now, the bounds
   * are all of it.
   */
  readonly continues?: boolean;
}

export type Search = Step & { readonly found?: Span };
