import { closeSync, constants, fstatSync, futimesSync, openSync } from 'node:fs';
import { failedWith, unless } from '../../system/errno';
import { IS_WINDOWS } from '../../system/platform';
import { READ_FLAGS } from '../../system/readable';
import { findWriters } from '../../system/writers';
import type { Target } from './target';

/**
 * Gives a changed file the modification time that it had, by which the years of its stamps are told. A time that
 * is too late only makes lines look newer, so it is left wherever a line may have been added, and is not synced.
 * @param mostBytes The size of the result, where that is known. What `--live` leaves is larger, and counts as in use.
 */
export function restoreMtime({ path, stats }: Target, mostBytes: number): void {
  // Windows sets a time only through a descriptor that can write. A writer may refuse to share that right.
  const fd = unless(['EBUSY'], () => openSync(path, IS_WINDOWS ? constants.O_RDWR : READ_FLAGS));
  if (fd === undefined) return;
  try {
    const { size, atime } = fstatSync(fd);
    if (size > mostBytes || findWriters(fd, path).who) return;
    futimesSync(fd, atime, Number(stats.mtimeNs) / 1e9);
    if (fstatSync(fd).size !== size) futimesSync(fd, atime, new Date());
  } catch (error) {
    // Only the owner may set a time.
    if (!failedWith(error, 'EPERM', 'ENOTSUP')) throw error;
  } finally {
    closeSync(fd);
  }
}
