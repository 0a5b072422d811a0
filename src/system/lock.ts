import { type BigIntStats, constants, fstatSync, openSync, readdirSync } from 'node:fs';
import { AllorError } from '../errors';
import { describe } from './descriptors';
import { errnoOf, unless } from './errno';
import { isOn } from './file-systems';
import { closeSynced, isSameFile, statIfExists } from './files';
import { openPastLease } from './lease';
import { loadNative } from './native';
import { isHeldOpen } from './sharing';
import type { Task } from './task';

const PATIENCE_MS = 10_000;
const RETRY_MS = 10;
const FOR_WRITING = constants.O_RDWR | constants.O_NOFOLLOW | constants.O_NONBLOCK | constants.O_NOCTTY;

/**
 * Opens a file and takes its flock, so that runs on one file take turns. Without flock it only opens.
 * Closing the descriptor gives up the lock. On NFS the descriptor is open for writing, whatever `open` does.
 */
export async function openLocked(path: string, open: () => number, task: Task): Promise<number> {
  for (;;) {
    let fd = await openPastLease(open, task);
    try {
      const opened = fd;
      fd = await lock(path, opened, task);
      if (fd !== opened) closeSynced(opened);
      // The run that went first may have put a new file under this name.
      if (isSameFile(fstatSync(fd, { bigint: true }), statIfExists(path))) return fd;
    } catch (error) {
      closeSynced(fd);
      throw error;
    }
    closeSynced(fd);
    await task.breathe();
  }
}

/**
 * For a file that only allor uses. Windows has no flock, so there a run has its turn while it has the file open.
 * Open the file straight after this.
 */
export async function awaitNobodyHolds(path: string, task: Task): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; isHeldOpen(path); await task.sleep(RETRY_MS)) {
    if (Date.now() >= deadline)
      throw new AllorError('IN_USE', path, 'another process has it open; run again when that is done');
  }
}

/** Returns false if someone else has the lock. */
export function tryLock(fd: number): boolean {
  return attemptLock(fd) !== 'EAGAIN';
}

/** Returns the descriptor that holds the lock. */
async function lock(path: string, fd: number, task: Task): Promise<number> {
  let holder = lockThrough(path, fd);
  if (holder === undefined && wasInherited(fstatSync(fd, { bigint: true }))) return fd;
  for (const deadline = Date.now() + PATIENCE_MS; holder === undefined; holder = lockThrough(path, fd)) {
    if (Date.now() >= deadline)
      throw new AllorError(
        'IN_USE',
        path,
        'another process holds its lock (flock); run again when that is done',
      );
    await task.sleep(RETRY_MS);
  }
  return holder;
}

/**
 * NFS locks only what is open for writing. A run that has to wait closes that again, or it would pass for a
 * writer.
 */
function lockThrough(path: string, fd: number): number | undefined {
  const failure = attemptLock(fd);
  if (failure !== 'EBADF') return failure === 'EAGAIN' ? undefined : fd;
  const writable = unless(['EACCES', 'EPERM', 'EROFS', 'ENOENT'], () => openSync(path, FOR_WRITING));
  if (writable === undefined || tryLock(writable)) return writable ?? fd;
  closeSynced(writable);
  return undefined;
}

/** Returns the name of the error. Any but EAGAIN and EBADF means that this file system has no such locks. */
function attemptLock(fd: number): string | undefined {
  try {
    // On SMB a lock makes every other descriptor's writes fail: allor's own, and those of a log's writer.
    if (!isOn(fd, 'smb')) loadNative()?.lock(fd);
    return undefined;
  } catch (error) {
    return errnoOf(error);
  }
}

/** Under `flock FILE allor ...` the lock is held on our behalf, and waiting for it would never end. */
function wasInherited(file: BigIntStats): boolean {
  const fds = (unless(['ENOENT'], () => readdirSync('/proc/self/fd')) ?? []).map(Number);
  return fds.some((fd) => {
    const locker = /FLOCK +\w+ +\w+ +(\d+)/.exec(describe(fd).get('lock') ?? '')?.[1];
    return (
      locker !== undefined &&
      Number(locker) !== process.pid &&
      isSameFile(fstatSync(fd, { bigint: true }), file)
    );
  });
}
