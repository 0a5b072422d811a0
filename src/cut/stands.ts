/** Whether new content is in the input already, so that the edit has nothing to do. */
import { BLOCK_BYTES } from '../input/block';
import { type Content, holdContent, type Insertion, piecesOf, plainLines } from '../input/content';
import type { Text } from '../input/text';
import type { LineScanner } from '../scan/line-scanner';
import { type Span, skipDown } from '../scan/scanner';

/** Whether a range has exactly the bytes of `content`. */
export async function holds(text: Text, { start, end }: Span, content: Insertion): Promise<boolean> {
  return end - start === content.size && hasAt(start, content, (from, to) => text.bytesAt(from, to));
}

/**
 * Whether the lines of `wanted` begin at `place`, end there, or lie across it. For content of N lines, that is
 * anywhere in the N lines above and the N lines below. Line ends are not compared.
 */
export async function standsAt(scanner: LineScanner, place: number, wanted: Content): Promise<boolean> {
  const { text } = scanner;
  const { eol } = text.format;
  let lineCount = 0;
  for await (const piece of piecesOf(wanted))
    for (let at = piece.indexOf(eol); at >= 0; at = piece.indexOf(eol, at + 1)) lineCount++;
  const start = (await scanner.skipUp(text.start, place, lineCount)).offset;
  const end = (await skipDown(scanner, place, Infinity, lineCount)).offset;
  const nearby = await holdContent(text.name, plainLines(text, text.blocks(start, end)), text.task);
  try {
    return await hasLines(nearby, wanted, eol);
  } finally {
    nearby.source.close();
  }
}

/** Whether `wanted` occurs in `nearby` at the start of a line. Its first block finds the places to compare. */
async function hasLines(nearby: Content, wanted: Content, eol: number): Promise<boolean> {
  const read = async (from: number, to: number): Promise<Buffer> => {
    const bytes = Buffer.allocUnsafe(Math.min(to, nearby.size) - from);
    for (let done = 0; done < bytes.length; )
      done += await nearby.source.read(bytes.subarray(done), from + done);
    return bytes;
  };
  if (await hasAt(0, wanted, read)) return true;
  const needle = Buffer.concat([Buffer.of(eol), wanted.head]);
  for (let offset = 0; offset + wanted.size < nearby.size; offset += BLOCK_BYTES) {
    const bytes = await read(offset, offset + BLOCK_BYTES + needle.length - 1);
    for (let at = bytes.indexOf(needle); at >= 0; at = bytes.indexOf(needle, at + 1))
      if (await hasAt(offset + at + 1, wanted, read)) return true;
  }
  return false;
}

/** @param read Gives at least the first byte of a stretch, or nothing at the end. */
async function hasAt(
  start: number,
  content: Insertion,
  read: (from: number, to: number) => Promise<Buffer>,
): Promise<boolean> {
  let offset = start;
  for await (const piece of piecesOf(content)) {
    for (let done = 0; done < piece.length; ) {
      const bytes = await read(offset, offset + piece.length - done);
      if (bytes.length === 0 || !bytes.equals(piece.subarray(done, done + bytes.length))) return false;
      done += bytes.length;
      offset += bytes.length;
    }
  }
  return true;
}
