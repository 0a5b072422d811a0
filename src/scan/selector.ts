/** The plainest selectors and tests. */
import type { Pattern } from '../pattern/parse';
import type { Hits } from './hits';
import type { LineTest, Selector } from './line-scanner';

export type { Hits, LineTest, Selector };

export const EVERY_UNIT: Selector = { all: [], none: [] };
/** For a step that only has to end where a unit does. */
export const NO_UNIT: Selector = { all: [{ pick: async () => new Uint32Array() }], none: [] };

export function matching(pattern: Pattern): LineTest {
  return {
    pattern,
    pick: (scanner, lines, most) => scanner.matcherFor(pattern).select(lines, most, scanner.text.task),
  };
}
