/** Step 4: the first or the last lines of what the steps before left. */
import type { Scanner } from '../scan/scanner';
import { filterLines } from './filter';
import {
  type Batch,
  type Batches,
  type Findings,
  type LineFilter,
  progress,
  type Range,
  stretch,
} from './plan';
import { Trailer } from './trailer';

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

/**
 * Finds the tail from the bottom of the span, and filters only from there on.
 * @param horizon When following, lines from this offset on are all kept.
 */
export async function* keepTail(
  scanner: Scanner,
  count: number,
  filter: LineFilter | undefined,
  findings: Findings,
  spans: Batches,
  horizon = Infinity,
): Batches {
  // One selected line is sought even for a tail of none, because it decides whether the input matches.
  const findTop = async (floor: number, end: number): Promise<number> =>
    filter
      ? ((await scanner.searchUp(filter.selection, floor, end, Math.max(count, 1)))?.start ?? floor)
      : scanner.skipUp(floor, end, count);

  let trailer: Trailer | undefined;
  let last = progress(0);
  while (last.settled < horizon) {
    if (trailer && horizon === Infinity) yield progress(await trailer.follow(last.settled));
    const next = await spans.next();
    if (next.done) break;
    last = next.value;
    if (last.ranges.length > 0) trailer ??= new Trailer(scanner.text.source, last.ranges[0].start, findTop);
    else if (!trailer) yield last;
  }

  const floor = trailer?.offset ?? last.settled;
  const bottom = Math.max(floor, Math.min(last.settled, horizon));
  const top = await findTop(floor, bottom);
  if (top > floor) findings.origin = top;
  yield progress(top);

  const remaining = prepend([stretch(top, bottom), stretch(bottom, last.settled, last.read)], spans);
  if (!filter) return yield* remaining;
  let surplus = -count;
  if (filter.context || count === 0) {
    for await (const { ranges } of filterLines(scanner, filter, findings, [stretch(top, bottom)])) {
      surplus += (await splitAfter(scanner, ranges, Infinity)).lines;
    }
  }
  for await (const batch of filterLines(scanner, filter, findings, remaining)) {
    const { rest, lines } = await splitAfter(scanner, batch.ranges, surplus);
    surplus -= lines;
    yield { ...batch, ranges: rest };
  }
}

export async function* prepend(first: readonly Batch[], rest: AsyncIterable<Batch>): Batches {
  yield* first;
  yield* rest;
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
