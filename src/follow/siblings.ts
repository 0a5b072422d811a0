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
}

const UNREACHABLE = ['ENOENT', 'EACCES', 'ELOOP', 'ENOTDIR'];
const MAX_LISTINGS = 5;
const SERIAL = /^[._-]\d[\d._T-]*$/;
const PACKED = /\.(gz|bz2|xz|zst)$/;

/** A log's folder at one moment. */
export class Siblings {
  /** Its regular files, the log too, oldest first. */
  readonly all: Sibling[];
  private readonly log: string;

  constructor(log: string) {
    this.log = resolved(log);
    // Rotation may be shifting names at this moment, and a listing made meanwhile can miss a file.
    let before: bigint;
    let count = 0;
    do {
      before = timeOf(dirname(this.log));
      this.all = list(dirname(this.log));
    } while (++count < MAX_LISTINGS && timeOf(dirname(this.log)) !== before);
  }

  withInode(ino: bigint | undefined): Sibling | undefined {
    return this.all.find(({ stats }) => stats.ino === ino);
  }

  /**
   * The files born after `sinceNs` that are named as rotation names them.
   * @param model A file that is known to have been rotated. Without one, names such as app.log.1 and app.log-20240131 count.
   */
  rotatedSince(sinceNs: bigint, model?: Sibling): Sibling[] {
    // Digits that the name has in common with the log's are no serial: web2.log.1 is not like web1.log.1.
    const shared = [...this.log].findIndex(
      (character, index) => character !== [...(model?.path ?? '')][index],
    );
    const stem = shared < 0 ? this.log : [...this.log].slice(0, shared).join('');
    const shapeOf = (path: string): string | false =>
      path.startsWith(stem) &&
      path.slice(stem.length).replace(/\d+/g, (digits) => (digits.length < 4 ? '0' : 'date'));
    const isRotated = (path: string): boolean =>
      model && shapeOf(model.path) !== shapeOf(this.log)
        ? shapeOf(path) === shapeOf(model.path)
        : this.hasSerial(path);
    return this.all.filter(({ path, bornNs }) => bornNs > sinceNs && isRotated(path));
  }

  /** The files that could be a copy of the log, by their names, the likeliest first. */
  possibleCopies(): Sibling[] {
    const stem = this.log.slice(0, this.log.length - extname(this.log).length);
    const isRelated = ({ path }: Sibling): boolean =>
      path.startsWith(this.log) || (path.startsWith(stem) && /^[._-]\d/.test(path.slice(stem.length)));
    return this.all
      .filter(isRelated)
      .sort((a, b) => Number(this.hasSerial(b.path)) - Number(this.hasSerial(a.path)));
  }

  /** A rotated file that was compressed after `sinceNs`. */
  packedSince(sinceNs: bigint): Sibling | undefined {
    return this.all.find(
      ({ path, bornNs }) => bornNs > sinceNs && PACKED.test(path) && this.hasSerial(path.replace(PACKED, '')),
    );
  }

  private hasSerial(path: string): boolean {
    return path.startsWith(this.log) && SERIAL.test(path.slice(this.log.length));
  }
}

/** When a name in the folder last came or went, by the clock that also stamps the files. */
export function timeOf(folder: string): bigint {
  return statOf(folder)?.mtimeNs ?? 0n;
}

export function folderOf(log: string): string {
  return dirname(resolved(log));
}

/** The birth time. Undefined where the system has none to give, and Node passes off the change time as one. */
export function birthOf(stats: BigIntStats, folder: string): bigint | undefined {
  const isReal = (each: BigIntStats | undefined): boolean =>
    each !== undefined && each.birthtimeNs !== each.ctimeNs;
  const hasBirths = isReal(stats) || isReal(statOf(folder)) || isReal(statOf('/'));
  return hasBirths && stats.birthtimeNs > 0n ? stats.birthtimeNs : undefined;
}

function list(folder: string): Sibling[] {
  const siblings = (unless(UNREACHABLE, () => readdirSync(folder)) ?? []).flatMap((name) => {
    const path = join(folder, name);
    const stats = statOf(path);
    return stats?.isFile() ? { path, stats, bornNs: birthOf(stats, folder) ?? stats.mtimeNs } : [];
  });
  // Of two born in one tick of the clock, app.log.2 is older than app.log.1.
  const serialOf = ({ path }: Sibling): number => Number(/\d*$/.exec(path)?.[0]);
  return siblings.sort((a, b) => Number(a.bornNs - b.bornNs) || serialOf(b) - serialOf(a));
}

/** A link's target is what gets rotated, unless it is the link that is changed. */
function resolved(log: string): string {
  return (
    unless(UNREACHABLE, () => realPath(log)) ??
    join(unless(UNREACHABLE, () => realPath(dirname(log))) ?? dirname(log), basename(log))
  );
}

function statOf(path: string): BigIntStats | undefined {
  return unless(UNREACHABLE, () => statSync(path, { bigint: true }));
}
