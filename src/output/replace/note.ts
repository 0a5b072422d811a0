/** The recovery note of an `overwrite`: what it says, and when it is believed. */
import { closeSync, constants, fstatSync, lstatSync, openSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { AllorError } from '../../errors';
import { failedWith, isShown, unless } from '../../system/errno';
import { syncFolder } from '../../system/files';
import { ownUid } from '../../system/private-folder';
import { bytesAt } from '../../system/reading';
import { saveRecord } from '../../system/records';
import { lookOfOwnFiles } from '../../system/temp-file';
import { putUpSignpost, tidyPrivateFolder } from './note-places';
import { SAFE_FLAGS, type Target } from './target';

export const SAMPLE_BYTES = 1024;
const NOTE_FORMAT = 'allor-recovery';
const NOTE_VERSION = 1;
const MAX_NOTE_BYTES = 65536;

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
  /** The first and the last bytes of the old content, in base64. They show that the rewrite had not begun. */
  readonly oldStart: string;
  readonly oldEnd: string;
}

/** When this throws, the note may be there all the same. */
export async function saveNote(
  target: Target,
  path: string,
  spare: string,
  oldSize: number,
  newSize: number,
): Promise<void> {
  const length = Math.min(oldSize, SAMPLE_BYTES);
  const [oldStart, oldEnd] = [0, oldSize - length].map((at) =>
    bytesAt(target.name, target.fd, at, length).toString('base64'),
  );
  const note: Note = {
    format: NOTE_FORMAT,
    version: NOTE_VERSION,
    file: target.path,
    spare: basename(spare),
    oldSize,
    newSize,
    oldStart,
    oldEnd,
  };
  try {
    await putUpSignpost(target);
    await saveRecord(path, note, { mode: 0o600, exclusive: true });
    if (dirname(path) !== target.folder) await syncFolder(dirname(dirname(path)));
  } catch (error) {
    if (failedWith(error, 'EEXIST'))
      throw new AllorError('IN_USE', target.name, 'another run is rewriting it; run again', error);
    throw error;
  }
}

/** The note goes first, and for good: after a power cut it must not come back to an older copy. */
export async function removeNote(target: Target, path: string, spare: string): Promise<void> {
  rmSync(path, { force: true });
  rmSync(spare, { force: true });
  await syncFolder(dirname(path));
  tidyPrivateFolder(target, path);
}

/** After a failure that left the file as it was. Returns whether this run's note is gone. */
export async function withdrawNote(target: Target, path: string, spare: string): Promise<boolean> {
  const isGone = (): boolean => !lstatSync(path, { throwIfNoEntry: false });
  try {
    if (!isShown(() => isGone() || peekNote(path)?.spare !== basename(spare)))
      await removeNote(target, path, spare);
    else {
      rmSync(spare, { force: true });
      await syncFolder(dirname(path));
    }
    return true;
  } catch {
    return isShown(() => isGone() || !lstatSync(spare, { throwIfNoEntry: false }));
  }
}

/** What a note says, whoever wrote it. That is enough to tell which file it is about, and not to act on. */
export function peekNote(path: string): Note | undefined {
  const fd = unless(['ENOENT', 'ELOOP', 'EACCES'], () => openSync(path, constants.O_RDONLY | SAFE_FLAGS));
  const note = fd === undefined ? undefined : parseAndClose(path, fd);
  return isNote(note) ? note : undefined;
}

export function readNote(target: Target, path: string): Note {
  const note = parseAndClose(path, openOwn(target, path));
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
  const fd = unless(['ENOENT', 'ELOOP'], () => openSync(path, constants.O_RDWR | SAFE_FLAGS));
  if (fd !== undefined && isOwn(path, fstatSync(fd))) return fd;
  if (fd !== undefined) closeSync(fd);
  throw new AllorError('RECOVERY', target.name, `${path} is missing, or is not a private file of yours`);
}

/** Where the file system sets owner and mode itself, a file of ours is one that looks as a new one does. */
export function isOwn(path: string, stats: Stats): boolean {
  if (!stats.isFile()) return false;
  if (stats.uid === ownUid() && (stats.mode & 0o022) === 0) return true;
  const own = unless(['EACCES', 'EPERM', 'EROFS'], () => lookOfOwnFiles(dirname(path)));
  return stats.uid === own?.uid && stats.mode === own.mode;
}

function parseAndClose(path: string, fd: number): Partial<Note> | undefined {
  try {
    return JSON.parse(bytesAt(path, fd, 0, MAX_NOTE_BYTES).toString());
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return undefined;
  } finally {
    closeSync(fd);
  }
}

function isNote(note: Partial<Note> | undefined): note is Note {
  if (note?.format !== NOTE_FORMAT || note.version !== NOTE_VERSION) return false;
  const { spare, oldStart, oldEnd, oldSize, newSize } = note;
  const isName = typeof spare === 'string' && spare === basename(spare) && spare.startsWith('.allor-');
  return (
    isName &&
    typeof note.file === 'string' &&
    typeof oldStart === 'string' &&
    typeof oldEnd === 'string' &&
    [oldSize, newSize].every((size) => Number.isSafeInteger(size))
  );
}
