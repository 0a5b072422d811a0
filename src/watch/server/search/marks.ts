import type { Lines } from '../../../input/block';
import type { Pattern } from '../../../pattern/parse';
import type { LineScanner } from '../../../scan/line-scanner';

/** Of each pattern, in one record. */
const MAX_MARKS = 100;

/** The start and end of each match, in order and without overlaps, as indexes into the decoded text. */
export async function matchIndexesIn(
  scanner: LineScanner,
  lines: Lines,
  patterns: readonly Pattern[],
): Promise<number[]> {
  const { engine, text } = scanner;
  const matches: [number, number][] = [];
  for (const pattern of patterns) {
    const bounds = await engine.highlighterFor(pattern, text.format).matchesIn(lines, false, text.task);
    for (let at = 0; at < Math.min(bounds.length, MAX_MARKS * 2); at += 2)
      matches.push([bounds[at], bounds[at + 1]]);
  }
  const addresses: number[] = [];
  for (const [start, end] of matches.sort(([one], [other]) => one - other)) {
    const last = addresses.length - 1;
    if (start <= addresses[last]) addresses[last] = Math.max(addresses[last], end);
    else addresses.push(start, end);
  }
  let index = 0;
  return addresses.map((address, at) => {
    index += engine.kernel.bytes.toString('utf8', addresses[at - 1] ?? lines.from, address).length;
    return index;
  });
}
