/**
 * The result of `--replace-with` and `--insert`: the input, with new content in the place of each range. An
 * insertion replaces an empty range. The ranges are gone through twice. The first time shows that no marker is
 * lost, before a byte goes out, and whether anything changes.
 */
import { AllorError } from '../errors';
import { halfCharacter } from '../input/encodings';
import { type Batches, type Edit, Outcome, type Range } from './batch';
import { type Form, findEdit, insertionsAt, nextEdit, secondRun } from './edit';
import type { Cutting } from './plan';
import { restOf } from './rest';
import { spansOf } from './span';

export async function* replaceRanges(cutting: Cutting, form: Form, wholeLines: boolean): Batches {
  const { scanner, plan, outcome } = cutting;
  const { text } = scanner;
  const edit = await findEdit(cutting, form);
  if (!edit) return;
  if (edit.changes && edit.first.start % text.format.encoding.unitBytes !== 0) throw halfCharacter(text.name);
  if (edit.changes && edit.isAdded) await requireLasting(cutting, edit, form);
  outcome.edit = edit;

  const { first, content, changes, isAdded } = edit;
  const blocks =
    plan.each && !isAdded
      ? spansOf({ ...cutting, outcome: new Outcome(outcome.top) }, false)
      : [{ ranges: [first] }];
  let offset = text.start;
  for await (const batch of changes ? blocks : []) {
    const ranges: Range[] = [];
    for (const range of batch.ranges) {
      const { start, end } = range;
      const followsKeptLine = start > offset;
      if (followsKeptLine) ranges.push({ start: offset, end: start });
      const insertions = await insertionsAt(text, range, content, form.lineEnd);
      // A last line that has been replaced itself needs no line end, so then only the content goes in.
      for (const inserted of followsKeptLine ? insertions : insertions.slice(-1))
        ranges.push({ start, end: start, inserted });
      offset = end;
    }
    yield { ranges, settled: offset, read: offset };
  }
  yield* restOf(scanner.lines, offset, wholeLines);
}

/** Content that is added because the start is missing has to be found again, whole and alone, by the next run. */
async function requireLasting(cutting: Cutting, edit: Edit, form: Form): Promise<void> {
  const { scanner, plan } = cutting;
  const next = await nextEdit(await secondRun(cutting, edit, form), form);
  if (next && !next.changes) return;
  const takesOwnLines = next && !next.isAdded && next.first.end - next.first.start > edit.content.size;
  const cause = next?.isAdded
    ? 'would not find the content, and would add it again; make a line of it match the start'
    : takesOwnLines
      ? 'would take lines of the file for a part of the content, and replace them too; add it elsewhere'
      : 'would not take the content for one whole range; make it run from the start to the end';
  throw new AllorError(
    'USAGE',
    scanner.text.name,
    `--or ${plan.orAdd} added nothing, since a second run ${cause}`,
  );
}
