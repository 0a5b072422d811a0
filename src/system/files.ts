import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  fstatSync,
  fsync,
  ftruncateSync,
  lstatSync,
  openSync,
  realpathSync,
  statSync,
  writeSync,
} from 'node:fs';
import { AllorError } from '../errors';
import { failedWith, unless } from './errno';
import { loadNative } from './native';
import { IS_WINDOWS } from './platform';

/**
 * Writes every byte or throws. A write may be short without being an error.
 * @param wrote Told of each part, for a caller that has to know how far a failed write got.
 */
export function writeAll(
  fd: number,
  bytes: Uint8Array,
  position: number | null,
  wrote?: (count: number) => void,
): void {
  for (let done = 0; done < bytes.length; ) {
    const count = writeSync(fd, bytes, done, bytes.length - done, position === null ? null : position + done);
    if (count === 0) throw new Error('the device takes no more');
    done += count;
    wrote?.(count);
  }
}

/** `open` creates the file, or else opens the one that is there. `created` says which it did last. */
export function creator(
  path: string,
  flags: number,
  mode: number,
  openExisting: () => number,
): { open(): number; created(): boolean } {
  let fresh: number | undefined;
  const open = (): number => {
    fresh = unless(['EEXIST'], () => openSync(path, flags | constants.O_CREAT | constants.O_EXCL, mode));
    return fresh ?? openExisting();
  };
  return { open, created: () => fresh !== undefined };
}

/** Shortens a file that is open for appending. Windows denies that to such a descriptor, so it takes another. */
export function truncateAppended(path: string, fd: number, size: number): void {
  const writable = IS_WINDOWS ? openSync(path, constants.O_WRONLY) : fd;
  try {
    if (writable !== fd && !isNameOf(path, fd)) throw new Error('another file has its name now');
    ftruncateSync(writable, size);
  } finally {
    if (writable !== fd) closeSync(writable);
  }
}

/** fsync, off the main thread: it can take seconds. */
export function syncFile(fd: number): Promise<void> {
  return new Promise((resolve, reject) => fsync(fd, (error) => (error ? reject(error) : resolve())));
}

/**
 * Closes a file that was only read, or has been through fsync. An error then tells nothing, and the
 * descriptor is gone.
 */
export function closeSynced(fd: number): void {
  unless(['EIO', 'ENOSPC', 'EDQUOT'], () => closeSync(fd));
}

/** Makes a new or changed name in the folder last through a power cut. */
export async function syncFolder(path: string): Promise<void> {
  // A folder can be writable without being readable, and then there is no descriptor to sync.
  const fd = unless(['EACCES'], () => openSync(path, constants.O_RDONLY | constants.O_DIRECTORY));
  if (fd === undefined) return;
  try {
    await syncFile(fd);
  } catch (error) {
    // Some file systems cannot sync a folder, and on Windows none may.
    if (!failedWith(error, 'EINVAL', 'ENOTSUP', 'EPERM')) throw error;
  } finally {
    closeSync(fd);
  }
}

export function statIfExists(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

/** access(2) leaves out capabilities such as CAP_DAC_OVERRIDE, so its refusal is not the last word. */
export function requireAccess(path: string, mode: number): void {
  try {
    accessSync(path, mode);
  } catch (error) {
    const native = failedWith(error, 'EACCES') ? loadNative() : undefined;
    if (!native) throw error;
    native.access(path, mode);
  }
}

export function isWritable(folder: string): boolean {
  const check = (): boolean => requireAccess(folder, constants.W_OK | constants.X_OK) ?? true;
  return unless(['EACCES', 'EPERM', 'EROFS'], check) ?? false;
}

/** Whether a name leads to this open file. A call that failed, over a network above all, may have worked. */
export function isNameOf(path: string, fd: number): boolean {
  return isSameFile(
    lstatSync(path, { bigint: true, throwIfNoEntry: false }),
    fstatSync(fd, { bigint: true }),
  );
}

export function isSameFile(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a !== undefined && b !== undefined && a.ino === b.ino && isSameDevice(a.dev, b.dev);
}

/**
 * On Windows, a volume's number has a form of 32 bits and one of 64, and is 0 where it cannot be learnt. Under
 * Wine it is 0 for an open file that has been renamed.
 */
function isSameDevice(a: bigint, b: bigint): boolean {
  return a === b || (IS_WINDOWS && (a === 0n || b === 0n || BigInt.asUintN(32, a ^ b) === 0n));
}

/** The path without symbolic links. */
export function realPath(path: string): string {
  return nameFromBytes(realpathSync.native(path, 'buffer'), path);
}

/** Node would turn invalid bytes into U+FFFD, which is the name of another file. */
export function nameFromBytes(bytes: Buffer, subject: string): string {
  const name = bytes.toString();
  if (Buffer.from(name).equals(bytes)) return name;
  throw new AllorError(
    'UNSUPPORTED',
    subject,
    'it leads to a name that is not valid UTF-8; rename that first',
  );
}
