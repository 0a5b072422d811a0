import { existsSync, fstatSync, linkSync, renameSync, type Stats, unlinkSync } from 'node:fs';
import { failedWith, unless } from './errno';
import { isAppendOnly } from './file-systems';
import { closeSynced, isNameOf } from './files';
import { tryLock } from './lock';

const PRIVATE_MODE = 0o600;

/** The paths to remove if the process exits under a run's feet. */
const unfinished = new Set<string>();

/** Creates a file exclusively, under a name that nobody can foresee. */
export function createTempFile(folder: string, mode = PRIVATE_MODE): TempFile {
  const { fileSync }: typeof import('tmp-promise') = require('tmp-promise');
  // `tmpdir`, not `dir`: tmp refuses a `dir` outside the system's temporary folder.
  const { name, fd } = fileSync({
    tmpdir: folder,
    prefix: '.allor',
    mode,
    keep: true,
    detachDescriptor: true,
  });
  return new TempFile(name, fd);
}

/** Call before a file is made in order to be renamed. It could not even be removed again. */
export function requireRenamesIn(folder: string): void {
  if (!isAppendOnly(folder)) return;
  throw Object.assign(new Error('its folder is append-only (chattr +a)'), { code: 'EPERM' });
}

/**
 * The owner and mode that a private file of ours gets here. FAT, SMB and NFS with root_squash set their
 * own.
 */
export function lookOfOwnFiles(folder: string): Pick<Stats, 'uid' | 'mode'> {
  const probe = createTempFile(folder);
  try {
    return fstatSync(probe.fd);
  } finally {
    probe.dispose();
  }
}

export class TempFile {
  private open = true;

  constructor(
    readonly path: string,
    readonly fd: number,
  ) {
    if (unfinished.size === 0) process.on('exit', removeUnfinished);
    unfinished.add(path);
  }

  /** Leaves only the descriptor, which is then the caller's to close. */
  unlink(): number {
    unlinkSync(this.path);
    this.keep();
    this.open = false;
    return this.fd;
  }

  renameTo(path: string): void {
    // The next run on that name then waits until this descriptor is closed, and does not take it for a writer.
    tryLock(this.fd);
    try {
      renameSync(this.path, path);
    } catch (error) {
      if (!isNameOf(path, this.fd)) throw error;
    }
    this.keep();
  }

  /** The same, but it fails with EEXIST rather than replace a file. */
  linkTo(path: string): void {
    tryLock(this.fd);
    try {
      linkSync(this.path, path);
    } catch (error) {
      // FAT and some network file systems have no hard links. A look has to do there.
      const hasNoLinks = failedWith(error, 'EPERM', 'ENOTSUP', 'ENOSYS');
      if (hasNoLinks && !existsSync(path)) this.renameTo(path);
      else if (!isNameOf(path, this.fd)) throw error;
    }
    unless(['ENOENT'], () => unlinkSync(this.path));
    this.keep();
  }

  /** Lets the file outlive the run. */
  keep(): void {
    unfinished.delete(this.path);
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
  }

  /** Closes the file, and removes it unless it was renamed or kept. */
  dispose(): void {
    try {
      if (unfinished.has(this.path)) unless(['ENOENT'], () => unlinkSync(this.path));
    } finally {
      this.keep();
      if (this.open) closeSynced(this.fd);
      this.open = false;
    }
  }
}

function removeUnfinished(): void {
  for (const path of unfinished) unless(['ENOENT'], () => unlinkSync(path));
}
