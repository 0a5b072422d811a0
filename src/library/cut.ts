import { AllorError } from '../errors';
import type { CutOptions, CutResult, LocateOptions, Location } from '../options/types';
import type { Caller } from '../run/context';
import { ABOUT_FOLLOWING, ABOUT_OUTPUT, call, refuse, taskFor } from './call';

/**
 * Cuts an input and writes the result to `output`, or in place. Without either it only measures.
 * No match is not an error: see `matched`.
 *
 * @example
 * const { matched } = await cut({ input: 'app.log', from: 'Server started', last: true, inPlace: true });
 */
export function cut(
  options: CutOptions & ({ input: readonly string[] } | { glob: string | readonly string[] }),
): Promise<CutResult[]>;
export function cut(options: CutOptions): Promise<CutResult>;
export async function cut(options: CutOptions): Promise<CutResult | CutResult[]> {
  refuse('cut', options);
  const results = await call(options, taskFor(options));
  if (Array.isArray(options.input) || options.glob) return results;
  return results[0] ?? skipped(String(options.input));
}

/** The result for the only input, where `missingFile` has passed over it. */
function skipped(file: string): CutResult {
  return { file, matched: false, changed: false, method: 'none', warnings: [], bytesIn: 0, bytesKept: 0 };
}

/**
 * Finds the bytes that `cut` would keep, and writes nothing.
 *
 * @example
 * const { ranges } = await locate({ input: 'mail.txt', until: '^-- $' });
 */
export async function locate(options: LocateOptions): Promise<Location> {
  refuse('locate', options, [
    ...ABOUT_OUTPUT,
    ...ABOUT_FOLLOWING,
    'lineNumber',
    'color',
    'replaceWith',
    'insert',
  ]);
  if (Array.isArray(options.input)) throw new AllorError('USAGE', 'input', 'locate takes one input');
  const ranges: Location['ranges'] = [];
  const listen: Caller['listen'] = ({ text }) => ({
    batch: (batch) => {
      for (const { start, end } of batch.ranges) {
        if (ranges.length === 0 && text.start > 0) ranges.push({ start: 0, end: text.start });
        const last = ranges.at(-1);
        if (last?.end === start) last.end = end;
        else ranges.push({ start, end });
      }
    },
  });
  const [{ matched }] = await call(options, taskFor(options), { listen });
  return { matched, ranges };
}
