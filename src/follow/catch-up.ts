/**
 * Works out what is unread after a log may have been rotated, truncated or trimmed.
 *
 * 1. Each known position claims the file that holds what it had read: the file itself under any name, or
 *    else a copy, compressed or not. That file goes on from there.
 * 2. A rotated file that nothing claims is unread. No clock has a say in that.
 * 3. The log is read from its top, unless it was claimed, or has only lost its top.
 *
 * Wherever the evidence is thin a claim fails, which repeats lines and skips none.
 */
import { type BigIntStats, openSync } from 'node:fs';
import { SAMPLE_BYTES } from '../input/fingerprint';
import { closeSynced, isSameFile } from '../system/files';
import { openLocked } from '../system/lock';
import { READ_FLAGS } from '../system/readable';
import type { Claims } from './claims';
import { statOf } from './folders';
import type { LogFile } from './log-file';
import { compressionOf, hasSerial, isNumbered, namedLike } from './names';
import type { Surroundings } from './neighbours';
import { digestOf, findAfterTrim, type LogPosition, type ReadPosition } from './read-position';
import { byAge, byName, ignore, inOrder, isMereCopy } from './succession';
import type { Unread } from './unread';

export class CatchUp {
  private readonly unread: Unread = { queue: new Map(), late: new Map(), passed: [], unreadable: [] };
  private readonly current: ReadPosition | undefined;
  /** The positions of rotated files that have not claimed one yet. */
  private lost: readonly ReadPosition[];
  /** The file that rotation has made of the current one. Its name shows how the others are named. */
  private model: LogFile | undefined;

  /** @param last The file of the current position, if it is open. */
  constructor(
    private readonly found: Claims,
    private readonly known: LogPosition,
    private readonly last: LogFile | undefined,
    private readonly around: Surroundings,
  ) {
    const isOwn = (position: ReadPosition): boolean =>
      !found.foreign.some((file) => file.isOf(position) && file.holds(position));
    this.current = known.current;
    this.lost = known.rotated.filter(isOwn);
  }

  async findUnread(): Promise<Unread> {
    const { found, current, last, unread } = this;
    const { log } = found;
    const heir = await this.findHeir();
    unread.heir = heir;
    const isInPlace = heir !== undefined && heir === log && current?.offset !== 0;
    await this.claimEach((position) => found.claim(position, (file) => isInPlace || this.isOlder(file)));
    const goesOnAt = heir === last ? undefined : current?.offset;
    if (heir && heir !== log) unread.queue.set(heir, goesOnAt);

    const start = isInPlace ? goesOnAt : log && (unread.late.get(log) ?? (await this.findTrim(log)) ?? 0);
    if (unread.isTrim) unread.passed.push(...ignore(found.unclaimed));
    else if (!isInPlace || this.known.isBehind)
      await this.addUnclaimed(isInPlace ? unread.late : unread.queue);
    else unread.passed.push(...ignore(found.unclaimed.filter((file) => this.isHistory(file))));
    if (log) unread.queue.set(log, start);
    if (log) unread.late.delete(log);
    unread.passed.push(...ignore(found.foreign));
    // Their files may be among those that are not whole yet.
    if (found.incomplete.size > 0)
      unread.passed.push(...this.lost, ...(current && !unread.heir ? [current] : []));
    return unread;
  }

  /** The surer claims go first, so that a likeness cannot take a file from its owner. */
  private async findHeir(): Promise<LogFile | undefined> {
    const { found, current, last } = this;
    const itself = last
      ? last.isRewritten()
        ? undefined
        : last
      : current && (await found.claimItself(current));
    await this.claimEach(async (position) => {
      const file = await found.claimItself(position);
      return file === itself ? undefined : file;
    });
    await found.dropDoubles();
    await this.claimEach((position) => found.claimUnchanged(position));
    if (itself && itself !== found.log && isSameFile(itself.stats, statOf(itself.path))) this.model = itself;
    // These are read as they are, and their copies not at all.
    for (const file of found.unlinked()) {
      const copy = await found.claimCopyOf(file, (each) => !this.isHistory(each));
      if (file === itself) this.model = copy;
    }
    // A log that seems unchanged may have been truncated and given the same few lines, which a copy shows.
    if (!current?.offset || (itself && (itself !== found.log || current.offset >= SAMPLE_BYTES)))
      return itself;
    const claimCopy = (): Promise<LogFile | undefined> =>
      found.claim(
        current,
        (file) =>
          (this.isRecent(file.stats) || !this.isHistory(file)) && (!itself || hasSerial(file.path, file.log)),
        (file) => !itself || !file.isPrefixOf(itself),
      );
    this.model = await claimCopy();
    if (!this.model && !itself && (await found.addNewcomers(current))) this.model = await claimCopy();
    return this.model ?? itself ?? (!last && found.isLogRenumbered(current) ? found.log : undefined);
  }

  private async claimEach(claim: (position: ReadPosition) => Promise<LogFile | undefined>): Promise<void> {
    const { late, passed } = this.unread;
    const lost: ReadPosition[] = [];
    for (const position of this.lost) {
      const file = await claim(position);
      // Any file holds nothing, so a position at the top can claim only its own.
      if (!file) lost.push(...(position.offset > 0 ? [position] : []));
      else if (position.ignored) passed.push(...ignore([file]));
      else if (compressionOf(file.path) && !(file.isInflated && file.size() > position.offset))
        passed.push(file.storedEnd({ compressed: true }));
      else late.set(file, position.offset);
    }
    this.lost = lost;
  }

