import type { BigIntStats } from 'node:fs';
import { dirname } from 'node:path';
import type { Selector } from './contract';
import type { Commons } from './stream';

/**
 * Tells the files that a folder or a glob leads to, but that are not to be read.
 * @param most A folder with more files than this is passed over whole, with one warning.
 */
export function screenFor<S extends Selector>(
  most: number | undefined,
  commons: Commons<S>,
): (path: string, stats: BigIntStats) => boolean {
  const crowded = new Set<string>();
  return (path, stats) => {
    if (commons.ownFiles.isOwn(path, stats)) return true;
    if (most === undefined || commons.folders.allBeside(path).length <= most) return false;
    const folder = dirname(path);
    if (!crowded.has(folder))
      commons.intake.report(folder, `it has more than ${most} files, so they are passed over`);
    crowded.add(folder);
    return true;
  };
}
