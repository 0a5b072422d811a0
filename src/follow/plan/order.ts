/** The order in which a log's rotated files were written. */
import { numbersIn } from './names';
import type { SeenFile } from './types';

const COUNTER = /^(0|[1-9]\d{0,3})$/;
/** A year, alone or at the start of a date, or a count of seconds since 1970. */
const RISING = /^(20\d\d([01]\d([0-3]\d(\d\d)*)?)?|1\d{9}(\d{3})?)$/;

/**
 * Names decide where they can be read in only one way, since clocks get stepped and compressors change times.
 * That is so for dates that start with the year, and for counters that all lead away from an earlier file. For
 * other names, such as app.log-31-01-2026, the times decide.
 * @param earlier Some files that came before these.
 */
export function oldestFirst(files: readonly SeenFile[], earlier: readonly SeenFile[]): SeenFile[] {
  const numbered = files.map((file) => ({
    file,
    numbers: file.hasName ? numbersIn(file.path, file.log) : [],
  }));
  const byNumbers = numbered
    .sort((a, b) => compareNumbers(a.numbers, b.numbers) || byAge(a.file, b.file))
    .map(({ file }) => file);
  if (numbered.every(({ numbers }) => RISING.test(numbers[0]))) return byNumbers;
  const isCounter = (numbers: string[]): boolean => numbers.length === 1 && COUNTER.test(numbers[0]);
  for (const { path, log } of numbered.every(({ numbers }) => isCounter(numbers)) ? earlier : []) {
    const start = numbersIn(path, log);
    if (isCounter(start) && compareNumbers(start, numbered[0].numbers) < 0) return byNumbers;
    if (isCounter(start) && compareNumbers(start, numbered[numbered.length - 1].numbers) > 0)
      return byNumbers.reverse();
  }
  // Whatever compresses a log's files begins with the older ones, and may give them new times. An empty file
  // has the time of its creation, when the writer was still on the one before.
  const areNamed = files.every(({ hasName }) => hasName);
  const rank = ({ isCompressed, size }: SeenFile): number =>
    size === 0 ? 2 : Number(areNamed && !isCompressed);
  return files.toSorted((a, b) => rank(a) - rank(b) || byAge(a, b));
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
