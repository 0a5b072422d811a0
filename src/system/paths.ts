import { lstatSync, readlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { unless } from './errno';
import { nameFromBytes, realPath } from './files';

/** The file that writing to `name` would change or create, without symbolic links, dangling ones too. */
export function resolveOutput(name: string): string {
  const existing = unless(['ENOENT'], () => realPath(name));
  if (existing !== undefined) return existing;
  const folder = realPath(dirname(name));
  const path = join(folder, basename(name));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const link = nameFromBytes(readlinkSync(path, 'buffer'), name);
  return resolveOutput(isAbsolute(link) ? link : `${folder}/${link}`);
}
