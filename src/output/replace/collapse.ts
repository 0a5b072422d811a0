/**
 * Takes whole blocks off the top of a file that is being appended to. The kernel does that under the
 * inode's lock and moves the end of the file with it, so no appended line is lost and nothing is copied.
 * The removed text that shares a block with kept text has to stay, and is blanked afterwards.
 */
import { AllorError } from '../../errors';
import type { Format } from '../../input/format';
import { fileSystemOf } from '../../system/descriptors';
import { failedWith } from '../../system/errno';
import { syncFile, writeAll } from '../../system/files';
import { loadNative } from '../../system/native';
import { bytesAt } from '../../system/reading';
import type { Change, Method } from './change';
import { keepingMetadata } from './metadata';
import type { Target } from './target';

/** ext4 and XFS, and overlayfs, which passes the call on to what lies below it. */
const FILE_SYSTEMS = [0xef53, 0x58465342, 0x794c7630];

export interface Trim {
  readonly collapsedBytes: number;
  /** What the file starts with afterwards: its byte-order mark, and one line of spaces. */
  readonly blank: Buffer;
  /** The end of such a line from an earlier trim, which is not the user's and is not saved. */
  readonly oldBlankEnd: number | undefined;
}

/** How to remove the bytes before `start`. Undefined if they are only the blank line of an earlier trim. */
export function planTrim(target: Target, start: number, format: Format): Trim | undefined {
  const system = fileSystemOf(target.fd);
  if (!loadNative()) throw unsupported(target, '--live needs Linux and the package koffi');
  if (!system || !FILE_SYSTEMS.includes(system.type)) throw unsupported(target);
  const { mark, lineEnd } = format;
  let leftBytes = start % system.bsize;
  // The collapsed range may not reach the end of the file, and a byte-order mark needs room.
  const needsMore =
    leftBytes === 0 ? mark.length > 0 || start === target.size : leftBytes < mark.length + lineEnd.length;
  if (needsMore) leftBytes += system.bsize;
  leftBytes = Math.min(leftBytes, start);

  const blankOf = (length: number): Buffer => {
    const blank = Buffer.alloc(length, format.encode(' '));
    if (length > 0) lineEnd.copy(blank, length - lineEnd.length);
    mark.copy(blank);
    return blank;
  };
  const top = bytesAt(target.name, target.fd, 0, Math.min(start, 2 * system.bsize));
  const firstEnd = format.firstLineEnd(top);
  const isBlank = firstEnd > 0 && top.subarray(0, firstEnd).equals(blankOf(firstEnd));
  if (isBlank && firstEnd === start && leftBytes === start) return undefined;
  const oldBlankEnd = isBlank && firstEnd > mark.length + lineEnd.length ? firstEnd : undefined;
  return { collapsedBytes: start - leftBytes, blank: blankOf(leftBytes), oldBlankEnd };
}

export async function collapse(change: Change, { collapsedBytes, blank }: Trim): Promise<Method> {
  const { target, task } = change;
  await change.prepare();
  task.throwIfAborted();
  await target.writing(async (fd) => {
    await keepingMetadata(change, fd, async () => {
      target.requireNotTruncated();
      if (collapsedBytes > 0) removeBlocks(target, fd, collapsedBytes);
      change.committed();
      // Whether or not the collapse survives a power cut, the blanks cover only removed text.
      writeBlank(fd, blank);
    });
    await syncFile(fd);
  });
  return 'collapse';
}

function removeBlocks(target: Target, fd: number, length: number): void {
  try {
    loadNative()?.collapse(fd, length);
  } catch (error) {
    throw failedWith(error, 'ENOTSUP', 'EINVAL') ? unsupported(target, undefined, error) : error;
  }
}

function writeBlank(fd: number, blank: Buffer): void {
  try {
    writeAll(fd, blank, 0);
  } catch {
    // The top of the file is now a piece of a line, which is worth a second try.
    writeAll(fd, blank, 0);
  }
}

function unsupported(
  target: Target,
  problem = '--live needs a file system such as ext4 or XFS',
  cause?: unknown,
): AllorError {
  return new AllorError('UNSUPPORTED', target.name, `${problem}; use --write=overwrite`, cause);
}
