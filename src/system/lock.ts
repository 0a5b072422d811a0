import { type BigIntStats, closeSync, fstatSync, readdirSync } from 'node:fs';
import { AllorError } from '../errors';
import { describe } from './descriptors';
import { errnoOf, unless } from './errno';
import { isSameFile, statIfExists } from './files';
import { loadNative } from './native';
import type { Task } from './task';

const PATIENCE_MS = 10_000;
const RETRY_MS = 10;

/** The descriptors that runs in this process have locked. */
const ours = new Set<number>();

/**
 * Opens a file and takes its flock, so that runs on one file take turns. Without flock it only opens.
 * Give the descriptor back through `closeLocked`.
 */
export async function openLocked(path: string, open: () => number, task: Task): Promise<number> {
  for (;;) {
    const fd = open();
    try {
      await lock(path, fd, task);
      // The run that went first may have put a new file under this name.
      if (isSameFile(fstatSync(fd, { bigint: true }), statIfExists(path))) return fd;
    } catch (error) {
      closeLocked(fd);
      throw error;
    }
    closeLocked(fd);
    await task.breathe();
  }
}

export function closeLocked(fd: number): void {
  ours.delete(fd);
  // The descriptor is gone either way, and what was to be kept has been through fsync, which reports errors.
  unless(['EIO', 'ENOSPC', 'EDQUOT'], () => closeSync(fd));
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
    ours.add(fd);
    return true;
  } catch (error) {
    // Any other error means that this file system has no such locks.
    return errnoOf(error) !== 'EAGAIN';
  }
}

/** Under `flock FILE allor ...` the lock is held on our behalf, and waiting for it would never end. */
function wasInherited(file: BigIntStats): boolean {
  const fds = (unless(['ENOENT'], () => readdirSync('/proc/self/fd')) ?? []).map(Number);
  return fds.some(
    (fd) =>
      !ours.has(fd) &&
      describe(fd).get('lock')?.includes('FLOCK') &&
      isSameFile(fstatSync(fd, { bigint: true }), file),
  );
}
