import { ftruncateSync } from 'node:fs';
import { syncFile } from '../../system/files';
import type { Change, Method } from './change';
import { requireNoWriterHarmed } from './choose';
import { keepingMetadata } from './metadata';

/** Cuts the file off at `length`. That is one step for the file system, so it happens whole or not at all. */
export async function truncate(change: Change, length: number): Promise<Method> {
  const { target, task } = change;
  await change.prepare();
  task.throwIfAborted();
  requireNoWriterHarmed(target, change.mode);
  await target.writing(async (fd) => {
    await keepingMetadata(change, fd, async () => {
      target.requireUnchanged();
      ftruncateSync(fd, length);
      change.committed();
    });
    await syncFile(fd);
  });
  return 'truncate';
}
