/**
 * Whether two paths that differ in case, or in how an accent is encoded, lead to one file. That depends on the
 * folder and not on the system: macOS and Windows can be told to mind case, and Linux can mount FAT.
 */
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { explain, unless } from './errno';
import { isAppendOnly } from './file-systems';
import { resolveOutput } from './paths';

/** Paths of files that exist or will, in which `has` finds a path by any of its spellings. */
export class PathSet {
  private readonly byFolded = new Map<string, string[]>();

  add(name: string): void {
    const path = resolved(name);
    if (path !== undefined)
      this.byFolded.set(folded(path), [...(this.byFolded.get(folded(path)) ?? []), path]);
  }

  has(name: string): boolean {
    const path = resolved(name);
    if (path === undefined) return false;
    try {
      return (this.byFolded.get(folded(path)) ?? []).some((each) => areSamePath(each, path));
    } catch (error) {
      throw explain(error, 'WRITE', name);
    }
  }
}

/** Undefined for what has no path of its own, such as /dev/fd/63, or lies in no folder that can be reached. */
function resolved(name: string): string | undefined {
  try {
    return resolveOutput(name);
  } catch {
    return undefined;
  }
}

/** The same for all the paths that could be spellings of one another. */
function folded(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}

/** @param one An absolute path without symbolic links, which folds as `other` does. Only its folder need exist. */
function areSamePath(one: string, other: string): boolean {
  if (one === other) return true;
  // Two spellings of a root, such as C: and c:, are one root.
  if (dirname(one) === one) return true;
  return (
    areSamePath(dirname(one), dirname(other)) && areSameName(dirname(one), basename(one), basename(other))
  );
}

function areSameName(folder: string, one: string, other: string): boolean {
  if (one === other) return true;
  const existing = [one, other].filter((name) => existsSync(join(folder, name)));
  if (existing.length === 0) return wouldBeSameName(folder, one, other);
  if (existing.length === 1) return false;
  // Some FUSE file systems give each spelling an inode number of its own, but they list only one spelling.
  const listed = unless(['EACCES'], () => readdirSync(folder)) ?? existing;
  return !existing.every((name) => listed.includes(name));
}

/** Tries the names in a new folder, which takes the rules of its parent. Without that, it assumes that they are one. */
function wouldBeSameName(folder: string, one: string, other: string): boolean {
  const create = (): string => mkdtempSync(join(folder, '.allor-'));
  const trial = isAppendOnly(folder) ? undefined : unless(['EACCES', 'EPERM', 'EROFS'], create);
  if (trial === undefined) return true;
  try {
    writeFileSync(join(trial, one), '', { flag: 'wx' });
    return existsSync(join(trial, other));
  } finally {
    rmSync(trial, { recursive: true, force: true });
  }
}
