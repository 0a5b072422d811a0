/** A folder of the user's own that outlasts a reboot, for what cannot lie beside the file that it is about. */
import { lstatSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IS_WINDOWS } from './platform';

/** Windows has no such numbers. Node gives 0 as the owner of every file there. */
export function ownUid(): number {
  return process.geteuid?.() ?? 0;
}

export function privateFolder(uid: number): string {
  if (!IS_WINDOWS) return join('/var/tmp', `allor-${uid}`);
  const { homedir }: typeof import('node:os') = require('node:os');
  return join(process.env.LOCALAPPDATA || join(homedir(), 'AppData/Local'), 'allor');
}

/** Anyone can make a folder in /var/tmp. On Windows, the user's profile keeps others out. */
export function isPrivate(folder: string): boolean {
  const stats = lstatSync(folder);
  return stats.isDirectory() && (IS_WINDOWS || (stats.uid === ownUid() && (stats.mode & 0o077) === 0));
}

/** A symbolic link. On Windows, where making one takes a privilege, it is a file that holds the path. */
export function writePointer(pointer: string, path: string): void {
  if (IS_WINDOWS) writeFileSync(pointer, path, { flush: true });
  else symlinkSync(path, pointer);
}

export function readPointer(pointer: string): string {
  return IS_WINDOWS ? readFileSync(pointer, 'utf8') : readlinkSync(pointer);
}
