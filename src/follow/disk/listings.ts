import { basename, dirname, join, resolve } from 'node:path';
import { unless } from '../../system/errno';
import { isNamedAfter, stemOf, stemsIn } from '../plan/names';
import { type Host, type Stats, settledStampOf, stampOf, statOn, UNREACHABLE } from './host';

/** Some file systems do not keep up the times of a folder, so no listing is kept for longer than this. */
const KEPT_MS = 1000;

interface Listing {
  readonly stamp: string | undefined;
  readonly expiresAt: number;
  readonly paths: readonly string[];
  readonly byStem: ReadonlyMap<string, string[]>;
  byInode?: Map<string, string>;
}

/** Names and their stats. Between two calls of `refresh`, each is looked up once for all the logs. */
export class Listings {
  private readonly kept = new Map<string, Listing>();
  private listings = new Map<string, Listing>();
  private stats = new Map<string, Stats | undefined>();

  constructor(private readonly host: Host) {}

  refresh(): void {
    this.listings = new Map();
    this.stats = new Map();
    for (const [folder, { expiresAt }] of this.kept)
      if (this.host.now() >= expiresAt) this.kept.delete(folder);
  }

  stat(path: string): Stats | undefined {
    if (!this.stats.has(path)) this.stats.set(path, statOn(this.host, path));
    return this.stats.get(path);
  }

  beside(path: string): readonly string[] {
    return this.list(dirname(path)).paths;
  }

  /** The paths beside a log that are named after it, its own too. */
  namedAfter(log: string): string[] {
    return (this.list(dirname(log)).byStem.get(stemOf(log)) ?? []).filter((path) => isNamedAfter(path, log));
  }

  /** The path beside a log that has this inode, whatever its name. */
  withInode(log: string, inode: string): string | undefined {
    const listing = this.list(dirname(log));
    listing.byInode ??= new Map(listing.paths.map((path) => [String(this.stat(path)?.ino), path]));
    return listing.byInode.get(inode);
  }

  private list(folder: string): Listing {
    const listing = this.listings.get(folder) ?? this.listIfChanged(folder);
    this.listings.set(folder, listing);
    return listing;
  }

  private listIfChanged(folder: string): Listing {
    const { host } = this;
    const stats = statOn(host, folder);
    const old = this.kept.get(folder);
    if (old?.stamp === stampOf(stats)) return old;
    const stamp = settledStampOf(host, stats);
    const byStem = new Map<string, string[]>();
    const prefix = join(folder, '_').slice(0, -1);
    const paths = (unless(UNREACHABLE, () => host.list(folder)) ?? []).map(({ name }) => {
      for (const stem of stemsIn(name))
        byStem.get(stem)?.push(prefix + name) ?? byStem.set(stem, [prefix + name]);
      return prefix + name;
    });
    const listing = { stamp, expiresAt: host.now() + KEPT_MS, paths, byStem };
    this.kept.set(folder, listing);
    return listing;
  }
}

/** A log's path without links. A link's target is what gets rotated, unless it is the link that is changed. */
export function realPathOf(host: Host, name: string): string {
  const real = (path: string): string | undefined => unless(UNREACHABLE, () => host.realPath(path));
  return real(name) ?? join(real(dirname(name)) ?? resolve(dirname(name)), basename(name));
}
