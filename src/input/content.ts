/** Text that goes into a result without being part of the input. It is held as a stream is, so it may be large. */
import { isUtf8 } from 'node:buffer';
import { AllorError } from '../errors';
import type { Task } from '../system/task';
import { BLOCK_BYTES } from './block';
import { UTF8 } from './encodings';
import { iterableFeed } from './feeds';
import { CR, type Format } from './format';
import type { Source } from './source';
import { Spool } from './spool';
import type { Text } from './text';

/** Bytes in the form of the input that they go into. */
export interface Insertion {
  readonly size: number;
  /** The first of them, which for a short text are all. The rest are in `source`. */
  readonly head: Buffer;
  readonly source?: Source;
  /** The same as a terminal needs it, where that differs. */
  readonly decoded?: Insertion;
}

export interface Content extends Insertion {
  readonly source: Source;
}

export async function holdContent(name: string, chunks: AsyncIterable<Buffer>, task: Task): Promise<Content> {
  const source = new Spool(name, iterableFeed(name, chunks, task), task);
  try {
    const size = await source.size();
    const head = Buffer.allocUnsafe(Math.min(size, BLOCK_BYTES));
    return { size, source, head: head.subarray(0, size && (await source.read(head, 0))) };
  } catch (error) {
    source.close();
    throw error;
  }
}

export function smallContent(format: Format, text: string): Insertion {
  const head = format.encode(text);
  return { size: head.length, head, decoded: { size: 1, head: Buffer.of(format.eol) } };
}

/** Each piece is valid until the next. */
export async function* piecesOf({ size, head, source }: Insertion): AsyncGenerator<Buffer> {
  yield head;
  const piece = Buffer.allocUnsafe(Math.min(size - head.length, BLOCK_BYTES));
  for (let offset = head.length; source && offset < size; ) {
    const count = await source.read(piece, offset);
    yield piece.subarray(0, count);
    offset += count;
  }
}

/** Blocks of a text, with each line ending in the format's `eol` alone. */
export async function* plainLines(text: Text, blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const bytes of blocks) {
    const hasCrlf = text.format.crlf && bytes.includes(CR);
    yield hasCrlf ? Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1') : bytes;
  }
}

/** Plain lines as the input `name` stores its own. */
export async function* storedLines(
  plain: Text,
  name: string,
  format: Format,
  lineEnd: string,
): AsyncGenerator<Buffer> {
  const { encoding } = format;
  const eol = String.fromCharCode(format.eol);
  for await (const bytes of plain.blocks()) {
    if (encoding === UTF8) {
      yield Buffer.from(bytes.toString('latin1').replaceAll(eol, lineEnd), 'latin1');
      continue;
    }
    if (!isUtf8(bytes))
      throw new AllorError(
        'FORMAT',
        plain.name,
        `it is not UTF-8, so it cannot be turned into ${encoding.name}`,
      );
    const text = bytes.toString().replaceAll(eol, lineEnd);
    const encode = encoding.fromText ?? ((each: string): Buffer => format.encode(each));
    const stored = encode(text);
    const lacking = stored ? undefined : [...text].find((character) => !encode(character));
    if (!stored)
      throw new AllorError(
        'FORMAT',
        name,
        `its encoding, ${encoding.name}, lacks the '${lacking}' of the new content`,
      );
    yield stored;
  }
}
