import { resolve } from 'node:path';
import { SAMPLE_BYTES } from '../input/fingerprint';
import type { Reading } from '../input/sniff';
import { failedWith } from '../system/errno';
import { isSameFile } from '../system/files';
import type { Task } from '../system/task';
import { type Folders, resolveLog, statOf } from './folders';
import type { Ledger } from './ledger';
import { LogFile } from './log-file';
import { compressionOf, hasSerial, isNumbered, uncompressed } from './names';
import { isFileOf, type LogPosition, type ReadPosition } from './read-position';
import type { Strays } from './strays';
import { byAge } from './succession';

/** What all the logs of a run share. */
export interface Surroundings {
  readonly reading: Reading;
  readonly folders: Folders;
  readonly task: Task;
  /** Where logs are found and not named. */
  readonly ledger?: Ledger;
  /** Where logs are taken over from another follower. */
  readonly strays?: Strays;
}

const MAX_LISTINGS = 10;

/**
 * A log and the files beside it that could be its rotations, all open, so that their names no longer matter.
 */
export class Neighbours {
  /** What the log's name stands for now. */
  log: LogFile | undefined;
  realPath = '';
  /** The others, as far as nothing has claimed them. Those with a serial come first, and the older first. */
  unclaimed: LogFile[] = [];
  /** Those that another log has read. */
  foreign: LogFile[] = [];
  readonly forbidden: string[] = [];
  /** The gzip files that could not be inflated. */
  readonly incomplete = new Set<LogFile>();
  /** Those that were the log's under another follower, and are not beside it; whether each is claimed. */
  readonly strays = new Map<LogFile, boolean>();
  protected opened: LogFile[] = [];
  private known: readonly ReadPosition[] = [];
  /** The names and their inodes, just before they were opened. */
  private stamp = '';

  /** @param held The log's files that are open already. */
  constructor(
    private readonly name: string,
    private readonly held: readonly LogFile[],
    protected readonly around: Surroundings,
  ) {}

  /** The open files that have lost their name, as one does when it is compressed. */
  unlinked(): LogFile[] {
    return [...this.held, ...this.strays.keys()].filter(
      (file) => !file.isInflated && !compressionOf(file.path) && file.size() > 0 && file.stats.nlink === 0n,
    );
  }

  async open(logPosition: LogPosition | undefined): Promise<void> {
    const { current, rotated = [], isBehind } = logPosition ?? {};
    this.known = current ? [...rotated, current] : rotated;
    const isFirstLook = this.held.length === 0;
    // logrotate creates the new file first, and gives it its permissions a moment later.
    if (!(isFirstLook && current && !isBehind && (await this.openUnrotated(current))))
      await this.openAtRest(!isFirstLook);
    await this.cedeLog();
    const { folders, ledger } = this.around;
    for (const position of this.known) {
      const { log, inode, ignored } = position;
      const isThere = this.opened.some((file) => file.stats.ino === BigInt(inode));
      if (isThere || ignored) continue;
      const path = ledger?.newcomers.byInode.get(inode) ?? folders.withInode(log, inode);
      if (path !== undefined && isFileOf(position, statOf(path))) await this.add(path, log);
    }
    if (isFirstLook) this.addStrays();
    const rank = ({ path, log }: LogFile): number => Number(!hasSerial(path, log));
    this.unclaimed.sort((a, b) => rank(a) - rank(b) || byAge(a, b));
  }

  /** Whether names have come, gone or moved since they were opened. */
  hasShifted(): boolean {
    return this.stamp !== this.stampOf(this.list());
  }

  async add(path: string, log: string): Promise<void> {
    const stats = statOf(path);
    if (!stats?.isFile() || this.opened.some((file) => isSameFile(file.stats, stats))) return;
    const file = await this.openOne(path, log, true);
    if (file && !this.held.includes(file)) (this.isForeign(file) ? this.foreign : this.unclaimed).push(file);
  }

  /** Adds the files further afield that could be copies. Returns whether there are any. */
  async addNewcomers(position: ReadPosition): Promise<boolean> {
    const { ledger, task } = this.around;
    if (!ledger) return false;
    // A copy's event may still be on its way: it is taken in one turn of the event loop, and told at its end.
    await task.yield();
    await task.yield();
    // Those that a listing gives are left to it. Names may have shifted, and a file would come a second time.
    const paths = ledger.newcomers
      .mayBeCopiesOf(position.log, this.log?.isOf(position) === true)
      .filter((path) => !isNumbered(resolve(path), position.log));
    for (const path of paths) await this.add(path, position.log);
    return paths.length > 0;
  }