  /** Where the log goes on, if it is what was read less its top. */
  private async findTrim(log: LogFile): Promise<number | undefined> {
    const { model, unread } = this;
    const { task } = this.around;
    if (model && isNumbered(model.path, model.log)) return undefined;
    const end = unread.heir ? unread.heir.positionIfReadTo(unread.heir.endOfLines()) : this.current;
    if (!end || unread.heir === log) return undefined;
    // Half-way through an overwrite, the new text is followed by the old. allor holds the lock until it is
    // done.
    if (end.tailSum !== undefined && log.stats.ino === BigInt(end.inode) && log.size() >= end.offset)
      await openLocked(log.path, () => openSync(log.path, READ_FLAGS), task).then(closeSynced, () =>
        task.throwIfAborted(),
      );
    // The same text at the same place, with the old file still there, is a restart that says the same again.
    if (model && log.holds(end)) return undefined;
    const isCopy = unread.heir && this.found.isLogRenumbered(end);
    const start = isCopy ? end.offset : await findAfterTrim(end, log, task);
    if (start !== undefined) Object.assign(unread, { heir: log, isTrim: true });
    return start;
  }

  private async addUnclaimed(toRead: Map<LogFile, number | undefined>): Promise<void> {
    const { found, current, model, unread } = this;
    const { log, realPath } = found;
    const tests = [realPath, current?.log ?? realPath].map((path) => namedLike(model?.path, path));
    const isRotated = (path: string): boolean =>
      path === current?.log || (tests.some((test) => test(path)) && !found.mayBeAnothers(path));
    if (model && !isNumbered(model.path, realPath))
      for (const path of this.around.folders.allBeside(model.log).filter(isRotated))
        await found.add(path, model.log);
    const isNew = (file: LogFile): boolean => isRotated(file.path) && !this.isHistory(file);
    unread.passed.push(...ignore(found.unclaimed.filter((file) => !isNew(file))));
    unread.unreadable.push(
      ...found.forbidden.filter((path) => isRotated(path) && this.isRecent(statOf(path))),
    );
    let missing = unread.heir ? undefined : current;
    const strays = [...found.strays].flatMap(([file, isClaimed]) => (isClaimed ? [] : file));
    for (const file of inOrder([...found.unclaimed.filter(isNew), ...strays], model?.path)) {
      if (await found.makeReadable(file)) {
        if (log && isMereCopy(file, log, false)) continue;
        const start = missing ? await this.startIn(file, missing) : 0;
        if (missing && start === 0 && this.isBeyond(file, missing)) unread.afterGap = file.path;
        toRead.set(file, start);
        missing = undefined;
      } else if (!found.incomplete.has(file)) {
        unread.unreadable.push(file.path);
        unread.passed.push(...ignore([file]));
      }
    }
  }

  /** Where the oldest unread file starts, if the file of the current position is nowhere to be found. */
  private async startIn(file: LogFile, position: ReadPosition): Promise<number> {
    const head = file.bytesAt(0, SAMPLE_BYTES);
    const startsAlike =
      this.last?.read.head.subarray(0, head.length).equals(head) ?? digestOf(head) === position.headSha256;
    // Reading went on between the copy and the truncation, so all of the copy has been read.
    const isTruncated = this.found.log?.stats.ino === BigInt(position.inode);
    const trimmedAt = await findAfterTrim(position, file, this.around.task);
    return trimmedAt ?? (isTruncated && startsAlike && file.size() < position.offset ? file.size() : 0);
  }

  /**
   * Whether the oldest unread file surely came after that of the position. It may instead be what has become of
   * an empty one, or a copy that was made while reading went on.
   */
  private isBeyond(file: LogFile, { offset, modifiedNs }: ReadPosition): boolean {
    return !this.last && offset > 0 && file.stats.mtimeNs > BigInt(modifiedNs);
  }

  /** Times decide only for the files that were not noted when they were there before. */
  private isHistory(file: LogFile): boolean {
    if (!isNumbered(file.path, this.current?.log ?? this.found.realPath)) return !this.isRecent(file.stats);
    const bornNs = (compressionOf(file.path) ? undefined : file.bornNs) ?? file.stats.mtimeNs;
    return this.known.seenNs !== undefined && bornNs < BigInt(this.known.seenNs);
  }

  /** A newer file that starts with the same lines is not a copy of an old one. */
  private isOlder(file: LogFile): boolean {
    const { model, current } = this;
    // Of the compressed files the oldest is tried first, so this errs only if the right one has been deleted.
    if (compressionOf(file.path)) return true;
    if (!model) return file.stats.mtimeNs < BigInt(current?.modifiedNs ?? 0);
    return byAge(file, model) < 0 || (hasSerial(file.path, file.log) && byName(file, model) < 0);
  }

  private isRecent(stats: BigIntStats | undefined): boolean {
    return stats !== undefined && stats.mtimeNs >= BigInt(this.current?.modifiedNs ?? 0);
  }
}
