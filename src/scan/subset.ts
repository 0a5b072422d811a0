import { BLOCK_BYTES, type Block } from '../input/block';
import { OVERWRITE } from './layout';
import type { Scanner, Span } from './scanner';
import type { Selector } from './selector';

/**
 * A shortcut for when a filter has let few of a block's lines through: further selectors need only look at a
 * copy of those lines. Returns a function that selects among them, or undefined where the shortcut does not
 * pay or would change the result.
 * @param bounds The lines of the span that passed the filter.
 * @param testsFields Some selector tests fields. Those of a line may depend on other lines, which the copy lacks.
 */
export async function selectAmong(
  units: Scanner,
  span: Span,
  bounds: readonly number[],
  testsFields: boolean,
): Promise<((selector: Selector) => Promise<number[]>) | undefined> {
  const scanner = units.lines;
  const lines = units === scanner && units.text.heldLines(span.start, span.end);
  if (!lines) return undefined;
  const { block } = lines;
  const { kernel } = scanner.engine;
  const reader = testsFields ? await scanner.log?.readerAt(lines) : undefined;
  const from = kernel.area('subset', Math.max(lines.to - lines.from, BLOCK_BYTES) + OVERWRITE);
  const addresses: number[] = [];
  let to = from;
  for (let index = 0; index < bounds.length; index += 2) {
    const start = block.addressOf(bounds[index]);
    const end = block.addressOf(bounds[index + 1]);
    if (2 * (to - from) > lines.to - lines.from) return undefined;
    if (reader?.moveTo(start, end).needsNeighbours()) return undefined;
    addresses.push(to);
    kernel.bytes.copyWithin(to, start, end);
    to += end - start;
  }
  const offsetOf = (address: number): number =>
    bounds[2 * addresses.findLastIndex((each) => each <= address)];
  const unterminated = lines.unterminated && bounds.at(-1) === lines.end;
  const copy = { ...lines, from, to, unterminated, block: { offsetOf } as Block };
  return async (selector) => {
    const hits = await scanner.pick(selector, copy);
    const selected: number[] = [];
    for (let at = 0, line = 0; at < hits.length; at += 2) {
      while (addresses[line] < hits[at]) line++;
      selected.push(bounds[2 * line], bounds[2 * line + 1]);
    }
    return selected;
  };
}
