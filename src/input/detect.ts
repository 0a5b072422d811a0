import type { Task } from '../system/task';
import { BLOCK_BYTES } from './block';
import { type Compression, compressionOf } from './compression';
import { CR, Format } from './format';
import { PendingSource } from './pending-source';
import { isEnough, type Reading, SAMPLE_BYTES, sniff } from './sniff';
import type { Source } from './source';
import { Spool } from './spool';
import { MAX_LINE_BYTES, type TextSetup } from './text';

export interface Detected extends TextSetup {
  /** Set if the source is the text inside a compressed input. */
  readonly compression?: Compression;
}

/**
 * Looks at an input once, so that nothing after it has to know of compression or encodings. The caller
 * closes the source that comes back as well as the one that it gave.
 * @param mayEndInCr False for an input whose end is not waited for.
 */
export async function detect(
  name: string,
  given: Source,
  reading: Reading,
  mayEndInCr: boolean,
  task: Task,
): Promise<Detected> {
  const stored = given instanceof PendingSource ? await given.opened() : given;
  if (!reading.detect)
    return { name, source: stored, format: sniff(Buffer.alloc(0), reading, name), start: 0 };
  let head = await readHead(stored, reading);
  const compression = compressionOf(head);
  const source = compression
    ? new Spool(name, (await import('./decompress')).decompressingFeed(compression, name, stored, task), task)
    : stored;
  try {
    if (compression) head = await readHead(source, reading);
    let format = sniff(head, reading, name);
    if (mayEndInCr && !reading.nullData && format.firstLineEnd(head) === 0)
      format = await tryCr(source, format, task);
    return { name, source, format, start: format.mark.length, compression };
  } catch (error) {
    if (compression) source.close();
    throw error;
  }
}

async function readHead(source: Source, reading: Reading): Promise<Buffer> {
  const head = Buffer.allocUnsafe(SAMPLE_BYTES);
  let length = 0;
  while (!isEnough(head.subarray(0, length), reading)) {
    const count = await source.read(head.subarray(length), length);
    if (count === 0) break;
    length += count;
  }
  return head.subarray(0, length);
}

/** Lines end in CR if the input has some, and no LF at all. */
async function tryCr(source: Source, withLf: Format, task: Task): Promise<Format> {
  const withCr = new Format(withLf.encoding, CR, false, withLf.mark);
  const chunk = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, source.knownSize ?? Infinity) + 1);
  let sawCr = false;
  // Half of a UTF-16 unit is left at the front of the chunk for the next read to complete.
  for (let offset = 0, half = 0; sawCr || offset <= MAX_LINE_BYTES; ) {
    const count = await source.read(chunk.subarray(half), offset);
    if (count === 0) break;
    const stored = chunk.subarray(0, half + count);
    if (withLf.firstLineEnd(stored) > 0) return withLf;
    sawCr ||= withCr.firstLineEnd(stored) > 0;
    offset += count;
    half = stored.length % withLf.encoding.unitBytes;
    chunk[0] = stored[stored.length - 1];
    await task.breathe();
  }
  return sawCr ? withCr : withLf;
}
