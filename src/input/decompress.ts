import { AllorError } from '../errors';
import type { Task } from '../system/task';
import { BLOCK_BYTES } from './block';
import { decompressor, writeTo } from './codecs';
import type { Compression } from './compression';
import type { Feed } from './feed';
import { iterableFeed } from './feeds';
import type { Source } from './source';

/**
 * The text inside a compressed input of one or more members. The feed ends only once the input is known to be
 * whole. Zeros may follow gzip, as on a tape.
 */
export function decompressingFeed(compression: Compression, name: string, packed: Source, task: Task): Feed {
  const stream = decompressor(compression, name, task);
  const damaged = (problem: string, cause?: unknown): AllorError =>
    new AllorError(
      'FORMAT',
      name,
      `the ${compression.name} data is damaged (${problem}); see what ${compression.name} -t says`,
      cause,
    );

  // The error is thrown by the next read, if there is one.
  stream.on('error', () => {});
  const pump = async (): Promise<void> => {
    const chunk = Buffer.allocUnsafeSlow(BLOCK_BYTES / 4);
    for (let offset = 0; !stream.destroyed; ) {
      const count = await packed.read(chunk, offset);
      if (count === 0) return void stream.end();
      await writeTo(stream, chunk.subarray(0, count));
      offset += count;
      // zlib stops without a word at a NUL after a member, and must not be given what follows.
      if (stream.bytesWritten < offset) return;
      packed.release(offset);
    }
  };
  pump().catch((error) => stream.destroy(error));

  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* stream;
    } catch (error) {
      throw error instanceof AllorError ? error : damaged((error as Error).message, error);
    }
    if (!(await hasOnlyZeros(packed, stream.bytesWritten, task)))
      throw damaged('there is data after the last member');
  }
  const { read } = iterableFeed(name, chunks(), task);
  return { read, close: () => void stream.destroy() };
}

async function hasOnlyZeros(source: Source, from: number, task: Task): Promise<boolean> {
  if (source.seenSize <= from) return true;
  const chunk = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  const zeros = Buffer.alloc(BLOCK_BYTES);
  for (let offset = from; ; ) {
    const count = await source.read(chunk, offset);
    if (count === 0) return true;
    if (chunk.compare(zeros, 0, count, 0, count) !== 0) return false;
    offset += count;
    source.release(offset);
    await task.breathe();
  }
}
