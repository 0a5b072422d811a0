import { type BigIntStats, close, closeSync, constants, fstatSync, lstatSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { AllorError } from '../../errors';
import { Fingerprint } from '../../input/fingerprint';
import { explain, failedWith } from '../../system/errno';
import { isOn } from '../../system/file-systems';
import { closeSynced, isSameFile, realPath, requireAccess } from '../../system/files';
import { openPastLease } from '../../system/lease';
import { openLocked } from '../../system/lock';
import { IS_WINDOWS } from '../../system/platform';
import { CLOSED, isHeldByAnother, isHeldOpen, renamingOver } from '../../system/sharing';
import type { Task } from '../../system/task';
import type { TempFile } from '../../system/temp-file';
import { findWriters, UNKNOWN_HOLDER, type Writers } from '../../system/writers';

export const SAFE_FLAGS = constants.O_NOFOLLOW | constants.O_NONBLOCK | constants.O_NOCTTY;
/** A write moves the modification time a moment before it moves the size. */
const WRITE_SETTLING_MS = 50;
const LARGE_FILE_BYTES = 16 << 20;

/** An existing regular file that is about to be changed: open, locked, and known as it was at first. */
export class Target {
  readonly folder: string;
  readonly size: number;
  private readonly fingerprint: Fingerprint;

  /**
   * @param fd Open for reading only, except on NFS, so that allor does not look like one of the file's
   * writers. On Windows, `findWritersAgain` and `replaceWith` close it and open another, so a copy of it
   * is good only until then.
   * @param isHeld On Windows: another process had the file open at the last look.
   */
  private constructor(
    readonly name: string,
    readonly path: string,
    public fd: number,
    public stats: BigIntStats,
    readonly task: Task,
    private isHeld: boolean,
  ) {
    this.folder = dirname(path);
    this.size = Number(stats.size);
    this.fingerprint = Fingerprint.of(name, fd, this.size);
  }

  static async open(name: string, task: Task): Promise<Target> {
    let fd: number | undefined;
    try {
      const path = realPath(name);
      const isHeld = isHeldOpen(path);
      fd = await openLocked(path, () => openSync(path, constants.O_RDONLY | SAFE_FLAGS), task);
      const stats = fstatSync(fd, { bigint: true });
      if (!stats.isFile()) throw new AllorError('USAGE', name, 'only a regular file can be changed in place');
      requireWritable(name, path, stats);
      return new Target(name, path, fd, stats, task, isHeld);
    } catch (error) {
      if (fd !== undefined) closeSynced(fd);
      throw explain(error, 'READ', name);
    }
  }

  currentSize(): number {
    return fstatSync(this.fd).size;
  }

  findWriters(): Writers {
    return this.isHeld ? UNKNOWN_HOLDER : findWriters(this.fd, this.path);
  }

  /** The same, once the content has been read. Only now can Windows be asked a second time. */
  findWritersAgain(): Writers {
    this.isHeld ||= isHeldByAnother(this);
    if (this.fd === CLOSED) throw this.changed();
    return this.findWriters();
  }

  /** Renames `temp` over the file. */
  replaceWith(temp: TempFile): void {
    try {
      renamingOver(this, `${temp.path}-old`, () => temp.renameTo(this.path));
    } catch (error) {
      if (!IS_WINDOWS || !failedWith(error, 'EPERM', 'EBUSY')) throw error;
      // Windows gives the same error for a file in use as for one that may not be deleted.
      if (this.fd === CLOSED || this.findWritersAgain().who) throw heldOpen(this.name);
      this.acceptNewCtime(fstatSync(this.fd, { bigint: true }));
      throw error;
    }
  }

  /** Whether lines were appended to the old file, which has been replaced, in its last instant. */
  hasLateLines(): boolean {
    return this.fd !== CLOSED && this.currentSize() > this.size;
  }

  /** Runs `work` with a descriptor of this very file that can write. */
  async writing<T>(work: (fd: number) => Promise<T>): Promise<T> {
    const mayBeCopiedUp = isOn(this.fd, 'overlay') && this.isAsItWas(this.statByName());
    const fd = await openPastLease(() => openSync(this.path, constants.O_RDWR | SAFE_FLAGS), this.task);
    try {
      const now = fstatSync(fd, { bigint: true });
      if (mayBeCopiedUp && isSameFile(now, fstatSync(this.fd, { bigint: true }))) this.acceptNewCtime(now);
      if (!isSameFile(now, this.stats)) throw this.changed();
      return await work(fd);
    } finally {
      closeSync(fd);
    }
  }

  /** For a method that depends on the inode's number before it writes. */
  async settleIdentity(): Promise<void> {
    if (isOn(this.fd, 'overlay')) await this.writing(async () => {});
  }

  requireUnchanged(): void {
    // Times can be too coarse to show a change that came soon after the one before.
    if (!this.isAsItWas(this.statByName()) || !this.fingerprint.fits(this.name, this.fd))
      throw this.changed();
  }

  async requireAtMostGrown(task: Task): Promise<void> {
    const isRewritten = ({ size, mtimeNs }: BigIntStats): boolean =>
      size === this.stats.size && mtimeNs !== this.stats.mtimeNs;
    if (isRewritten(this.statByName())) await task.sleep(WRITE_SETTLING_MS);
    if (isRewritten(this.statByName())) throw this.changed();
    this.requireNotTruncated();
  }

  /** This asks nothing of the times, which move even when a write fails on a full disk. */
  requireNotTruncated(): void {
    if (this.statByName().size < this.stats.size || !this.fingerprint.fits(this.name, this.fd))
      throw this.changed();
  }

  async close(): Promise<void> {
    if (this.fd === CLOSED) return;
    // The last close of a replaced file frees its blocks, which for a large one would hold up the event loop.
    if (this.size >= LARGE_FILE_BYTES) await new Promise((resolve) => close(this.fd, resolve));
    else closeSynced(this.fd);
  }

  private isAsItWas({ size, mtimeNs, ctimeNs }: BigIntStats): boolean {
    return size === this.stats.size && mtimeNs === this.stats.mtimeNs && ctimeNs === this.stats.ctimeNs;
  }

  /**
   * overlayfs copies a lower file when it is opened for writing. The copy has a new ctime, and can have a
   * new number. The hard link that a rename makes on Windows moves the ctime too.
   */
  private acceptNewCtime(now: BigIntStats): void {
    if (now.size === this.stats.size && now.mtimeNs === this.stats.mtimeNs) this.stats = now;
  }

  private statByName(): BigIntStats {
    const now = lstatSync(this.path, { bigint: true, throwIfNoEntry: false });
    if (!now || !isSameFile(now, this.stats)) throw this.changed();
    return now;
  }

  private changed(): AllorError {
    const remedy = 'run again, or for a log in use see --live and --write=overwrite';
    return new AllorError(
      'CHANGED',
      this.name,
      `it changed while being cut and was left as it is; ${remedy}`,
    );
  }
}

export function heldOpen(name: string): AllorError {
  const remedy = 'close it there, or if that process only reads or appends, use --write=overwrite';
  return new AllorError('IN_USE', name, `another process has it open; ${remedy}`);
}

/** A rename would get past the file's permissions, and so would root. Neither is what read-only means. */
function requireWritable(name: string, path: string, stats: BigIntStats): void {
  if ((stats.mode & 0o222n) === 0n) {
    throw new AllorError('WRITE', name, 'it has no write permission; chmod it first, or use -o PATH');
  }
  try {
    requireAccess(path, constants.W_OK);
  } catch (error) {
    throw explain(error, 'WRITE', name, 'write to it');
  }
}
