import { constants, fstatSync, mkdtempSync, openSync, readFileSync, rmdirSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { explain, unless } from '../system/errno';
import { closeSynced, creator, isWritable } from '../system/files';
import { awaitNobodyHolds, openLocked, tryLock } from '../system/lock';
import { resolveOutput } from '../system/paths';
import { IS_WINDOWS } from '../system/platform';
import { saveRecord } from '../system/records';
import type { Task } from '../system/task';

const MAX_BYTES = 256 << 20;
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/**
 * The file of `--state`, whatever it holds. It is locked while open, so that runs which overlap do not both
 * take the same lines.
 */
export class StateFile {
  private fd: number | undefined;
  /** It was created only to be locked, and is still empty. */
  private isPlaceholder = false;

  private constructor(
    readonly name: string,
    private readonly path: string,
  ) {}

  /** @param isReadOnly It is neither created nor locked, and cannot be saved. */
  static async open(name: string, task: Task, isReadOnly = false): Promise<StateFile> {
    try {
      const file = new StateFile(name, resolveOutput(name));
      if (isReadOnly) file.fd = unless(['ENOENT'], () => openSync(file.path, FLAGS));
      else await file.lock(task);
      return file;
    } catch (error) {
      throw explain(error, 'STATE', name);
    }
  }

  /** Undefined if nothing has been saved. What cannot be a state has no text. */
  read(): { text: string; savedMs: number } | undefined {
    if (this.fd === undefined) return undefined;
    const stats = fstatSync(this.fd);
    // An empty file is what mktemp leaves, and has nothing to lose.
    if (stats.isFile() && stats.size === 0) return undefined;
    const text = stats.isFile() && stats.size <= MAX_BYTES ? readFileSync(this.fd, 'utf8') : '';
    return { text, savedMs: stats.mtimeMs };
  }

  async save(record: object): Promise<void> {
    const old = this.fd as number;
    // The new file is locked before it has the name, and the old one stays locked until it has lost it.
    const beforeNaming = (draft: string): void => {
      this.fd = openSync(draft, FLAGS);
      tryLock(this.fd);
      // Windows renames nothing over a file that is open.
      if (IS_WINDOWS) closeSynced(old);
    };
    try {
      const { uid, gid, mode } = fstatSync(old);
      const chown = process.geteuid?.() === 0 ? { uid, gid } : undefined;
      await saveRecord(this.path, record, { mode: mode & 0o777, chown, beforeNaming });
      this.isPlaceholder = false;
    } catch (error) {
      throw explain(error, 'STATE', this.name, 'save the position');
    } finally {
      if (old !== this.fd && !IS_WINDOWS) closeSynced(old);
    }
  }

  close(): void {
    if (this.isPlaceholder) unless(['ENOENT'], () => unlinkSync(this.path));
    if (this.fd !== undefined) closeSynced(this.fd);
  }

  private async lock(task: Task): Promise<void> {
    const { path } = this;
    // Found out now, and not after the output has been written. access(2) overlooks capabilities, so a no is
    // tried.
    if (!unless(['ENOENT'], () => isWritable(dirname(path))))
      rmdirSync(mkdtempSync(join(dirname(path), '.allor-')));
    const { open, created } = creator(path, FLAGS, 0o600, () => openSync(path, FLAGS));
    await awaitNobodyHolds(path, task);
    this.fd = await openLocked(path, open, task);
    this.isPlaceholder = created();
  }
}
