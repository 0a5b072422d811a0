/**
 * The signs that a file is in a legacy code page, such as Latin-1, while allor reads it as UTF-8. Such a file has
 * bytes above 127, and none of them form a valid UTF-8 character. One stray byte in UTF-8 is no such sign.
 */
import { isAscii } from 'node:buffer';
import { BLOCK_BYTES } from '../../input/block';
import { piecesOf } from '../../input/content';
import { encodingNamed, UTF8 } from '../../input/encodings';
import { Format } from '../../input/format';
import { lineTestOf } from '../../options/plan';
import { listOf } from '../../options/values';
import type { Pattern } from '../../pattern/parse';
import { type Span, selectAll } from '../../scan/scanner';
import { type Case, lineOf, type Request } from './case';

type Kind = 'ascii' | 'utf-8' | 'legacy';

const REMEDY = 'name its code page, as in --encoding windows-1252';
/** The bytes of one character past ASCII, as Latin-1 text. */
const UTF8_CHARACTER =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/;

/** Two rows ask this of the same file. */
const partsInDoubt = new WeakMap<Case, Promise<Span | undefined>>();

/** Neither the user nor a byte-order mark has said what the file's encoding is. */
export function mayBeLegacy({ job: { reading }, text: { format } }: Request): boolean {
  return reading.detect && !reading.encoding && format.encoding === UTF8 && format.mark.length === 0;
}

/** Whether a pattern or a test has a character that a legacy code page stores in another way than UTF-8. */
export function seeksText({ job, options }: Request): boolean {
  return (
    job.patterns.all.some(hasCharacters) || listOf(options.where).some((test) => /\P{ASCII}/u.test(test))
  );
}

/** A line that a pattern would match if the file were read as windows-1252. */
export async function hiddenMatch(edit: Case): Promise<string | undefined> {
  const { job, options, text, cutting } = edit;
  const part = await partInDoubt(edit);
  if (!part) return undefined;
  const { lineEnd, crlf } = text.format;
  const asLegacy = edit.readAs(new Format(encodingNamed('windows-1252'), lineEnd[0], crlf));
  for (const pattern of job.patterns.all.filter(hasCharacters)) {
    const selector = { all: [lineTestOf(pattern, options)], none: [] };
    for (let offset = part.start; offset < part.end; ) {
      const step = await asLegacy.select(selector, offset, part.end);
      if (!step) break;
      const starts = startsOf(step.bounds);
      const stretch = { start: offset, end: step.offset };
      const seen = new Set(
        starts.length > 0 ? startsOf(await selectAll(cutting.scanner.lines, selector, stretch)) : [],
      );
      const start = starts.find((each) => !seen.has(each));
      if (start !== undefined)
        return `it is not UTF-8, and line ${await lineOf(edit, { start })} would match as windows-1252, so nothing was changed; ${REMEDY}`;
      offset = step.offset;
    }
  }
  return undefined;
}

export async function unreadableText(edit: Case): Promise<string | undefined> {
  const part = await partInDoubt(edit);
  if (!part) return undefined;
  const line = await firstLineBeyondAscii(edit, [part]);
  return `line ${line} is not UTF-8, so a pattern that is not ASCII may miss its lines; ${REMEDY}`;
}

export async function twoEncodings(edit: Case): Promise<string | undefined> {
  const { text, outcome } = edit;
  // Content that is in a code page itself goes in as it is.
  if (!outcome.edit?.changes || (await kindOf(piecesOf(outcome.edit.content))) !== 'utf-8') return undefined;
  if ((await kindOf(text.blocks())) !== 'legacy') return undefined;
  for await (const { ranges } of edit.replay()) {
    const line = await firstLineBeyondAscii(edit, ranges);
    if (line !== undefined)
      return `line ${line} is not UTF-8 and the new content is, so the file would hold two encodings; ${REMEDY}`;
  }
  return undefined;
}

/** A pattern with bytes that are not UTF-8 was typed in the file's code page, and matches those bytes. */
function hasCharacters({ isAscii: isPlain, recipe }: Pattern): boolean {
  return !isPlain && !recipe.sources.some((source) => /\p{Cs}/u.test(String(source)));
}

/** The part of the file that the cut had to search, if that shows a legacy code page. */
function partInDoubt(edit: Case): Promise<Span | undefined> {
  const judge = async (): Promise<Span | undefined> => {
    const part = await searchedPart(edit);
    return (await kindOf(edit.text.blocks(part.start, part.end))) === 'legacy' ? part : undefined;
  };
  if (!partsInDoubt.has(edit)) partsInDoubt.set(edit, judge());
  return partsInDoubt.get(edit) as Promise<Span | undefined>;
}

/** A search for a start or an end stops at its match. It has read a block around that, and so does this. */
async function searchedPart({ cutting: { scanner, plan }, outcome, text }: Case): Promise<Span> {
  const size = await text.source.size();
  const { startMatch, endMatch, origin, matched } = outcome;
  const last = plan.end ? endMatch : startMatch;
  const isFromBottom = [plan.start, plan.end].some((anchor) => anchor && anchor.nth < 0);
  const stopped = matched && !plan.each && !plan.filter && !isFromBottom ? last?.end : undefined;
  const lineAfter = async (offset: number): Promise<number> =>
    offset <= text.start
      ? text.start
      : offset >= size
        ? size
        : scanner.lines.endOfUnit(text.start, offset, size);
  return {
    start: await lineAfter(matched ? origin - BLOCK_BYTES : 0),
    end: await lineAfter((stopped ?? size) + BLOCK_BYTES),
  };
}

async function kindOf(blocks: AsyncIterable<Buffer>): Promise<Kind> {
  let kind: Kind = 'ascii';
  // A character may lie across two blocks.
  let carried = '';
  for await (const bytes of blocks) {
    const text = isAscii(bytes) ? '' : carried + bytes.toString('latin1');
    if (UTF8_CHARACTER.test(text)) return 'utf-8';
    if (text) kind = 'legacy';
    carried = text.slice(-3);
  }
  return kind;
}

async function firstLineBeyondAscii(edit: Case, stretches: readonly Span[]): Promise<number | undefined> {
  const { text } = edit;
  for (const { start, end } of stretches) {
    for (let lines = await text.linesAt(start, end); lines; lines = await text.linesAt(lines.end, end)) {
      const bytes = text.arena.bytes.subarray(lines.from, lines.to);
      if (isAscii(bytes)) continue;
      const at =
        bytes.lastIndexOf(
          text.format.eol,
          bytes.findIndex((byte) => byte > 0x7f),
        ) + 1;
      return lineOf(edit, { start: lines.block.offsetOf(lines.from + at) });
    }
  }
  return undefined;
}

function startsOf(bounds: readonly number[]): number[] {
  return bounds.filter((_, index) => index % 2 === 0);
}
