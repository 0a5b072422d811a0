/**
 * Open files on Windows. It has no /proc, leases or flock, but it refuses two things while any process has a
 * file open: to open it for oneself alone, and to rename another file over it. The first tells whether a file is
 * in use. Both also count allor's own descriptor, which therefore has to be closed for that moment.
 */
import { type BigIntStats, closeSync, constants, fstatSync, linkSync, openSync, unlinkSync } from 'node:fs';
import { failedWith, unless } from './errno';
import { closeSynced, isSameFile } from './files';
import { IS_WINDOWS } from './platform';

/** libuv's flag for an open that shares the file with nobody. Node passes it on, but has no name for it. */
const UV_FS_O_EXLOCK = 0x10000000;
/** Virus scanners and the search indexer open a file for a moment after each change. */
const PATIENCE_MS = 500;
const RETRY_MS = 50;
const REFUSALS = ['EBUSY', 'EPERM', 'EACCES'];

/** In place of a descriptor, once the file could not be opened again. */
export const CLOSED = -1;

/** A file that is open for reading. Its descriptor is replaced when it is closed and opened again. */
export interface OpenFile {
  fd: number;
  readonly path: string;
  readonly stats: BigIntStats;
}

/** Whether any process keeps the file open, for reading or for writing. False off Windows. */
export function isHeldOpen(path: string): boolean {
  if (!IS_WINDOWS) return false;
  try {
    retrying(['EBUSY'], () => closeSync(openSync(path, constants.O_RDONLY | UV_FS_O_EXLOCK)));
    return false;
  } catch (error) {
    // Any other failure comes again, and is reported, when the file is opened to be used.
    return failedWith(error, 'EBUSY');
  }
}

/** The same for a file that allor has open itself. */
export function isHeldByAnother(file: OpenFile): boolean {
  return IS_WINDOWS && whileClosed(file, file.path, () => isHeldOpen(file.path));
}

/**
 * Runs `rename`, which gives the file's name to another. Afterwards `file.fd` still reads the old file, so that
 * a line appended in the last instant can be rescued. On Windows that takes a hard link, which FAT does not have.
 * @param spareName A free path in the same folder, for that link.
 */
export function renamingOver(file: OpenFile, spareName: string, rename: () => void): void {
  if (!IS_WINDOWS) {
    rename();
    return;
  }
  const isLinked = tryLink(file.path, spareName);
  try {
    whileClosed(file, isLinked ? spareName : file.path, rename);
  } finally {
    if (isLinked) unless(REFUSALS, () => unlinkSync(spareName));
  }
}

/** Runs a rename, and on Windows runs it again for as long as a virus scanner might be in the way. */
export function renamingPatiently(rename: () => void): void {
  retrying(IS_WINDOWS ? REFUSALS : [], rename);
}

function whileClosed<T>(file: OpenFile, nameAfterwards: string, work: () => T): T {
  closeSynced(file.fd);
  file.fd = CLOSED;
  try {
    return work();
  } finally {
    file.fd = reopen(nameAfterwards, file.stats);
  }
}

function reopen(path: string, stats: BigIntStats): number {
  const fd = unless(['ENOENT', ...REFUSALS], () => retrying(['EBUSY'], () => openSync(path, 'r')));
  if (fd === undefined) return CLOSED;
  if (isSameFile(fstatSync(fd, { bigint: true }), stats)) return fd;
  closeSynced(fd);
  return CLOSED;
}

/** File systems without hard links refuse with various errors. */
function tryLink(path: string, link: string): boolean {
  try {
    linkSync(path, link);
    return true;
  } catch {
    return false;
  }
}

/** Synchronous, because it runs between a last check and the change that depends on that check. */
function retrying<T>(refusals: string[], call: () => T): T {
  for (let waitedMs = 0; ; waitedMs += RETRY_MS) {
    try {
      return call();
    } catch (error) {
      if (waitedMs >= PATIENCE_MS || !failedWith(error, ...refusals)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
  }
}
