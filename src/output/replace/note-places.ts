/** Where the recovery note of an `overwrite` lies: beside the file, or else in a private folder. */
import { lstatSync, mkdirSync, readlinkSync, rmdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { failedWith, unless } from '../../system/errno';
import { isSameFile, isWritable, statIfExists } from '../../system/files';
import { createTempFile, type TempFile } from '../../system/temp-file';
import type { Target } from './target';

const PRIVATE_ROOT = '/var/tmp';
const OUT_OF_REACH = ['ENOENT', 'EACCES', 'ENOTDIR', 'EROFS', 'ELOOP', 'EINVAL'];

export function ownUid(): number {
  return process.geteuid?.() ?? 0;
}

export function chooseNotePath(target: Target): string {
  const path = beside(target, target.folder);
  const isFree = !lstatSync(path, { throwIfNoEntry: false });
  return isFree && isWritable(target.folder) ? path : inPrivate(target, target.folder, ownUid());
}

/** Creates the spare copy, in the folder of its note. */
export function createSpare(target: Target, notePath: string): TempFile {
  const folder = dirname(notePath);
  return folder === target.folder ? createTempFile(folder) : inPrivateFolder(target, createTempFile);
}

/** A note of someone who could have been rewriting the file. Anyone else's is a planted name. */
export function findNote(target: Target): { path: string; uid: number } | undefined {
  const owner = Number(target.stats.uid);
  const folders = [target.folder, ...folderBySignpost(target)];
  const paths = folders.flatMap((folder) => [
    beside(target, folder),
    inPrivate(target, folder, ownUid()),
    inPrivate(target, folder, owner),
  ]);
  for (const path of new Set(paths)) {
    const stats = unless(OUT_OF_REACH, () => lstatSync(path, { throwIfNoEntry: false }));
    const couldWrite =
      stats && ([ownUid(), 0, owner].includes(stats.uid) || (target.stats.mode & 0o022n) !== 0n);
    if (couldWrite && stats.isFile()) return { path, uid: stats.uid };
  }
  return undefined;
}

/** Lets a run on another hard link, in another folder, find the note. The rewrite does not depend on it. */
export function putUpSignpost(target: Target): void {
  if (target.stats.nlink === 1n) return;
  try {
    inPrivateFolder(target, () => {
      rmSync(signpost(target), { force: true });
      symlinkSync(target.path, signpost(target));
    });
  } catch (error) {
    if (!(error instanceof AllorError || failedWith(error, ...OUT_OF_REACH, 'ENOSPC', 'EDQUOT', 'EPERM')))
      throw error;
  }
}

export function tidyPrivateFolder(target: Target, notePath: string): void {
  const hasSignpost = folderBySignpost(target).length > 0;
  if (hasSignpost && !findNote(target)) rmSync(signpost(target), { force: true });
  const folder = privateFolder(ownUid());
  if (hasSignpost || dirname(notePath) === folder)
    unless(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => rmdirSync(folder));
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

function isPrivate(folder: string): boolean {
  const stats = lstatSync(folder);
  return stats.isDirectory() && stats.uid === ownUid() && (stats.mode & 0o077) === 0;
}

function folderBySignpost(target: Target): string[] {
  if (target.stats.nlink === 1n) return [];
  const read = (): string[] => {
    const path = readlinkSync(signpost(target));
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

/** Device numbers can change at a reboot, so the folder's path tells apart inodes of the same number. */
function inPrivate(target: Target, folder: string, uid: number): string {
  const hash = [...Buffer.from(folder)].reduce((sum, byte) => (Math.imul(sum, 16777619) ^ byte) >>> 0, 0);
  return join(privateFolder(uid), `${target.stats.ino}-${hash.toString(16)}.recover`);
}

function signpost(target: Target): string {
  return join(privateFolder(ownUid()), `${target.stats.ino}.link`);
}

function privateFolder(uid: number): string {
  return join(PRIVATE_ROOT, `allor-${uid}`);
}
