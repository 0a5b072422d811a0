/** The recovery note of an `overwrite`: where it lies, what it says, and when it is believed. */
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  rmdirSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { bytesAt } from '../../input/source';
import { unless } from '../../system/errno';
import type { Target } from './target';

export const NOTE_FORMAT = 'allor-recovery';
export const NOTE_VERSION = 1;
const MAX_NOTE_BYTES = 65536;
const PRIVATE_ROOT = '/var/tmp';

export interface Note {
  readonly format: typeof NOTE_FORMAT;
  readonly version: number;
  /** The file's path, for whoever comes across the note. */
  readonly file: string;
  /** The name of the spare copy, in the note's folder. */
  readonly spare: string;
  readonly oldSize: number;
  /** Bytes of the spare past this were appended to the file after `oldSize`. */
  readonly newSize: number;
  /** The last bytes of the old content, in base64. While the file has them, it has not been truncated. */
  readonly oldEnd: string;
}

/** Named after the inode, so that it is found under any of the file's names in the folder. */
export function noteBeside(target: Target): string {
  return join(target.folder, `.allor-${target.stats.ino}.recover`);
}

/** Device numbers can change at a reboot, so the path tells apart inodes of the same number. */
export function notePrivate(target: Target, uid = ownUid()): string {
  const hash = [...Buffer.from(target.folder)].reduce(
    (sum, byte) => (Math.imul(sum, 16777619) ^ byte) >>> 0,
    0,
  );
  return join(PRIVATE_ROOT, `allor-${uid}`, `${target.stats.ino}-${hash.toString(16)}.recover`);
}

export function makePrivateFolder(target: Target): string {
  const folder = dirname(notePrivate(target));
  unless(['EEXIST'], () => mkdirSync(folder, 0o700));
  const stats = lstatSync(folder);
  if (!stats.isDirectory() || stats.uid !== ownUid() || (stats.mode & 0o077) !== 0) {
    throw new AllorError('WRITE', target.name, `${folder} is not a private folder of yours; have it removed`);
  }
  return folder;
}

export function tidyFolderOf(target: Target, notePath: string): void {
  if (notePath !== notePrivate(target)) return;
  unless(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => rmdirSync(dirname(notePath)));
}

/** A note of someone who could have been rewriting the file. Anyone else's is a planted name. */
export function findNote(target: Target): { path: string; uid: number } | undefined {
  const { uid: owner, mode } = target.stats;
  const paths = new Set([noteBeside(target), notePrivate(target), notePrivate(target, Number(owner))]);
  for (const path of paths) {
    const stats = unless(['EACCES', 'ENOTDIR'], () => lstatSync(path, { throwIfNoEntry: false }));
    const couldWrite = stats && ([ownUid(), 0, Number(owner)].includes(stats.uid) || (mode & 0o022n) !== 0n);
    if (couldWrite && stats.isFile()) return { path, uid: stats.uid };
  }
  return undefined;
}

export function requireNoNote(target: Target): void {
  if (!findNote(target)) return;
  const problem = `an earlier run was killed while rewriting it; finish that with: allor --recover ${target.name}`;
  throw new AllorError('RECOVERY', target.name, problem);
}

export function readNote(target: Target, path: string): Note {
  const fd = openOwn(target, path);
  let note: Partial<Note> | undefined;
  try {
    note = JSON.parse(bytesAt(path, fd, 0, MAX_NOTE_BYTES).toString());
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  } finally {
    closeSync(fd);
  }
  if (note?.format === NOTE_FORMAT && Number(note.version) > NOTE_VERSION) {
    throw new AllorError(
      'RECOVERY',
      target.name,
      `${path} was written by a later allor; recover with that one`,
    );
  }
  if (!isNote(note))
    throw new AllorError('RECOVERY', target.name, `${path} is not a recovery note; remove it`);
  return note;
}

/** Opens a note or a spare copy. What it says is copied into the file, so it must be the user's own. */
export function openOwn(target: Target, path: string): number {
  const fd = unless(['ENOENT', 'ELOOP'], () =>
    openSync(path, constants.O_RDWR | constants.O_NOFOLLOW | constants.O_NONBLOCK),
  );
  if (fd !== undefined && isOwn(fstatSync(fd))) return fd;
  if (fd !== undefined) closeSync(fd);
  throw new AllorError('RECOVERY', target.name, `${path} is missing, or is not a private file of yours`);
}

export function ownUid(): number {
  return process.geteuid?.() ?? 0;
}

function isOwn(stats: Stats): boolean {
  return stats.isFile() && stats.uid === ownUid() && (stats.mode & 0o022) === 0;
}

function isNote(note: Partial<Note> | undefined): note is Note {
  if (note?.format !== NOTE_FORMAT || note.version !== NOTE_VERSION) return false;
  const { spare, oldEnd, oldSize, newSize } = note;
  const isName = typeof spare === 'string' && spare === basename(spare) && spare.startsWith('.allor-');
  return (
    isName && typeof oldEnd === 'string' && [oldSize, newSize].every((size) => Number.isSafeInteger(size))
  );
}
