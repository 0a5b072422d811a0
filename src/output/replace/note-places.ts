/** Where the recovery note of an `overwrite` lies: beside the file, or else in a private folder. */
import { lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { failedWith, unless } from '../../system/errno';
import { isAppendOnly } from '../../system/file-systems';
import { isSameFile, isWritable, statIfExists, syncFolder } from '../../system/files';
import { isPrivate, ownUid, privateFolder, readPointer, writePointer } from '../../system/private-folder';
import type { Task } from '../../system/task';
import { createTempFile, type TempFile } from '../../system/temp-file';
import type { Target } from './target';

const OUT_OF_REACH = ['ENOENT', 'EACCES', 'ENOTDIR', 'EROFS', 'ELOOP', 'EINVAL'];

const listings = new WeakMap<Task, Map<string, string[]>>();

export function chooseNotePath(target: Target): string {
  const path = beside(target, target.folder);
  const isFree = !lstatSync(path, { throwIfNoEntry: false });
  const fits = isFree && isWritable(target.folder) && !isAppendOnly(target.folder);
  return fits ? path : inPrivate(target, target.folder, ownUid());
}

/** Creates the spare copy, in the folder of its note. */
export function createSpare(target: Target, notePath: string): TempFile {
  const folder = dirname(notePath);
  return folder === target.folder ? createTempFile(folder) : inPrivateFolder(target, createTempFile);
}

/** The notes that bear the number of the file's inode. */
export function notesByInode(target: Target): string[] {
  const paths = [target.folder, ...folderBySignpost(target)].flatMap((folder) => [
    beside(target, folder),
    ...usersOf(target).map((uid) => inPrivate(target, folder, uid)),
  ]);
  return [...new Set(paths)].filter((path) => couldBeNote(target, path));
}

/**
 * The notes of all files in the target's folder. Each folder is listed once in a run, however many files it
 * cuts.
 */
export function notesOfFolder(target: Target): string[] {
  const known = listings.get(target.task) ?? new Map<string, string[]>();
  listings.set(target.task, known);
  const list = (folder: string): string[] => {
    const names = known.get(folder) ?? unless(OUT_OF_REACH, () => readdirSync(folder)) ?? [];
    known.set(
      folder,
      names.filter((name) => name.endsWith('.recover')),
    );
    return (known.get(folder) as string[]).map((name) => join(folder, name));
  };
  return [
    ...list(target.folder).filter((path) => /^\.allor-\d+\.recover$/.test(basename(path))),
    ...usersOf(target)
      .flatMap((uid) => list(privateFolder(uid)))
      .filter((path) => path.endsWith(endingFor(target.folder))),
  ].filter((path) => couldBeNote(target, path));
}

/** Lets a run on another hard link, in another folder, find the note. The rewrite does not depend on it. */
export async function putUpSignpost(target: Target): Promise<void> {
  if (target.stats.nlink === 1n) return;
  try {
    inPrivateFolder(target, () => {
      rmSync(signpost(target), { force: true });
      writePointer(signpost(target), target.path);
    });
    await syncFolder(privateFolder(ownUid()));
  } catch (error) {
    const isExpected = failedWith(error, ...OUT_OF_REACH, 'ENOSPC', 'EDQUOT', 'EPERM', 'EEXIST');
    if (!(error instanceof AllorError || isExpected)) throw error;
  }
}

export function tidyPrivateFolder(target: Target, notePath: string): void {
  const hasSignpost = folderBySignpost(target).length > 0;
  if (hasSignpost && notesByInode(target).length === 0) rmSync(signpost(target), { force: true });
  const folder = privateFolder(ownUid());
  if (hasSignpost || dirname(notePath) === folder)
    unless(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => rmdirSync(folder));
}

/** A file of someone who could have been rewriting the target. Anyone else's is a planted name. */
function couldBeNote(target: Target, path: string): boolean {
  const stats = unless(OUT_OF_REACH, () => lstatSync(path, { throwIfNoEntry: false }));
  if (!stats?.isFile()) return false;
  return [0, ...usersOf(target)].includes(stats.uid) || (target.stats.mode & 0o022n) !== 0n;
}

function usersOf(target: Target): number[] {
  return [...new Set([ownUid(), Number(target.stats.uid)])];
}

function inPrivateFolder<T>(target: Target, create: (folder: string) => T): T {
  const folder = privateFolder(ownUid());
  for (let triesLeft = 3; ; triesLeft--) {
    try {
      unless(['EEXIST'], () => mkdirSync(folder, 0o700));
      if (isPrivate(folder)) return create(folder);
      throw new AllorError(
        'WRITE',
        target.name,
        `${folder} is not a private folder of yours; have it removed`,
      );
    } catch (error) {
      // Another run may have tidied the folder away in between.
      if (triesLeft === 0 || !failedWith(error, 'ENOENT')) throw error;
    }
  }
}

function folderBySignpost(target: Target): string[] {
  if (target.stats.nlink === 1n) return [];
  const read = (): string[] => {
    const path = readPointer(signpost(target));
    return isPrivate(privateFolder(ownUid())) && isSameFile(statIfExists(path), target.stats)
      ? [dirname(path)]
      : [];
  };
  return unless(OUT_OF_REACH, read) ?? [];
}

/** Named after the inode, so that it is found under any of the file's names in the folder. */
function beside(target: Target, folder: string): string {
  return join(folder, `.allor-${target.stats.ino}.recover`);
}

function inPrivate(target: Target, folder: string, uid: number): string {
  return join(privateFolder(uid), `${target.stats.ino}${endingFor(folder)}`);
}

/** Device numbers can change at a reboot, so the folder's path tells apart inodes of the same number. */
function endingFor(folder: string): string {
  const hash = [...Buffer.from(folder)].reduce((sum, byte) => (Math.imul(sum, 16777619) ^ byte) >>> 0, 0);
  return `-${hash.toString(16)}.recover`;
}

function signpost(target: Target): string {
  return join(privateFolder(ownUid()), `${target.stats.ino}.link`);
}
