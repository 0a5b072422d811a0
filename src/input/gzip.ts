import { createGunzip } from 'node:zlib';
import { AllorError } from '../errors';
import type { Task } from '../system/task';
import { BLOCK_BYTES } from './block';
import type { Feed } from './feed';
import { iterableFeed } from './feeds';
import type { Source } from './source';

/** The text inside a gzip input of one or more members. Zeros may follow them, as on a tape. */
export function gunzipFeed(name: string, packed: Source, task: Task): Feed {
  const gunzip = createGunzip({ chunkSize: BLOCK_BYTES });
  const damaged = (problem: string, cause?: unknown): AllorError =>
    new AllorError('FORMAT', name, `the gzip data is damaged (${problem}); see what gzip -t says`, cause);

  const pump = async (): Promise<void> => {
    const chunk = Buffer.allocUnsafeSlow(BLOCK_BYTES / 4);
    for (let offset = 0; !gunzip.destroyed; ) {
      const count = await packed.read(chunk, offset);
      if (count === 0) return void gunzip.end();
      await new Promise((resolve) => gunzip.write(chunk.subarray(0, count), resolve));
      offset += count;
      // zlib stops without a word at a NUL after a member, and must not be given what follows.
      if (gunzip.bytesWritten < offset) return;
      packed.release(offset);
    }
  };
  pump().catch((error) => gunzip.destroy(error));

  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* gunzip;
    } catch (error) {
      throw error instanceof AllorError ? error : damaged((error as Error).message, error);
    }
    if (!(await hasOnlyZeros(packed, gunzip.bytesWritten, task)))
      throw damaged('there is data after the last member');
  }
  const { read } = iterableFeed(name, chunks(), task);
  return { read, close: () => void gunzip.destroy() };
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
