import { type BigIntStats, lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { AllorError } from '../errors';
import { failedWith } from '../system/errno';
import { isSettled, stampOf, statOf } from './folders';
import { FollowedFile } from './followed-file';
import { type Ledger, positionsIn } from './ledger';
import { LogFile } from './log-file';
import { compressionOf } from './names';
import type { Surroundings } from './neighbours';
import { isFileOf, type LogPosition, type ReadPosition } from './read-position';
import { inRounds } from './rounds';
import { snapshotOf } from './snapshot';
import type { Positions } from './state';

export interface Admitting {
  readonly state?: Positions;
  /** Says which regular files are no logs. It is asked again when one has changed. */
  passesOver?(path: string, stats: BigIntStats): boolean;
}

/** Decides which of the matching paths are logs of their own, and when a log can be forgotten. */
export class Admission {
  /** The matching paths that are no logs for now, with their stamps if it takes a change to alter that. */
  readonly waiting = new Map<string, { stamp?: string; hasFailed?: boolean; inode?: string }>();
  private readonly nextWaiting = inRounds(this.waiting);
  /** The logs that have been released, but whose files may still be somewhere. */
  private readonly resting = new Map<string, LogPosition>();
  private readonly nextResting = inRounds(this.resting);
  /** Where a file of a resting log was last seen, by its inode. */
  private readonly seenAt = new Map<string, string>();

  constructor(
    private readonly settings: Admitting,
    private readonly around: Surroundings & { readonly ledger: Ledger },
    private readonly failed: (path: string, error: unknown) => void,
  ) {}

  /** Returns whether the path needs looking into. */
  notice(path: string, isLink: boolean): boolean {
    const { ledger } = this.around;
    if (ledger.isFollowed(path) || ledger.newcomers.paths.has(path)) return false;
    const stats = statOf(path);
    const { stamp, hasFailed } = this.waiting.get(path) ?? {};
    if (stats && stamp === stampOf(stats)) return false;
    if (stats?.isFile() && !this.settings.passesOver?.(path, stats)) {
      const inode = String(stats.ino);
      const isKnown = ledger.knows(stats);
      this.stopWaiting(path);
      this.waiting.set(path, { hasFailed, inode });
      if (isKnown) this.seenAt.set(inode, path);
      ledger.newcomers.add(path, isLink, inode, !isKnown);
      return true;
    }
    if (!stats && path.includes('\ufffd')) this.fail(path, new Error('its name is not valid UTF-8'));
    else if (stats || !isMissing(path))
      this.waiting.set(path, { ...this.waiting.get(path), stamp: stampOf(stats) });
    else this.stopWaiting(path);
    return false;
  }

  /** @param remembered The logs of an earlier run. They may have left unread lines under other names. */
  async admitAll(
    from: 0 | 'end',
    remembered: readonly string[],
    found: (log: FollowedFile) => void,
  ): Promise<void> {
    const { ledger, task } = this.around;
    const { paths } = ledger.newcomers;
    // A log comes before its rotations, which have longer names, and a file before the links to it.
    const rank = (path: string): number => path.length + (paths.get(path) ? 2 ** 16 : 0);
    const newcomers = [...paths.keys()].sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
    const logs: FollowedFile[] = [];
    const attempt = async (path: string, open: () => Promise<FollowedFile | undefined>): Promise<void> => {
      await task.breathe();
      try {
        const log = ledger.isFollowed(path) ? undefined : await open();
        if (log) logs.push(log);
        if (ledger.isFollowed(path)) this.stopWaiting(path);
      } catch (error) {
        task.throwIfAborted();
        this.fail(path, error);
      }
    };
    try {
      await ledger.beginRound();
      for (const name of [...remembered].sort((a, b) => a.length - b.length))
        await attempt(name, () => this.resume(name));
      for (const path of newcomers) await attempt(path, () => this.admit(path, from));
    } finally {
      ledger.endRound(newcomers);
      for (const log of logs.sort((a, b) => (a.files.name < b.files.name ? -1 : 1))) found(log);
    }
  }

  async release(log: FollowedFile): Promise<void> {
    const { name } = log.files;
    const position = snapshotOf(log.files)() ?? { rotated: [] };
    log.noteInState();
    this.around.strays?.drop(name);
    await log.close();
    this.around.ledger.enter(name, position);
    this.resting.set(name, position);
    this.forgetIfGone(name, position);
  }

  /** Forgets a few logs that have left no trace, and returns a few paths to `notice` again. */
  poll(): string[] {
    for (const [name, position] of this.nextResting()) this.forgetIfGone(name, position);
    return this.nextWaiting().map(([path]) => path);
  }

  private async resume(name: string): Promise<FollowedFile | undefined> {
    const stats = statOf(name);
    if (stats ? !stats.isFile() || this.settings.passesOver?.(name, stats) : !isMissing(name))
      return undefined;
    const log = await FollowedFile.open(name, { state: this.settings.state, from: 0 }, this.around);
    if (log.files.isAt(stats) || log.files.held.some((file) => file.size() > file.offset)) return log;
    await this.release(log);
    return undefined;
  }

  private async admit(path: string, from: 0 | 'end'): Promise<FollowedFile | undefined> {
    const { ledger, reading, task } = this.around;
    const stats = statOf(path);
    const wait = { ...this.waiting.get(path), stamp: undefined as string | undefined };
    this.waiting.set(path, wait);
    if (!stats || ledger.isOpen(stats)) return undefined;
    const stamp = isSettled(stats) ? stampOf(stats) : undefined;
    if (compressionOf(path)) {
      wait.stamp = stamp;
      if (ledger.isNamedAfterLog(path)) return undefined;
      throw new AllorError('FORMAT', path, 'it is compressed, and so cannot be followed or resumed');
    }
    let known = ledger.positionOf(path);
    if (ledger.knows(stats) || ledger.namesakesOf(path).length > 0) {
      const file = await LogFile.open(path, path, reading, task);
      if (!file) return undefined;
      try {
        const isCopy = await ledger.offer(file);
        const claim = ledger.claimOn(file, path);
        if (claim?.isOpen) return undefined;
        wait.stamp = stamp;
        if (claim ? file.size() <= claim.position.offset : isCopy) return undefined;
        // A file that grows after its log has let go of it is a log itself from there on.
        if (claim && claim.log !== resolve(path)) known = { current: claim.position, rotated: [] };
      } finally {
        file.close();
      }
    }
    return this.open(path, from, known, stamp);
  }

  private async open(
    path: string,
    from: 0 | 'end',
    known: LogPosition | undefined,
    stamp: string | undefined,
  ): Promise<FollowedFile> {
    const log = await FollowedFile.open(path, { state: this.settings.state, from, known }, this.around);
    try {
      log.learnFormat(false);
    } catch (error) {
      await log.close();
      this.waiting.set(path, { ...this.waiting.get(path), stamp });
      throw error;
    }
    this.resting.delete(path);
    return log;
  }

  private forgetIfGone(name: string, position: LogPosition): void {
    const { ledger, folders } = this.around;
    if (ledger.isFollowed(name) || !(statOf(name) || isMissing(name))) return;
    const isLeft = (each: ReadPosition): boolean =>
      isFileOf(each, statOf(this.seenAt.get(each.inode) ?? '')) ||
      isFileOf(each, statOf(folders.withInode(each.log, each.inode) ?? ''));
    if (positionsIn(position).some(isLeft)) return;
    this.resting.delete(name);
    ledger.remove(name);
    this.settings.state?.delete(name);
  }

  private stopWaiting(path: string): void {
    const { inode = '' } = this.waiting.get(path) ?? {};
    if (this.seenAt.get(inode) === path) this.seenAt.delete(inode);
    this.waiting.delete(path);
  }

  private fail(path: string, error: unknown): void {
    const wait = this.waiting.get(path);
    if (!wait?.hasFailed) this.failed(path, error);
    this.waiting.set(path, { ...wait, hasFailed: true });
  }
}

/** As against out of reach, or a link that leads nowhere. */
function isMissing(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) === undefined;
  } catch (error) {
    return failedWith(error, 'ENOTDIR');
  }
}