  /** Where app.log.1 is followed beside app.log, app.log.1.gz is made anew of each file that app.log had. */
  mayBeAnothers(path: string): boolean {
    const { realPath, around } = this;
    return (
      path !== realPath && uncompressed(path) === realPath && around.ledger?.isSerialOfLog(realPath) === true
    );
  }

  closeAllBut(kept: readonly LogFile[]): void {
    for (const file of this.opened) if (!kept.includes(file) && !this.held.includes(file)) file.close();
    this.opened = [];
    this.unclaimed = [];
    this.foreign = [];
    this.forbidden.length = 0;
  }

  /** Rotation may be shifting names at this moment, so they are opened until they stand still. */
  private async openAtRest(mayBeForbidden: boolean): Promise<void> {
    for (let count = 1; count <= MAX_LISTINGS; count++) {
      this.realPath = resolveLog(this.name);
      const paths = this.list();
      const isAlone = paths.size === 0 && this.known.length === 0;
      this.stamp = isAlone ? '' : this.stampOf(paths);
      await this.openAll(paths, mayBeForbidden);
      if (isAlone || !this.hasShifted()) return;
    }
  }

  /**
   * Returns whether the log only goes on, and every known file is where a recent listing has it. Then no newer
   * name matters, and a folder that keeps changing need not be listed again for each of its logs.
   */
  private async openUnrotated(current: ReadPosition): Promise<boolean> {
    if (!isFileOf(current, statOf(this.name))) return false;
    this.realPath = resolveLog(this.name);
    await this.openAll(this.list(true), false);
    const { log, opened } = this;
    const isSure = current.offset >= SAMPLE_BYTES || String(log?.stats.mtimeNs) === current.modifiedNs;
    const isThere = (position: ReadPosition): boolean => opened.some((file) => file.isOf(position));
    return isSure && log?.isOf(current) === true && log.holds(current) && this.known.every(isThere);
  }

  private async openAll(paths: ReadonlyMap<string, string>, mayBeForbidden: boolean): Promise<void> {
    this.closeAllBut([]);
    this.log = await this.openOne(this.name, this.realPath, mayBeForbidden);
    for (const [path, log] of paths) await this.add(path, log);
  }

  private addStrays(): void {
    const { strays, reading } = this.around;
    for (const file of strays?.open(this.name, reading) ?? []) {
      const isKnown = this.opened.some(({ stats }) => isSameFile(stats, file.stats)) || this.isForeign(file);
      if (isKnown) file.close();
      else this.strays.set(file, false);
    }
    this.opened.push(...this.strays.keys());
  }

  /** The name may have come to stand for a rotation of another log, and then this one is not there. */
  private async cedeLog(): Promise<void> {
    const { log, name } = this;
    const { ledger } = this.around;
    if (!log || !ledger || (this.held.includes(log) && !log.isRewritten())) return;
    const isCopy = ledger.claimOn(log, name) === undefined && (await ledger.offer(log));
    if (isCopy || this.isForeign(log)) this.log = undefined;
  }

  private isForeign(file: LogFile): boolean {
    const claim = this.around.ledger?.claimOn(file, this.name);
    return claim !== undefined && claim.log !== resolve(this.name);
  }

  /** Each path, with the log that it could belong to. A link may have led elsewhere before. */
  private list(mayBeStale = this.known.length === 0): Map<string, string> {
    const paths = new Map<string, string>();
    for (const log of new Set([...this.known.map((position) => position.log), this.realPath])) {
      for (const path of this.around.folders.namesakesOf(log, mayBeStale)) {
        if (path !== this.realPath && (path.startsWith(log) || isNumbered(path, log))) paths.set(path, log);
      }
    }
    return paths;
  }

  private stampOf(paths: ReadonlyMap<string, string>): string {
    return [this.name, ...paths.keys()].map((path) => `${path} ${statOf(path)?.ino}`).join();
  }

  private async openOne(path: string, log: string, mayBeForbidden: boolean): Promise<LogFile | undefined> {
    const { reading, task } = this.around;
    const stats = this.held.length > 0 ? statOf(path) : undefined;
    const file =
      this.held.find((each) => isSameFile(each.stats, stats)) ??
      (await LogFile.open(path, log, reading, task).catch((error) => {
        if (!mayBeForbidden || !failedWith(error, 'EACCES')) throw error;
        if (path !== this.name) this.forbidden.push(path);
        return undefined;
      }));
    if (file) this.opened.push(Object.assign(file, { path }));
    return file;
  }
}
