import { type BigIntStats, fstatSync, readdirSync } from 'node:fs';
import { AllorError } from '../errors';
import { describe } from './descriptors';
import { errnoOf, unless } from './errno';
import { closeSynced, isSameFile, statIfExists } from './files';
import { loadNative } from './native';
import type { Task } from './task';

const PATIENCE_MS = 10_000;
const RETRY_MS = 10;

/**
 * Opens a file and takes its flock, so that runs on one file take turns. Without flock it only opens.
 * Closing the descriptor gives up the lock.
 */
export async function openLocked(path: string, open: () => number, task: Task): Promise<number> {
  for (;;) {
    const fd = open();
    try {
      await lock(path, fd, task);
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

async function lock(path: string, fd: number, task: Task): Promise<void> {
  if (tryLock(fd) || wasInherited(fstatSync(fd, { bigint: true }))) return;
  for (const deadline = Date.now() + PATIENCE_MS; !tryLock(fd); await task.sleep(RETRY_MS)) {
    if (Date.now() < deadline) continue;
    throw new AllorError(
      'IN_USE',
      path,
      'another process holds its lock (flock); run again when that is done',
    );
  }
}

/** Returns false if someone else has the lock. */
export function tryLock(fd: number): boolean {
  try {
    loadNative()?.lock(fd);
    return true;
  } catch (error) {
    // Any other error means that this file system has no such locks.
    return errnoOf(error) !== 'EAGAIN';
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
