import { closeSync, fstatSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { AllorError } from '../../errors';
import { BLOCK_BYTES } from '../../input/block';
import { gunzipFeed } from '../../input/gzip';
import { FileSource } from '../../input/source';
import { reasonOf } from '../../system/errno';
import { writeAll } from '../../system/files';
import type { Task } from '../../system/task';
import { createTempFile } from '../../system/temp-file';

/** As `Host.decompress`. The temporary file has no name, so nothing is left of it once it is closed. */
export async function decompress(path: string, packedFd: number, task: Task): Promise<number | undefined> {
  const { size } = fstatSync(packedFd);
  if (size === 0) return undefined;
  const feed = gunzipFeed(path, new FileSource(path, packedFd, 0, size), task);
  const block = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  let fd: number | undefined;
  try {
    fd = createTempFile(tmpdir()).unlink();
    for (let count = await feed.read(block); count > 0; count = await feed.read(block))
      writeAll(fd, block.subarray(0, count), null);
    return fd;
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    task.throwIfAborted();
    if (error instanceof AllorError) return undefined;
    const problem = `cannot inflate it in ${tmpdir()}: ${reasonOf(error)}`;
    throw new AllorError('WRITE', path, `${problem}; set TMPDIR to a folder with room`, error);
  } finally {
    feed.close();
  }
}
