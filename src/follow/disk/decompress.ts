import { closeSync, fstatSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { AllorError } from '../../errors';
import { BLOCK_BYTES } from '../../input/block';
import { compressionOf, MAGIC_BYTES } from '../../input/compression';
import { decompressingFeed } from '../../input/decompress';
import { FileSource } from '../../input/source';
import { reasonOf } from '../../system/errno';
import { writeAll } from '../../system/files';
import { bytesAt } from '../../system/reading';
import type { Task } from '../../system/task';
import { createTempFile } from '../../system/temp-file';

/** As `Host.decompress`. The temporary file has no name, so nothing is left of it once it is closed. */
export async function decompress(path: string, packedFd: number, task: Task): Promise<number | undefined> {
  // The content decides, since logrotate names its files .gz unless it is told another suffix too.
  const compression = compressionOf(bytesAt(path, packedFd, 0, MAGIC_BYTES));
  if (!compression) return undefined;
  const packed = new FileSource(path, packedFd, 0, fstatSync(packedFd).size);
  const feed = decompressingFeed(compression, path, packed, task);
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
    if (error instanceof AllorError && ['FORMAT', 'CHANGED'].includes(error.code)) return undefined;
    if (error instanceof AllorError) throw error;
    const problem = `cannot decompress it in ${tmpdir()}: ${reasonOf(error)}`;
    throw new AllorError('WRITE', path, `${problem}; set TMPDIR to a folder with room`, error);
  } finally {
    feed.close();
  }
}
