/** Where new content goes in one input, and whether that changes anything. Nothing is written here. */
import { AllorError } from '../errors';
import { type Content, type Insertion, smallContent } from '../input/content';
import { SplicedSource } from '../input/spliced';
import type { Text } from '../input/text';
import { type Span, searchDown } from '../scan/scanner';
import { type Edit, Outcome } from './batch';
import { lostMarker } from './lost-marker';
import type { Cutting } from './plan';
import { spansOf } from './span';
import { holds, standsAt } from './stands';

/** The new content, as one input needs it. */
export interface Form {
  /** As UTF-8 with plain line ends, for comparing lines. */
  readonly plain: Content;
  /** The input's own line end. */
  readonly lineEnd: string;
  /** As the input stores text. It is made only for an input that gets it, since that can fail. */
  stored(): Promise<Insertion>;
}

/** Undefined if there is no match. Throws if a marker is lost. */
export async function findEdit(cutting: Cutting, form: Form): Promise<Edit | undefined> {
  const { scanner, plan, outcome } = cutting;
  const { text } = scanner;
  let first: Span | undefined;
  let changes = false;
  for await (const range of plan.each ? everyRange(cutting) : onlyRange(cutting)) {
    first ??= range;
    changes ||= !plan.inserts && !(await holds(text, range, await form.stored()));
  }
  const isAdded = outcome.missed === 'start' && plan.orAdd !== undefined;
  if (isAdded) {
    const place = plan.orAdd === 'append' ? await text.source.size() : text.start;
    Object.assign(outcome, { missed: undefined, anchored: true });
    first = { start: place, end: place };
    changes = true;
  }
  if (!first || !outcome.matched) return undefined;
  if (plan.inserts) changes = !(await standsAt(scanner.lines, first.start, form.plain));
  return { first, content: await form.stored(), changes, isAdded };
}

/** What goes in the place of a range: the content, after a line end if the input's last line has none. */
export async function insertionsAt(
  text: Text,
  { start, end }: Span,
  content: Insertion,
  lineEnd: string,
): Promise<Insertion[]> {
  if (content.size === 0) return [];
  const isAtEnd = start === end && start > text.start && start === text.source.seenSize;
  const isOpen = isAtEnd && (await text.linesBefore(start, text.start)).unterminated;
  return isOpen ? [smallContent(text.format, lineEnd), content] : [content];
}

/**
 * The same cut, of the input as it is once the first range has been edited. Running `nextEdit` on that shows
 * what a second run would do.
 */
export async function secondRun(cutting: Cutting, { first, content }: Edit, form: Form): Promise<Cutting> {
  const { text } = cutting.scanner;
  const { source } = text;
  const edited = new SplicedSource([
    { source, start: 0, size: first.start },
    ...(await insertionsAt(text, first, content, form.lineEnd)),
    { source, start: first.end, size: (await source.size()) - first.end },
  ]);
  return { ...cutting, scanner: await cutting.scannerOver(edited), outcome: new Outcome(text.start) };
}

/** The edit of a `secondRun`. A run that would be refused for a lost marker makes none. */
export function nextEdit(again: Cutting, form: Form): Promise<Edit | undefined> {
  return findEdit(again, form).catch((error) => {
    if (error instanceof AllorError && error.code === 'MARKER') return undefined;
    throw error;
  });
}

async function* everyRange(cutting: Cutting): AsyncGenerator<Span> {
  for await (const { ranges } of spansOf(cutting, false)) yield* ranges;
}

/** What lies from the start to the end, even if that is nothing. For an insertion it is the empty place. */
async function* onlyRange(cutting: Cutting): AsyncGenerator<Span> {
  const { scanner, plan, outcome } = cutting;
  let end = outcome.top;
  for await (const batch of spansOf(cutting, false)) {
    end = batch.settled;
    if (plan.inserts && outcome.startMatch) break;
  }
  if (!outcome.matched) return;
  const { startMatch, endMatch } = outcome;
  const inside = endMatch?.start ?? end;
  if (plan.start && plan.end && startMatch && startMatch.end < inside) {
    const again = await searchDown(scanner, plan.start.selector, startMatch.end, inside, 1);
    const numberOf = async ({ start }: Span): Promise<number> =>
      (await scanner.lines.count(scanner.text.start, start)) + 1;
    if (again) throw lostMarker(cutting, await numberOf(startMatch), await numberOf(again));
  }
  const start = (plan.start?.keepsUnit ? startMatch?.start : startMatch?.end) ?? outcome.top;
  yield { start, end: plan.inserts ? start : end };
}
