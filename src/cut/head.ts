/** Step 4 for `--head`: the first lines of what the steps before left. */
import type { Scanner } from '../scan/scanner';
import type { Batches, Range } from './plan';

/** @param isDecided Whether it is known yet that the input matches. Even 0 lines wait for that. */
export async function* keepHead(
  scanner: Scanner,
  count: number,
  batches: Batches,
  isDecided: () => boolean,
): Batches {
  let left = count;
  for await (const batch of batches) {
    const { passed, lines } = await splitAfter(scanner, batch.ranges, left);
    left -= lines;
    if (left > 0 || !isDecided()) {
      yield { ...batch, ranges: passed };
      continue;
    }
    const end = passed.at(-1)?.end ?? batch.ranges[0]?.start ?? batch.settled;
    yield { ranges: passed, settled: end, read: end };
    return;
  }
}

/** Splits ranges after `count` lines. `lines` is how many there were in `passed`. */
export async function splitAfter(
  scanner: Scanner,
  ranges: readonly Range[],
  count: number,
): Promise<{ passed: Range[]; rest: Range[]; lines: number }> {
  let lines = 0;
  let index = 0;
  for (; index < ranges.length && lines < count; index++) {
    const range = ranges[index];
    const step =
      range.lines !== undefined && lines + range.lines <= count
        ? { count: range.lines, offset: range.end }
        : await scanner.skipDown(range.start, range.end, count - lines);
    lines += step.count;
    if (step.offset >= range.end) continue;
    const { start, end, isContext } = range;
    const passed = [...ranges.slice(0, index), { start, end: step.offset, isContext }];
    return { passed, rest: [{ start: step.offset, end, isContext }, ...ranges.slice(index + 1)], lines };
  }
  return { passed: ranges.slice(0, index), rest: ranges.slice(index), lines };
}
