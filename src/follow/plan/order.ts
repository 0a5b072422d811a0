/** The order in which a log's rotated files were written. */
import { numbersIn } from './names';
import type { SeenFile } from './types';

const COUNTER = /^(0|[1-9]\d{0,3})$/;
/** A year, alone or at the start of a date, or a count of seconds since 1970. */
const RISING = /^((19|20)\d\d(\d\d)*|1\d{9}(\d{3})?)$/;

/**
 * Names decide where they can be read in only one way, since clocks get stepped and compressors change times.
 * That is so for dates that start with the year, and for counters that lead away from `previous`. For other
 * names, such as app.log-31-01-2026, the times decide.
 * @param previous A file that came before all of these.
 */
export function oldestFirst(files: readonly SeenFile[], previous: SeenFile | undefined): SeenFile[] {
  const all = previous ? [previous, ...files] : files;
  const numbers = new Map(all.map((file) => [file, numbersIn(file.path, file.log)]));
  const areAll = (test: (numbers: string[]) => boolean): boolean =>
    all.every((file) => file.hasName && test(numbers.get(file) ?? []));
  const areCounters = areAll(([first, ...more]) => COUNTER.test(first) && more.length === 0);
  const directions = areCounters && previous ? [1, -1] : areAll(([first]) => RISING.test(first)) ? [1] : [];
  for (const direction of directions) {
    const compare = (a: SeenFile, b: SeenFile): number =>
      direction * compareNumbers(numbers.get(a) ?? [], numbers.get(b) ?? []);
    if (files.every((file) => !previous || compare(previous, file) < 0))
      return files.toSorted((a, b) => compare(a, b) || byAge(a, b));
  }
  // Whatever compresses a log's files begins with the older ones, and may give them new times.
  return files.toSorted((a, b) => Number(b.isCompressed) - Number(a.isCompressed) || byAge(a, b));
}

export function byAge(a: SeenFile, b: SeenFile): number {
  return Number(a.modifiedNs - b.modifiedNs) || byName(a, b);
}

/** app.log.2 is older than app.log.1, but dates go up. */
export function byName(a: SeenFile, b: SeenFile): number {
  const [first, second] = [a, b].map(({ path, log }) => numbersIn(path, log));
  if (first.length === 1 && COUNTER.test(first[0])) return compareNumbers(second, first);
  const endsInYear = first.length === 3 && first[2].length === 4 && first[0].length < 4;
  return endsInYear ? compareNumbers(first.reverse(), second.reverse()) : compareNumbers(first, second);
}

function compareNumbers(a: readonly string[], b: readonly string[]): number {
  const index = a.findIndex((number, at) => Number(number) !== Number(b[at] ?? number));
  return index < 0 ? a.length - b.length : Number(a[index]) - Number(b[index]);
}
