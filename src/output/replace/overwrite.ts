/**
 * Rewrites the file's own inode, for when a rename would fail or change what the file is. That cannot be
 * atomic, so the new content is first synced to a spare copy, with a note that lets `--recover` finish.
 */
import { fstatSync, ftruncateSync, lstatSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { AllorError } from '../../errors';
import { bytesAt } from '../../input/source';
import { failedWith, reasonOf, unless } from '../../system/errno';
import { syncFile, syncFolder } from '../../system/files';
import { loadNative } from '../../system/native';
import { saveRecord } from '../../system/records';
import { createTempFile, type TempFile } from '../../system/temp-file';
import { fileSink } from '../sinks';
import { type Change, copyFrom, type Method } from './change';
import { isWritable, requireNoWriterHarmed } from './choose';
import { keepingMetadata } from './metadata';
import {
  makePrivateFolder,
  NOTE_FORMAT,
  NOTE_VERSION,
  type Note,
  noteBeside,
  notePrivate,
  tidyFolderOf,
} from './note';
import { Rewrite } from './rewrite';
import type { Target } from './target';

const OLD_END_BYTES = 1024;

export async function overwrite(change: Change): Promise<Method> {
  const { target } = change;
  const nameIsFree = !lstatSync(noteBeside(target), { throwIfNoEntry: false });
  const notePath = nameIsFree && isWritable(target.folder) ? noteBeside(target) : notePrivate(target);
  let spare: TempFile | undefined;
  try {
    spare = createSpare(target, notePath);
    if (!(await change.produce(fileSink(target.name, spare.fd)))) return 'none';
    await change.prepare();
    await commit(change, spare, notePath);
    return 'overwrite';
  } finally {
    spare?.dispose();
    tidyFolderOf(target, notePath);
  }
}

function createSpare(target: Target, notePath: string): TempFile {
  if (notePath === noteBeside(target)) return createTempFile(target.folder);
  for (let triesLeft = 3; ; triesLeft--) {
    try {
      return createTempFile(makePrivateFolder(target));
    } catch (error) {
      // Another run may have tidied the folder away in between.
      if (triesLeft === 0 || !failedWith(error, 'ENOENT')) throw error;
    }
  }
}

async function commit(change: Change, spare: TempFile, notePath: string): Promise<void> {
  const { target, task, mode } = change;
  const check = async (): Promise<void> => {
    task.throwIfAborted();
    if (mode === 'overwrite') await target.requireAtMostGrown(task);
    else target.requireUnchanged();
  };
  await check();
  const oldSize = await copyFrom(
    target,
    target.size,
    target.currentSize(),
    fileSink(target.name, spare.fd),
    task,
  );
  await syncFile(spare.fd);
  const newSize = fstatSync(spare.fd).size;
  const endBytes = Math.min(oldSize, OLD_END_BYTES);
  const oldEnd = bytesAt(target.name, target.fd, oldSize - endBytes, endBytes).toString('base64');
  const note: Note = {
    format: NOTE_FORMAT,
    version: NOTE_VERSION,
    file: target.path,
    spare: basename(spare.path),
    oldSize,
    newSize,
    oldEnd,
  };

  let keepsNote = false;
  try {
    await saveRecord(notePath, note, { mode: 0o600, exclusive: true }).catch((error) => {
      keepsNote = failedWith(error, 'EEXIST');
      throw keepsNote
        ? new AllorError('IN_USE', target.name, 'another run is rewriting it; run again', error)
        : error;
    });
    if (dirname(notePath) !== target.folder) await syncFolder(dirname(dirname(notePath)));
    requireNoWriterHarmed(target, mode);
    await check();
    await target.writing(async (fd) => {
      if (newSize > oldSize && target.currentSize() > oldSize) target.requireUnchanged();
      fillHoles(target, fd, newSize);
      spare.keep();
      const rewrite = new Rewrite(target, fd, { name: spare.path, fd: spare.fd }, newSize, oldSize);
      await keepingMetadata(change, fd, async () => {
        try {
          // Half a file is the worst outcome, so one failure is not yet the end.
          await rewrite.run().catch((error) => (rewrite.touched ? rewrite.run() : Promise.reject(error)));
        } catch (error) {
          keepsNote = true;
          if (rewrite.touched) throw halfDone(change, error);
          if (newSize > oldSize) ftruncateSync(fd, oldSize);
          keepsNote = false;
          throw error;
        }
        change.committed();
      });
    });
  } finally {
    if (!keepsNote) await removeNote(notePath, spare.path);
  }
}

/** The note goes first, and for good: after a power cut it must not come back to an older copy. */
export async function removeNote(notePath: string, sparePath: string): Promise<void> {
  rmSync(notePath, { force: true });
  rmSync(sparePath, { force: true });
  await syncFolder(dirname(notePath));
}

/** Writing into the holes of a sparse file takes space, and running out half-way would tear it. */
function fillHoles({ stats }: Target, fd: number, length: number): void {
  if (length > 0 && stats.blocks * 512n < stats.size)
    unless(['ENOTSUP'], () => loadNative()?.allocate(fd, length));
}

function halfDone(change: Change, cause: unknown): AllorError {
  change.committed();
  const { name } = change.target;
  const problem = `the rewrite failed half-way (${reasonOf(cause)}), but the new content is safe`;
  return new AllorError('RECOVERY', name, `${problem}; finish with: allor --recover ${name}`, cause);
}
