/** A range that ends on its own first line, as a comment does that opens and closes there. */
import { AllorError } from '../errors';
import { Backtracker, type Line } from '../pattern/backtracker';
import { MAX_BACKTRACKING } from '../pattern/limits';
import type { Pattern } from '../pattern/parse';
import type { Node } from '../pattern/tree';
import { type Scanner, type Span, searchDown } from '../scan/scanner';
import type { LineTest, Selector } from '../scan/selector';
import type { Task } from '../system/task';

const MOVES_BETWEEN_BREATHS = 200_000;
/** Without back-references, the backtracker remembers each fork that it has taken, and a Set holds 2^24. */
const MOST_REMEMBERED_MOVES = 16_000_000;

/**
 * Picks the lines in which a match of `end` begins where the first match of `start` ends, or later. With the
 * start `<!--` and the end `-->`, that is `<!-- note -->` and not `<!-->`, where the two matches overlap.
 * @param allowsEmpty Whether an empty match of `end` counts, such as that of `$`.
 */
export function endAfterStart(start: Pattern, end: Pattern, allowsEmpty: boolean): LineTest {
  const findStart = finderOf(start, start.tree);
  const findEnd = finderOf(end, allowsEmpty ? end.tree : { kind: 'nonEmpty', item: end.tree });
  const pick: LineTest['pick'] = async (scanner, lines, most) => {
    const { task } = scanner.text;
    const matcher = scanner.matcherFor(start);
    const starts = (await matcher.select(lines, Infinity, task)).slice();
    const ends = new Set((await scanner.matcherFor(end).select(lines, Infinity, task)).filter(isLineStart));
    const hits: number[] = [];
    for (let at = 0; at < starts.length && hits.length < 2 * most; at += 2) {
      if (!ends.has(starts[at])) continue;
      const line = matcher.lineOf(lines, starts[at], starts[at + 1]);
      const afterStart = await findStart(line, line.start, lines.name, task);
      if (afterStart >= 0 && (await findEnd(line, afterStart, lines.name, task)) >= 0)
        hits.push(starts[at], starts[at + 1]);
    }
    return Uint32Array.from(hits);
  };
  return { pick };
}

/**
 * Tells whether the unit that starts a range also holds its end. In a record, the end may also be on a line
 * below the one that matches the start.
 * @param both From `endAfterStart`.
 */
export function endsInUnit(
  start: Selector,
  end: Selector,
  both: LineTest,
): (scanner: Scanner, unit: Span) => Promise<boolean> {
  return async ({ lines }, unit) => {
    const line = await searchDown(lines, start, unit.start, unit.end, 1);
    if (!line) return false;
    const match =
      (await searchDown(lines, { all: [both], none: [] }, line.start, line.end, 1)) ??
      (await searchDown(lines, end, line.end, unit.end, 1));
    return match !== undefined;
  };
}

function isLineStart(_bound: number, index: number): boolean {
  return index % 2 === 0;
}

/** The function gives the end of the first match that begins at `from` or later, or -1. */
function finderOf(
  { prefersLongest, backtracks }: Pattern,
  tree: Node,
): (line: Line, from: number, name: string, task: Task) => Promise<number> {
  let backtracker: Backtracker | undefined;
  return async (line, from, name, task) => {
    backtracker ??= new Backtracker(tree, prefersLongest, !backtracks);
    backtracker.begin(line, from);
    const budget = backtracks ? MAX_BACKTRACKING : MOST_REMEMBERED_MOVES;
    for (let moves = 0; moves < budget; moves += MOVES_BETWEEN_BREATHS) {
      const verdict = backtracker.run(MOVES_BETWEEN_BREATHS);
      if (verdict === 'match' || verdict === 'none') return backtracker.matchEnd;
      if (verdict === 'overflow') break;
      await task.breathe();
    }
    throw new AllorError('LIMIT', name, 'a line is too long to tell whether the end follows the start in it');
  };
}
