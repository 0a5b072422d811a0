import type { LineScanner } from '../scan/line-scanner';
import type { Selector } from '../scan/selector';

/** From the first unit that `since` selects to the first that `before` does. */
export interface Period {
  readonly dated: Selector;
  readonly since: Selector | undefined;
  readonly before: Selector | undefined;
  /** The times never go back, so a file may be bisected. */
  readonly isSorted: boolean;
  /** A period without a unit is an empty result, and not a missing match. */
  readonly allowsEmpty: boolean;
  /** Throws if a line is in doubt. It gets the top of the region, the period's start and end, and the bottom. */
  readonly vouch?: (scanner: LineScanner, offsets: [number, number, number, number]) => Promise<void>;
}
