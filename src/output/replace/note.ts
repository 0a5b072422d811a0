/** The recovery note of an `overwrite`: what it says, and when it is believed. */
import { closeSync, constants, fstatSync, openSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { AllorError } from '../../errors';
import { failedWith, unless } from '../../system/errno';
import { syncFolder } from '../../system/files';
import { bytesAt } from '../../system/reading';
import { saveRecord } from '../../system/records';
import { findNote, ownUid, putUpSignpost, tidyPrivateFolder } from './note-places';
import type { Target } from './target';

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

/** When this throws, there is no note of this run's. */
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
    putUpSignpost(target);
    await saveRecord(path, note, { mode: 0o600, exclusive: true });
    if (dirname(path) !== target.folder) await syncFolder(dirname(dirname(path)));
  } catch (error) {
    if (failedWith(error, 'EEXIST'))
      throw new AllorError('IN_USE', target.name, 'another run is rewriting it; run again', error);
    rmSync(path, { force: true });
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

function isOwn(stats: Stats): boolean {
  return stats.isFile() && stats.uid === ownUid() && (stats.mode & 0o022) === 0;
}

function isNote(note: Partial<Note> | undefined): note is Note {
  if (note?.format !== NOTE_FORMAT || note.version !== NOTE_VERSION) return false;
  const { spare, oldStart, oldEnd, oldSize, newSize } = note;
  const isName = typeof spare === 'string' && spare === basename(spare) && spare.startsWith('.allor-');
  return (
    isName &&
    typeof oldStart === 'string' &&
    typeof oldEnd === 'string' &&
    [oldSize, newSize].every((size) => Number.isSafeInteger(size))
  );
}
