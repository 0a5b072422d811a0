import { AllorError } from '../errors';
import type { Lines } from '../input/block';
import { inKernel } from './escapes';
import type { LineScanner } from './line-scanner';
import type { LineTest } from './selector';

const REMARK = 'lines that are past the limit on backtracking are let through';

/**
 * The same test, for a run that must go on whatever its input holds. A line that is past the limit on
 * backtracking brings one warning instead of an error.
 * @param holdsAtLimit What the test says of such a line.
 */
export function lenient(test: LineTest, holdsAtLimit: boolean): LineTest {
  let hasWarned = false;
  const lineByLine = async (scanner: LineScanner, lines: Lines): Promise<number[]> => {
    const hits: number[] = [];
    for (let from = lines.from, to = from; from < lines.to; from = to) {
      to = scanner.lineBelow(from);
      const line = { ...lines, from, to, unterminated: lines.unterminated && to === lines.to };
      const holds = await test.pick(scanner, line, 1).then(
        ({ length }) => length > 0,
        (error) => (isLimit(error) ? holdsAtLimit : Promise.reject(error)),
      );
      if (holds) hits.push(from, to);
    }
    return hits;
  };
  const pick: LineTest['pick'] = (scanner, lines, most) =>
    test.pick(scanner, lines, most).catch(async (error) => {
      if (!isLimit(error)) throw error;
      if (!hasWarned) scanner.text.task.observer.warn?.(lines.name, REMARK);
      hasWarned = true;
      const hits = await lineByLine(scanner, lines);
      return inKernel(scanner.engine.kernel, Uint32Array.from(hits.slice(0, most * 2)));
    });
  return { pick, isOfFirstLine: test.isOfFirstLine };
}

function isLimit(error: unknown): boolean {
  return error instanceof AllorError && error.code === 'LIMIT';
}
