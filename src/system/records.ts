/**
 * Saves the small JSON files that later runs depend on. write-file-atomic does the writing, but it
 * follows links, opens its temporary name without O_EXCL and takes a short write for success. So it
 * writes inside a fresh private folder, and the result is read back before it gets its real name.
 */
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { failedWith, unless } from './errno';
import { statIfExists, syncFolder } from './files';
import { IS_LINUX } from './platform';
import { renamingPatiently } from './sharing';
import { lookOfOwnFiles, requireRenamesIn } from './temp-file';

export interface Saving {
  readonly mode: number;
  /** Fail with EEXIST rather than replace a file. */
  readonly exclusive?: boolean;
  readonly chown?: { uid: number; gid: number };
  /** Gets the finished file under its temporary name. */
  beforeNaming?(draft: string): void;
}

export async function saveRecord(path: string, record: object, saving: Saving): Promise<void> {
  const writeFileAtomic: typeof import('write-file-atomic') = require('write-file-atomic');
  const text = `${JSON.stringify(record)}\n`;
  withDraft(dirname(path), (draft) => {
    writeFileAtomic.sync(draft, text, { mode: saving.mode, chown: saving.chown });
    if (fs.readFileSync(draft, 'utf8') !== text) throw new Error('only a part of it was written');
    saving.beforeNaming?.(draft);
    try {
      if (saving.exclusive) linkOrRename(draft, path);
      else renamingPatiently(() => fs.renameSync(draft, path));
    } catch (error) {
      // NFS repeats a request whose answer was lost, and then reports that the second one failed.
      if (!holds(path, text)) throw error;
    }
  });
  await syncFolder(dirname(path));
}

function withDraft(parent: string, use: (draft: string) => void): void {
  requireRenamesIn(parent);
  const folder = fs.mkdtempSync(join(parent, '.allor-'));
  let fd: number | undefined;
  let draft: string | undefined;
  try {
    fd = fs.openSync(folder, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
    // Whoever owns the parent could swap the folder for one of theirs; its descriptor cannot be swapped.
    const pinned = IS_LINUX && statIfExists(`/proc/self/fd/${fd}`) ? `/proc/self/fd/${fd}` : folder;
    if (!isOurs(fs.fstatSync(fd), parent)) throw new Error('its temporary folder was replaced');
    draft = join(pinned, 'record');
    use(draft);
  } finally {
    if (draft !== undefined) fs.rmSync(draft, { force: true });
    unless(['ENOENT'], () => fs.rmdirSync(folder));
    if (fd !== undefined) fs.closeSync(fd);
  }
}

function isOurs({ uid }: fs.Stats, parent: string): boolean {
  return uid === process.geteuid?.() || uid === lookOfOwnFiles(parent).uid;
}

function holds(path: string, text: string): boolean {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  return (
    stats?.isFile() === true &&
    stats.size === Buffer.byteLength(text) &&
    fs.readFileSync(path, 'utf8') === text
  );
}

function linkOrRename(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (!failedWith(error, 'EPERM', 'ENOTSUP', 'ENOSYS') || fs.existsSync(to)) throw error;
    fs.renameSync(from, to);
  }
}
