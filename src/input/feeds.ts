/** Feeds from devices and streams. Neither blocks the event loop, or the exit, while it waits. */
import { readSync } from 'node:fs';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import type { Task } from '../system/task';
import type { Feed } from './feed';

const DEVICE_POLL_MS = 10;
const GROWTH_POLL_MS = 50;
const CHUNK_BYTES = 1 << 18;

/** A device, or a file whose size says nothing, as in /proc. */
export function deviceReader(name: string, fd: number, task: Task): Feed['read'] {
  return async (target) => {
    for (;;) {
      try {
        const count = unless(['EAGAIN'], () => readSync(fd, target));
        if (count !== undefined) return count;
      } catch (error) {
        throw explain(error, 'READ', name);
      }
      await task.sleep(DEVICE_POLL_MS);
    }
  };
}

/** A file that can only be read on from its descriptor's offset. At its end, this waits for it to grow. */
export async function* growingFile(fd: number, task: Task): AsyncIterable<Uint8Array> {
  // Whoever takes a chunk has copied it before asking for the next.
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    const count = readSync(fd, chunk);
    if (count > 0) yield chunk.subarray(0, count);
    else await task.sleep(GROWTH_POLL_MS);
  }
}

export function iterableFeed(name: string, chunks: AsyncIterable<Uint8Array | string>, task: Task): Feed {
  const iterator = chunks[Symbol.asyncIterator]();
  let pending: Uint8Array = new Uint8Array();
  const read = async (target: Buffer): Promise<number> => {
    while (pending.length === 0) {
      const next = await task.race(iterator.next()).catch((error) => {
        throw explain(error, 'READ', name);
      });
      if (next.done) return 0;
      pending = typeof next.value === 'string' ? Buffer.from(next.value) : next.value;
      if (!(pending instanceof Uint8Array))
        throw new AllorError('READ', name, 'it yields neither bytes nor text');
    }
    const count = Math.min(pending.length, target.length);
    target.set(pending.subarray(0, count));
    pending = pending.subarray(count);
    return count;
  };
  // Whatever the stream does on being let go no longer bears on the result.
  return { read, close: () => void iterator.return?.().catch(() => {}) };
}
