/** Finds what rotation has left beside a log. */
import { type BigIntStats, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { unless } from '../system/errno';
import { realPath } from '../system/files';

export interface Sibling {
  readonly path: string;
  readonly stats: BigIntStats;
  /** When it came to be. */
  readonly bornNs: bigint;
  /** The digits that rotation added to its name, if it is named as rotation would name it. */
  readonly serial: number | undefined;
}

const UNREACHABLE = ['ENOENT', 'EACCES', 'ELOOP', 'ENOTDIR'];
const MAX_LISTINGS = 5;

/** The regular files in the log's folder, the log too, oldest first. */
export function listSiblings(log: string): Sibling[] {
  const path = unless(UNREACHABLE, () => realPath(log)) ?? log;
  // Rotation may be shifting names at this moment, and a listing made meanwhile can miss a file.
  const summary = (siblings: Sibling[]): string =>
    siblings.map((each) => (each.serial === undefined ? '' : `${each.path}:${each.stats.ino}`)).join('');
  let siblings = listOnce(path);
  for (
    let count = 1, before = '';
    count < MAX_LISTINGS && (count === 1 || summary(siblings) !== before);
    count++
  ) {
    before = summary(siblings);
    siblings = listOnce(path);
  }
  return siblings;
}

/** The rotated files that came after one file and before another. They were the log once, unseen. */
export function rotatedBetween(
  siblings: Sibling[],
  older: { ino: bigint; bornNs: bigint },
  newer: BigIntStats,
): Sibling[] {
  const index = siblings.findIndex(({ stats, bornNs }) => stats.ino === older.ino && bornNs === older.bornNs);
  const later =
    index < 0 ? siblings.filter(({ bornNs }) => bornNs > older.bornNs) : siblings.slice(index + 1);
  const end = later.findIndex(({ stats }) => stats.ino === newer.ino);
  return later
    .slice(0, end < 0 ? undefined : end)
    .filter(({ serial, stats }) => serial !== undefined && stats.ino !== older.ino);
}

/** The birth time. Undefined where the system has none to give, and Node passes off the change time as one. */
export function birthOf(stats: BigIntStats, folder: string): bigint | undefined {
  const isReal = (each: BigIntStats | undefined): boolean =>
    each !== undefined && each.birthtimeNs !== each.ctimeNs;
  const hasBirths = isReal(stats) || isReal(statOf(folder)) || isReal(statOf('/'));
  return hasBirths && stats.birthtimeNs > 0n ? stats.birthtimeNs : undefined;
}

function listOnce(path: string): Sibling[] {
  const folder = dirname(path);
  const siblings = (unless(UNREACHABLE, () => readdirSync(folder)) ?? []).flatMap((name) => {
    const stats = statOf(join(folder, name));
    if (!stats?.isFile()) return [];
    return {
      path: join(folder, name),
      stats,
      bornNs: birthOf(stats, folder) ?? stats.mtimeNs,
      serial: serialOf(name, basename(path)),
    };
  });
  // Of two born in one tick of the clock, app.log.2 is older than app.log.1, and both than app.log.
  return siblings.sort((a, b) => Number(a.bornNs - b.bornNs) || (b.serial ?? -1) - (a.serial ?? -1));
}

/** For app.log: app.log.1, app.log-20240131, and app.1.log. */
function serialOf(name: string, log: string): number | undefined {
  const extension = extname(log);
  const stem = basename(log, extension);
  const added = name.startsWith(log)
    ? name.slice(log.length)
    : name.startsWith(`${stem}.`) &&
      name.endsWith(extension) &&
      name.slice(stem.length, -extension.length || undefined);
  return added && /^[._-]\d[\d._T-]*$/.test(added) ? Number(added.replace(/\D/g, '')) : undefined;
}

function statOf(path: string): BigIntStats | undefined {
  return unless(UNREACHABLE, () => statSync(path, { bigint: true }));
}
