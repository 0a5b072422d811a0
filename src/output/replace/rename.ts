/**
 * Builds the new file beside the old one and renames it into place. Until the rename the old file is
 * untouched; by then the new one is complete, has its metadata and is on the disk.
 */
import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { explain, failedWith } from '../../system/errno';
import { isSameFile, syncFile, syncFolder } from '../../system/files';
import { openPastLease } from '../../system/lease';
import { IS_LINUX } from '../../system/platform';
import { copyFrom } from '../../system/reading';
import { Task } from '../../system/task';
import { createTempFile, requireRenamesIn, type TempFile } from '../../system/temp-file';
import { fileSink } from '../sinks';
import type { Change, Method } from './change';
import { requireNoWriterHarmed } from './choose';
import { applyMetadata, readMetadata } from './metadata';
import { overwrite } from './overwrite';

/** The errors that say a rename is not possible here, as against a disk that is full or failing. */
const NOT_POSSIBLE = ['EPERM', 'EACCES', 'ENOTSUP', 'EINVAL', 'EBUSY', 'EXDEV', 'EROFS'];
const NEW_FILE_MODE = 0o666;

export async function rename(change: Change): Promise<Method> {
  const { target } = change;
  if (change.mode === 'rename') requireRenamesIn(target.folder);
  const temp = createTempFile(target.folder);
  try {
    if (!(await change.produce(fileSink(target.name, temp.fd, change.hasHoles)))) return 'none';
    const metadata = readMetadata(target.fd);
    if (!attempt(change, 'keep its owner, mode and attributes', () => applyMetadata(temp.fd, metadata))) {
      return await overwriteFrom(temp, change);
    }
    const moveIn = (): boolean => {
      requireNoWriterHarmed(target, change.mode);
      target.requireUnchanged();
      return attempt(change, 'rename over it', () => target.replaceWith(temp));
    };
    if (!(await commit(temp, change, moveIn))) return await overwriteFrom(temp, change);
    await carryOver(change, temp);
    if (!metadata.attributes) tellOfAttributes(change);
    return 'rename';
  } finally {
    temp.dispose();
  }
}

/**
 * The same for a path where there is no file yet, and so nothing to keep.
 * @param isExclusive Fail with EEXIST if a file has appeared there meanwhile, rather than replace it.
 */
export async function create(
  name: string,
  path: string,
  change: Omit<Change, 'target'>,
  isExclusive = false,
): Promise<Method> {
  requireRenamesIn(dirname(path));
  const temp = createTempFile(dirname(path), NEW_FILE_MODE);
  try {
    if (!(await change.produce(fileSink(name, temp.fd, change.hasHoles)))) return 'none';
    await commit(temp, change, () => {
      if (isExclusive) temp.linkTo(path);
      else temp.renameTo(path);
      return true;
    });
    return 'rename';
  } finally {
    temp.dispose();
  }
}

/** @param moveIn Renames the file into place, or returns false if that is not possible here. */
async function commit(
  temp: TempFile,
  change: Omit<Change, 'target'>,
  moveIn: () => boolean,
): Promise<boolean> {
  await syncFile(temp.fd);
  await change.prepare();
  change.task.throwIfAborted();
  if (!moveIn()) return false;
  change.committed();
  await syncFolder(dirname(temp.path));
  return true;
}

/** On Linux, installing koffi ends this warning. Elsewhere nothing does, and it would fill cron's mail. */
function tellOfAttributes({ target: { name }, task: { observer } }: Change): void {
  const problem = 'ACLs and extended attributes could not be checked';
  if (IS_LINUX) observer.warn?.(name, `${problem}; that takes Linux and the package koffi`);
  else observer.hint?.(name, `${problem}; for a file that has any, use --write=overwrite, which keeps them`);
}

/** Returns false if the step is not possible here and `overwrite` may take over. */
function attempt({ target, mode }: Change, doing: string, step: () => void): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (mode === 'auto' && failedWith(error, ...NOT_POSSIBLE)) return false;
    throw explain(error, 'WRITE', target.name, doing);
  }
}

function overwriteFrom(temp: TempFile, change: Change): Promise<Method> {
  const staged = { name: change.target.name, fd: temp.fd };
  const produce: Change['produce'] = async (sink) => {
    await copyFrom(staged, 0, Infinity, sink, change.task);
    return true;
  };
  return overwrite({ ...change, produce });
}

/** A process that opened the file just before the rename has appended to the old one. */
async function carryOver({ target }: Change, temp: TempFile): Promise<void> {
  if (!target.hasLateLines()) return;
  const flags = constants.O_WRONLY | constants.O_APPEND | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  const fd = await openPastLease(() => openSync(target.path, flags), new Task(undefined));
  try {
    if (!isSameFile(fstatSync(fd, { bigint: true }), fstatSync(temp.fd, { bigint: true }))) return;
    await copyFrom(target, target.size, target.currentSize(), fileSink(target.name, fd));
    await syncFile(fd);
  } finally {
    closeSync(fd);
  }
}
