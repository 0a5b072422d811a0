/**
 * Rewrites the file's own inode, for when a rename would fail or change what the file is. That cannot be
 * atomic, so the new content is first synced to a spare copy, with a note that lets `--recover` finish.
 */
import { fstatSync, ftruncateSync } from 'node:fs';
import { AllorError } from '../../errors';
import { reasonOf, unless } from '../../system/errno';
import { syncFile } from '../../system/files';
import { loadNative } from '../../system/native';
import { copyFrom } from '../../system/reading';
import type { TempFile } from '../../system/temp-file';
import { fileSink } from '../sinks';
import type { Change, Method } from './change';
import { requireNoWriterHarmed } from './choose';
import { keepingMetadata } from './metadata';
import { removeNote, saveNote } from './note';
import { chooseNotePath, createSpare, tidyPrivateFolder } from './note-places';
import { Rewrite } from './rewrite';

export async function overwrite(change: Change): Promise<Method> {
  const { target, task } = change;
  const notePath = chooseNotePath(target);
  let spare: TempFile | undefined;
  try {
    spare = createSpare(target, notePath);
    const sink = fileSink(target.name, spare.fd);
    if (!(await change.produce(sink))) return 'none';
    await change.prepare();
    await requireStillValid(change);
    const oldSize = await copyFrom(target, target.size, target.currentSize(), sink, task);
    await syncFile(spare.fd);
    await commit(change, spare, notePath, oldSize);
    return 'overwrite';
  } finally {
    spare?.dispose();
    tidyPrivateFolder(target, notePath);
  }
}

async function commit(change: Change, spare: TempFile, notePath: string, oldSize: number): Promise<void> {
  const { target } = change;
  const newSize = fstatSync(spare.fd).size;
  await saveNote(target, notePath, spare.path, oldSize, newSize);
  let isTorn = false;
  const rewrite = async (fd: number): Promise<void> => {
    // Content that grows would run into lines that are being appended.
    if (newSize > oldSize && target.currentSize() > oldSize) target.requireUnchanged();
    fillHoles(change, fd, newSize);
    spare.keep();
    const work = new Rewrite(target, fd, { name: spare.path, fd: spare.fd }, newSize, oldSize);
    try {
      // Half a file is the worst outcome, so one failure is not yet the end.
      await work.run().catch((error) => (work.touched ? work.run() : Promise.reject(error)));
    } catch (error) {
      // It counts as torn until any growth has been taken off again, which can fail too.
      isTorn = true;
      if (work.touched) throw halfDone(change, error);
      if (newSize > oldSize) ftruncateSync(fd, oldSize);
      isTorn = false;
      throw error;
    }
    change.committed();
  };
  try {
    requireNoWriterHarmed(target, change.mode);
    await requireStillValid(change);
    await target.writing((fd) => keepingMetadata(change, fd, () => rewrite(fd)));
  } finally {
    if (!isTorn) await removeNote(target, notePath, spare.path);
  }
}

/** Lines may be appended meanwhile only if the user asked for this method. */
async function requireStillValid({ target, task, mode }: Change): Promise<void> {
  task.throwIfAborted();
  if (mode === 'overwrite') await target.requireAtMostGrown(task);
  else target.requireUnchanged();
}

/** Writing into the holes of a sparse file takes space, and running out half-way would tear it. */
function fillHoles({ target: { stats } }: Change, fd: number, length: number): void {
  if (length > 0 && stats.blocks * 512n < stats.size)
    unless(['ENOTSUP'], () => loadNative()?.allocate(fd, length));
}

function halfDone(change: Change, cause: unknown): AllorError {
  change.committed();
  const { name } = change.target;
  const problem = `the rewrite failed half-way (${reasonOf(cause)}), but the new content is safe`;
  return new AllorError('RECOVERY', name, `${problem}; finish with: allor --recover ${name}`, cause);
}
