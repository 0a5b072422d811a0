import { AllorError } from '../errors';
import { explain, failedWith } from '../system/errno';
import { type Host, type Stats, settledStampOf, stampOf, statOn } from './disk/host';
import { Tree } from './disk/tree';
import { type Glob, spellingOf } from './glob';
import { isCompressed, withoutSerial } from './plan/names';
import type { Entry, Registry } from './registry';
import { inRounds } from './rounds';
import type { Scheduler } from './scheduler';
import type { LogSetSettings } from './settings';

/** A new name is left alone this long, for a rotation that is under way to show itself. */
const SETTLE_MS = 50;

export interface FinderOwner {
  readonly host: Host;
  readonly registry: Registry;
  readonly scheduler: Scheduler;
  enter(name: string, stats: Stats | undefined): Entry;
  forget(entry: Entry): void;
  fail(entry: Entry, error: unknown): void;
}

/** Finds the names that match some globs, now and later. Whether each is a log of its own is for a plan to say. */
export class Finder {
  /** The matching names that have no reader. */
  private readonly idle = new Map<Entry, true>();
  private readonly nextIdle = inRounds(this.idle);
  private readonly trees: Tree[];

  constructor(
    private readonly globs: readonly Glob[],
    private readonly settings: LogSetSettings,
    private readonly owner: FinderOwner,
  ) {
    const listener = {
      noticed: (path: string, isLink?: boolean) => this.notice(path, isLink),
      failed: (path: string, error: unknown) =>
        settings.failed?.(path, explain(error, 'READ', path), undefined),
      recovered: (path: string) => settings.recovered?.(path),
    };
    this.trees = globs.map((glob) => new Tree(owner.host, glob, settings.follows, listener));
  }

  /** Takes up the logs of an earlier run that match. They may have left unread lines under other names. */
  remember(paths: readonly string[]): void {
    const { host, registry, scheduler } = this.owner;
    for (const path of paths) {
      const name = this.globs.map((glob) => spellingOf(glob, path)).find((each) => each !== undefined);
      if (name === undefined || registry.get(name)) continue;
      const stats = statOn(host, name);
      if (stats && this.passesOver(name, stats)) continue;
      const entry = this.owner.enter(name, stats);
      this.idle.set(entry, true);
      scheduler.request(entry);
    }
  }

  /** Lists every folder that has changed. */
  walk(): void {
    for (const tree of this.trees) tree.walk();
  }

  /** Looks at all folders and idle names, or at the next few. */
  poll(all: boolean): void {
    for (const tree of this.trees) all ? tree.walk() : tree.poll();
    for (const [entry] of all ? [...this.idle] : this.nextIdle()) {
      if (entry.log || !this.owner.registry.has(entry)) this.idle.delete(entry);
      else this.notice(entry.name);
    }
  }

  /** Something may have happened to a matching name. */
  notice(name: string, isLink?: boolean): void {
    const { host, registry, scheduler } = this.owner;
    const known = registry.get(name);
    if (known?.log || known?.isNamed) return;
    const stats = statOn(host, name);
    if (stats && known?.stamp === stampOf(stats)) return;
    const isInvalid = !stats && name.includes('\ufffd');
    if (!stats && !isInvalid && isMissing(host, name)) {
      if (known?.status === 'new') this.owner.forget(known);
      else if (known && known.stamp !== '') scheduler.request(Object.assign(known, { stamp: '' }), SETTLE_MS);
      return;
    }
    const entry = known ?? this.owner.enter(name, stats);
    this.idle.set(entry, true);
    entry.isLink = isLink ?? entry.isLink;
    entry.stamp = settledStampOf(host, stats);
    const isLog = stats !== undefined && !this.passesOver(name, stats);
    if (entry.status === 'new') registry.setInodes(entry, isLog ? [String(stats.ino)] : []);
    if (isInvalid) this.owner.fail(entry, new Error('its name is not valid UTF-8'));
    else if (isLog) scheduler.request(entry, SETTLE_MS);
  }

  /** Whether a file that matches is not to be read. Nor are the rotations of one that is skipped. */
  passesOver(name: string, stats: Stats): boolean {
    const { skips, ownFiles } = this.settings;
    if (!stats.isFile() || ownFiles?.().isOwn(name, stats)) return true;
    return skips !== undefined && (skips(name, stats) || skips(withoutSerial(name), stats));
  }

  /**
   * A compressed file is no log of its own, though it may hold the rest of one. Returns whether it is compressed.
   */
  refusesCompressed(entry: Entry): boolean {
    const { name } = entry;
    if (!isCompressed(name)) return false;
    this.owner.scheduler.settle(entry);
    if (!this.owner.registry.isNamedAfterLog(name))
      this.owner.fail(
        entry,
        new AllorError('FORMAT', name, 'it is compressed, and so cannot be followed or resumed'),
      );
    return true;
  }

  close(): void {
    for (const tree of this.trees) tree.close();
  }
}

/** As against out of reach, or a link that leads nowhere. */
function isMissing(host: Host, path: string): boolean {
  try {
    return host.lstat(path) === undefined;
  } catch (error) {
    return failedWith(error, 'ENOTDIR');
  }
}
