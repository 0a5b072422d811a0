import type { BigIntStats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isSameFile } from '../system/files';
import { statOf } from './folders';
import { Groups } from './groups';
import type { LogFile } from './log-file';
import { hasSerial, isNumbered, stemOf, stemsIn } from './names';
import { Newcomers } from './newcomers';
import { isFileOf, type LogPosition, type ReadPosition } from './read-position';
import type { RotatedFiles } from './rotated-files';

interface Account {
  readonly path: string;
  /** While it is being followed. */
  readonly files?: RotatedFiles;
  readonly position: LogPosition | undefined;
  readonly inodes: readonly string[];
}

export interface Claim {
  /** The log's absolute path. */
  readonly log: string;
  readonly position: ReadPosition;
  readonly isOpen: boolean;
}

/**
 * Which log has read which file. Where names are found and not given, rotation makes one log's file turn up
 * under the name of another, or under a new one. Logs that share a ledger never both read it.
 */
export class Ledger {
  readonly newcomers = new Newcomers();
  /** The logs that have only just been met. What lies beside them was not rotated under this run's eyes. */
  readonly fresh = new Set<RotatedFiles>();
  /** The logs to which something has happened since newcomers were last looked into. */
  readonly stirred = new Set<RotatedFiles>();
  /** The logs that have searched among the names beside them since the present newcomers came. */
  private readonly searched = new Set<RotatedFiles>();
  private readonly accounts = new Map<string, Account>();
  private readonly byInode = new Groups<Account>();
  private readonly byStem = new Groups<Account>();

  /** @param files Without them the log is at rest, and `position` is all there is. */
  enter(name: string, position: LogPosition | undefined, files?: RotatedFiles): void {
    this.remove(name);
    const inodes = [
      ...positionsIn(position).map(({ inode }) => inode),
      ...(files?.held ?? []).map(({ stats }) => String(stats.ino)),
    ];
    const account = { path: resolve(name), files, position, inodes };
    this.accounts.set(account.path, account);
    for (const stem of stemsOf(account.path)) this.byStem.add(stem, account);
    for (const inode of inodes) this.byInode.add(inode, account);
  }

  remove(name: string): void {
    const account = this.accounts.get(resolve(name));
    if (!account) return;
    this.accounts.delete(account.path);
    for (const stem of stemsOf(account.path)) this.byStem.delete(stem, account);
    for (const inode of account.inodes) this.byInode.delete(inode, account);
  }

  /** A log that has been truncated gets to find its copy among the newcomers first, whatever the name. */
  async beginRound(): Promise<void> {
    const logs = [...this.stirred];
    this.stirred.clear();
    // Its reader meets any error again.
    for (const files of logs) await files.lookClosely().catch(() => {});
  }

  /** The newcomers that were there together have all been looked into. */
  endRound(paths: readonly string[]): void {
    for (const path of paths) this.newcomers.delete(path);
    this.fresh.clear();
    this.searched.clear();
  }

  isFollowed(name: string): boolean {
    return this.accounts.get(resolve(name))?.files !== undefined;
  }

  positionOf(name: string): LogPosition | undefined {
    return this.accounts.get(resolve(name))?.position;
  }

  knows(stats: BigIntStats): boolean {
    return (
      this.isOpen(stats) ||
      [...this.byInode.get(String(stats.ino))].some(({ files, position }) =>
        positionsIn(files?.known ?? position).some((each) => isFileOf(each, stats)),
      )
    );
  }

  /** Whether its name starts like that of a log in any folder. */
  isNamedAfterLog(path: string): boolean {
    return stemsIn(basename(path)).some((stem) => this.byStem.get(stem).size > 0);
  }

  /** Whether it is named like app.log.1, beside a log app.log. */
  isSerialOfLog(path: string): boolean {
    return this.namesakesOf(path).some((log) => hasSerial(resolve(path), log.path));
  }

  isOpen(stats: BigIntStats): boolean {
    return [...this.byInode.get(String(stats.ino))].some(({ files }) =>
      files?.held.some((file) => isSameFile(file.stats, stats)),
    );
  }

  /** Of the logs that have read this file, the one that has come furthest. @param asker It wins a tie. */
  claimOn(file: LogFile, asker: string): Claim | undefined {
    const claims = [...this.byInode.get(String(file.stats.ino))].flatMap(({ path, files, position }) => {
      const open = files?.held.find((each) => isSameFile(each.stats, file.stats));
      const positions = open ? [open.positionAt()] : positionsIn(files?.known ?? position);
      return positions
        .filter((each) => file.isOf(each) && (open?.isInflated || file.holds(each)))
        .map((each) => ({ log: path, position: each, isOpen: open !== undefined }));
    });
    const rank = ({ log, position, isOpen }: Claim): number =>
      position.offset * 4 + (isOpen ? 2 : Number(log === resolve(asker)));
    return claims.sort((a, b) => rank(b) - rank(a))[0];
  }

  /**
   * Has the logs that it is named after take it, if it is a rotation of theirs. They have shorter names, so
   * no two logs wait for each other. Returns true if it is no log for now, though none may claim it: it is
   * a mere copy of one that may yet be truncated, or a rotation that has moved on.
   */
  async offer(file: LogFile): Promise<boolean> {
    let isCopy = false;
    for (const { files } of this.namesakesOf(file.path)) {
      if (!files || this.fresh.has(files)) continue;
      const last = files.queue.at(-1);
      isCopy ||= last?.isClosed === false && !isSameFile(last.stats, file.stats) && file.isPrefixOf(last);
      const isNewcomer = this.newcomers.paths.has(file.path);
      if (!isNewcomer || !this.searched.has(files)) files.noteRename();
      if (isNewcomer) this.searched.add(files);
      await files.lookClosely();
    }
    // If it has been compressed meanwhile, they know only its copy.
    return isCopy || (this.isSerialOfLog(file.path) && !isSameFile(file.stats, statOf(file.path)));
  }

  /** The logs whose rotations could have this name. */
  namesakesOf(name: string): Account[] {
    const path = resolve(name);
    return stemsIn(basename(path))
      .flatMap((stem) => [...this.byStem.get(join(dirname(path), stem))])
      .filter(
        (log) => log.path.length < path.length && (path.startsWith(log.path) || isNumbered(path, log.path)),
      );
  }
}

/** The positions that stand for lines that were read. */
export function positionsIn(log: LogPosition | undefined): ReadPosition[] {
  return [...(log?.current ? [log.current] : []), ...(log?.rotated ?? [])].filter(({ ignored }) => !ignored);
}

/** Without its folder, and with it. */
function stemsOf(log: string): string[] {
  return [stemOf(log), join(dirname(log), stemOf(log))];
}
