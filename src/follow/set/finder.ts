import { AllorError } from '../../errors';
import { explain, failedWith } from '../../system/errno';
import { type Host, type Stats, settledStampOf, stampOf, statOn } from '../disk/host';
import { Tree } from '../disk/tree';
import { spellingOf } from '../glob';
import { isCompressed, withoutSerial } from '../plan/names';
import { inRounds } from '../rounds';
import type { Lifecycle } from './lifecycle';
import type { Entry, Registry } from './registry';
import type { Scheduler } from './scheduler';
import type { LogSetSettings } from './settings';

/** A new name is left alone this long, for a rotation that is under way to show itself. */
const SETTLE_MS = 50;

/** Finds the names that match some globs, now and later. Whether each is a log of its own is for a plan to say. */
export class Finder {
  /** The matching names that have no reader. */
  private readonly idle = new Map<Entry, true>();
  private readonly nextIdle = inRounds(this.idle);
  private readonly trees: Tree[];
  private hasLooked = false;

  constructor(
    private readonly settings: LogSetSettings,
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly scheduler: Scheduler,
    private readonly lifecycle: Lifecycle,
  ) {
    const listener = {
      noticed: (path: string, isLink?: boolean) => this.notice(path, isLink),
      failed: (path: string, error: unknown) =>
        settings.failed?.(path, explain(error, 'READ', path), undefined),
      recovered: (path: string) => settings.recovered?.(path),
    };
    this.trees = (settings.globs ?? []).map((glob) => new Tree(host, glob, settings.follows, listener));
  }

  /** Looks at all folders, and at all names that have no reader. */
  lookEverywhere(): void {
    const idle = [...this.idle];
    if (!this.hasLooked)
      for (const path of Object.keys(this.settings.checkpoints?.logs ?? {})) this.remember(path);
    this.walk();
    this.noticeAgain(idle);
    this.hasLooked = true;
  }

  /** The same for the next few. */
  poll(): void {
    for (const tree of this.trees) tree.poll();
    this.noticeAgain(this.nextIdle());
  }

  /** Lists every folder that has changed. */
  walk(): void {
    for (const tree of this.trees) tree.walk();
  }

  /** Something may have happened to a matching name. */
  notice(name: string, isLink?: boolean): void {
    const { host, registry, scheduler, lifecycle } = this;
    const known = registry.get(name);
    if (known?.log || known?.isNamed) return;
    const stats = statOn(host, name);
    const isInvalid = !stats && name.includes('\ufffd');
    const isGone = !stats && !isInvalid && isMissing(host, name);
    if (isGone && known?.status === 'new') lifecycle.forget(known);
    if (isGone ? !known?.known || known.stamp === '' : stats && known?.stamp === stampOf(stats)) return;
    const entry = known ?? lifecycle.enter(name, stats, this.hasLooked ? 'later' : 'at first');
    const isLog = stats !== undefined && !this.passesOver(name, stats);
    this.idle.set(entry, true);
    Object.assign(entry, { isLink: isLink ?? entry.isLink, stamp: settledStampOf(host, stats) });
    if (entry.status === 'new') registry.setInodes(entry, isLog ? [String(stats.ino)] : []);
    if (isInvalid) lifecycle.fail(entry, new Error('its name is not valid UTF-8'));
    else if (isLog || isGone) scheduler.request(entry, SETTLE_MS);
  }

  /** A found log has been released. Its files may have grown under other names since it read them last. */
  takeBack(entry: Entry): void {
    for (const each of [entry, ...entry.inodes.flatMap((inode) => this.registry.newNamesOf(inode))])
      this.notice(Object.assign(each, { stamp: undefined }).name);
    this.scheduler.request(entry);
  }

  /** Whether an entry without a reader may get one. A compressed file may not, though it may hold the rest of a log. */
  mayBeLog(entry: Entry): boolean {
    const { name, isNamed } = entry;
    if (isNamed || !this.registry.has(entry)) return false;
    if (!isCompressed(name)) {
      const stats = statOn(this.host, name);
      return !(stats?.isFile() && this.passesOver(name, stats));
    }
    const refusal = new AllorError('FORMAT', name, 'it is compressed, and so cannot be followed or resumed');
    if (!this.registry.isNamedAfterLog(name)) this.lifecycle.fail(entry, refusal);
    return false;
  }

  close(): void {
    for (const tree of this.trees) tree.close();
  }

  /** A log of an earlier run may have left unread lines under other names. */
  private remember(path: string): void {
    const name = this.settings.globs
      ?.map((glob) => spellingOf(glob, path))
      .find((each) => each !== undefined);
    if (name === undefined || this.registry.get(name)) return;
    const entry = this.lifecycle.enter(name, undefined, 'at first');
    this.idle.set(entry, true);
    this.scheduler.request(entry);
  }

  private noticeAgain(entries: readonly [Entry, true][]): void {
    for (const [entry] of entries) {
      if (entry.log || !this.registry.has(entry)) this.idle.delete(entry);
      else this.notice(entry.name);
    }
  }

  /** Whether a file that matches is not to be read. Nor are the rotations of one that is skipped. */
  private passesOver(name: string, stats: Stats): boolean {
    const { skips, ownFiles } = this.settings;
    if (!stats.isFile() || ownFiles?.().isOwn(name, stats)) return true;
    return skips !== undefined && (skips(name, stats) || skips(withoutSerial(name), stats));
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
