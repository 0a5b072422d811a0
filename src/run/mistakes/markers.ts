/** The signs that a range is not the one that was meant, because of where its start and its end are. */
import { Outcome } from '../../cut/batch';
import { spansOf } from '../../cut/span';
import { AllorError } from '../../errors';
import { endOnSameLine } from '../../options/plan';
import { type Span, searchDown } from '../../scan/scanner';
import { type Case, lineOf } from './case';

interface Markers {
  readonly start: Span;
  /** Undefined if `--open-end` takes the range to the end of the input. */
  readonly end: Span | undefined;
}

export async function missingEnd(edit: Case): Promise<string | undefined> {
  const { outcome, options } = edit;
  if (!outcome.unended) return undefined;
  const mayEndThere = options.through !== undefined && options.after === undefined && !options.sameLine;
  const remedy =
    mayEndThere && (await endTestOf(edit)(outcome.unended))
      ? 'add --same-line if the end on that line counts'
      : 'put the end back, or add --open-end';
  return `no end follows the start on line ${await lineOf(edit, outcome.unended)}; ${remedy}`;
}

export async function endOnStartLine(edit: Case): Promise<string | undefined> {
  const range = edit.outcome.matched ? await findRange(edit, endTestOf(edit)) : undefined;
  // With --open-end, a start on the last line has nothing to run on to.
  if (!range || range.start.end === (await edit.text.source.size())) return undefined;
  const unit = edit.job.log?.records ? 'the record on line' : 'line';
  const problem = `${unit} ${await lineOf(edit, range.start)} has both the start and an end`;
  return `${problem}, but the range runs on to ${await endOf(edit, range)}; add --same-line to end it there`;
}

export async function repeatedStart(edit: Case): Promise<string | undefined> {
  const { text, outcome } = edit;
  const { startMatch: start, endMatch: end } = outcome;
  const first = outcome.matched && start && (await text.linesAt(start.start, start.end, 0));
  if (!start || !first) return undefined;
  const { eol } = text.format;
  const line = text.arena.bytes.subarray(first.from, first.to);
  // A line such as `#` or `---` comes again in any file.
  if (!/\p{L}/u.test(line.toString())) return undefined;
  const wanted = Buffer.concat([Buffer.of(eol), line]);
  for (let offset = start.end; ; ) {
    const lines = await text.linesAt(offset, end?.start ?? Infinity);
    if (!lines) return undefined;
    const bytes = text.arena.bytes.subarray(lines.from, lines.to);
    const isFirst = bytes.subarray(0, wanted.length - 1).equals(wanted.subarray(1));
    const at = isFirst ? 0 : bytes.indexOf(wanted) + 1;
    offset = lines.end;
    if (!isFirst && at === 0) continue;
    const again = await lineOf(edit, { start: lines.block.offsetOf(lines.from + at) });
    const problem = `the start on line ${await lineOf(edit, start)} comes again on line ${again}`;
    const loss = `before ${await endOf(edit, { start, end })}, so the cut removes the lines between them too`;
    return `${problem}, ${loss}; if an end is missing there, put it back`;
  }
}

/** Tells whether a match of the end, and not an empty one, follows the start's match in its own unit. */
function endTestOf({ job: { patterns }, options, cutting }: Case): (start: Span) => Promise<boolean> {
  const test = patterns.start && patterns.end && endOnSameLine(patterns.start, patterns.end, false, options);
  // Both patterns match a line that is past the limit. That is reason enough for doubt.
  const doubt = (error: unknown): boolean => {
    if (error instanceof AllorError && error.code === 'LIMIT') return true;
    throw error;
  };
  return async (start) => (await test?.(cutting.scanner, start).catch(doubt)) ?? false;
}

/** The first of the cut's ranges whose start passes the test. */
async function findRange(
  { cutting, outcome }: Case,
  test: (start: Span) => Promise<boolean>,
): Promise<Markers | undefined> {
  const { scanner, plan } = cutting;
  const { startMatch, endMatch } = outcome;
  if (!startMatch || !plan.start || !plan.end) return undefined;
  if (!plan.each) return (await test(startMatch)) ? { start: startMatch, end: endMatch } : undefined;

  // Going through the ranges again is slow, and needless unless some unit matches both patterns.
  const both = { all: [...plan.start.selector.all, ...plan.end.selector.all], none: [] };
  if (!(await searchDown(scanner, both, startMatch.start, Infinity, 1))) return undefined;
  let found: Markers | undefined;
  const onRange = async (start: Span, end: Span | undefined): Promise<void> => {
    if (!found && (await test(start))) found = { start, end };
  };
  for await (const _ of spansOf({ ...cutting, outcome: new Outcome(outcome.top), onRange }, false))
    if (found) break;
  return found;
}

async function endOf(edit: Case, { end }: Markers): Promise<string> {
  return end ? `the end on line ${await lineOf(edit, end)}` : 'the end of the file';
}
