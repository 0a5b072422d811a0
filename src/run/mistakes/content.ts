/** The signs that lines go into a file which were not meant to, or in a way that was not meant. */
import { lineTestOf } from '../../options/plan';
import { parsePatterns } from '../../pattern/parse';
import { searchDown, skipDown } from '../../scan/scanner';
import { type Case, lineOf } from './case';

export async function growth(edit: Case): Promise<string | undefined> {
  const { cutting, outcome } = edit;
  const { replacement, inserts } = cutting.plan;
  const made = outcome.edit;
  if (!made?.changes || made.isAdded || !(await replacement?.growsAgain(cutting, made))) return undefined;
  const remedy = inserts
    ? 'choose a start that the insertion does not move out of reach'
    : 'leave out of the content the lines that a second run would not replace';
  return `a second run would add to the content at line ${await lineOf(edit, made.first)} again, and lengthen the file; ${remedy}`;
}

export async function nearMatch(edit: Case): Promise<string | undefined> {
  const { cutting, outcome, job, options, text } = edit;
  const { scanner, plan } = cutting;
  if (!outcome.edit?.isAdded || !outcome.edit.changes || !job.patterns.start) return undefined;
  const { sources, style } = job.patterns.start.recipe;
  const lenient = parsePatterns(sources, { ...style, ignoresMargins: true }, 'patterns of the start');
  const { within, nth = 1 } = plan.start ?? {};
  const size = await text.source.size();
  let [top, bottom] = [text.start, size];
  if (within !== undefined && nth > 0) bottom = (await skipDown(scanner, top, size, within)).offset;
  if (within !== undefined && nth < 0) top = (await scanner.skipUp(top, size, within)).offset;
  const line = await searchDown(scanner, { all: [lineTestOf(lenient, options)], none: [] }, top, bottom, 1);
  if (!line) return undefined;
  const problem = `line ${await lineOf(edit, line)} matches the start but for white space`;
  return `${problem}, so --or ${plan.orAdd} adds the content a second time; remove that white space, or allow for it in the pattern`;
}

export async function separators(edit: Case): Promise<string | undefined> {
  let keptTo: number | undefined;
  for await (const { ranges } of edit.outcome.matched ? edit.replay() : []) {
    for (const { start, end } of ranges.filter(({ isHeader }) => !isHeader)) {
      if (keptTo !== undefined && start !== keptTo) {
        const problem = `grep's -- goes into the file between groups of context, first in the place of line`;
        return `${problem} ${await lineOf(edit, { start: keptTo })}; add --no-group-separator to leave it out`;
      }
      keptTo = end;
    }
  }
  return undefined;
}

export async function replacedRest(edit: Case): Promise<string | undefined> {
  const { first, changes } = edit.outcome.edit ?? {};
  const count = first && changes ? await edit.cutting.scanner.lines.count(first.start, first.end) : 0;
  if (!first || count === 0) return undefined;
  const lines = `${count} ${count === 1 ? 'line' : 'lines'}, from line ${await lineOf(edit, first)} to the end of the file`;
  return `with no end, the content replaces ${lines}; to remove nothing use --insert, and for one line --at`;
}
