import { AllorError } from '../../errors';
import { BLOCK_BYTES } from '../../input/block';
import { SAMPLE_BYTES } from '../../input/fingerprint';
import type { Format } from '../../input/format';
import type { Reading } from '../../input/sniff';
import { MAX_LINE_BYTES } from '../../input/text';
import type { Host } from '../disk/host';
import type { LogPosition } from '../plan/position';
import type { LogPlan } from '../plan/types';
import { type Adoption, FileQueue } from './file-queue';
import type { LogFile } from './log-file';
import { Progress } from './progress';

const NO_BYTES: Buffer = Buffer.alloc(0);

export interface LogContext {
  readonly host: Host;
  readonly reading: Reading;
  /** An unfinished last line is left for the next run. */
  readonly keepsUnfinished?: boolean;
  /** Files with NULs near their top yield no bytes. */
  readonly skipsBinary?: boolean;
  /** Its progress is kept until it is acknowledged. */
  readonly isTracked: boolean;
  /** Asks for a new plan. */
  replan(): void;
  isPlanDue(): boolean;
}

/**
 * The files that a log's name has stood for, read as one stream of whole lines without byte-order marks.
 * A plan says which files those are, and each read takes the oldest that has a line.
 */
export class Log {
  readonly queue: FileQueue;
  /** Known once there is a line. */
  format: Format | undefined;
  /** Why the log cannot be kept up with at present. The files that are open can still be read. */
  problem: AllorError | undefined;
  /** It was found by a glob, and its name has been missing for a while. It ends with what is left. */
  isGone = false;
  hasEnded = false;
  /** How many bytes `read` has given. */
  offset = 0;
  /** It began at a saved position. */
  readonly resumes: boolean;
  /** If it began past the lines that were there: the stamp of the unfinished line after them. */
  skippedAt: string | undefined;
  readonly progress = new Progress();
  private hasMore = false;
  private isFinishing = false;
  /** About where the stream ended when it was told to finish. */
  private finishAt: number | undefined;
  /** The end for a line that its file will never finish. */
  private owed = NO_BYTES;
  private isWoken = false;
  private resume: (() => void) | undefined;

  constructor(
    readonly name: string,
    readonly isNamed: boolean,
    known: LogPosition | undefined,
    readonly context: LogContext,
  ) {
    this.queue = new FileQueue(known, context.host, context.reading);
    this.resumes = known !== undefined;
  }

  get files(): readonly LogFile[] {
    return this.queue.files;
  }

  /** The file being read. */
  get file(): LogFile | undefined {
    return this.queue.current;
  }

  get isMissing(): boolean {
    return this.files.length === 0;
  }

  get modifiedMs(): number | undefined {
    return this.file && Number(this.file.handle.stats.mtimeNs / 1_000_000n);
  }

  /** No more is coming than what its files hold. */
  get isOver(): boolean {
    return (this.isFinishing || this.isGone) && !this.context.isPlanDue();
  }

  /** Its last line counts now, finished or not. The line of a log that is only renamed may yet be finished. */
  get takesUnfinished(): boolean {
    if (!this.isOver) return false;
    return this.isGone ? !this.file?.isLinked() : !this.context.keepsUnfinished;
  }

  /**
   * Fills some of `target` with whole lines, or with a piece of one that is longer. Returns how many bytes.
   * After 0, wait for `changed`, unless the log `hasEnded`.
   */
  read(target: Buffer): number {
    this.isWoken = false;
    if (this.hasEnded || (this.learnFormat() && target.length === 0)) return 0;
    const midLine = this.files.find(({ isMidLine }) => isMidLine);
    if (this.owed.length === 0 && !midLine && this.hasReadEnough()) return this.end();
    for (const file of this.owed.length > 0 ? [] : midLine ? [midLine] : this.files) {
      const count = this.take(file, target);
      if (count === undefined) return this.runDry(true);
      if (count > 0) return this.handOut(count, file);
      if (this.owed.length > 0) break;
    }
    if (this.owed.length === 0)
      return this.runDry(this.hasMore || this.files.some((file) => this.queue.isSpent(file)));
    const count = this.owed.copy(target);
    this.owed = this.owed.subarray(count);
    return this.handOut(count);
  }

  /** Resolves when there may be more to read than at the last `read`, or after `ms`. */
  async changed(ms = Infinity): Promise<void> {
    const cancel = ms < Infinity ? this.context.host.after(ms, () => this.wake()) : undefined;
    if (!this.isWoken && !this.hasEnded) await new Promise<void>((resolve) => (this.resume = resolve));
    this.isWoken = false;
    cancel?.();
  }

  wake(): void {
    this.isWoken = true;
    this.resume?.();
    this.resume = undefined;
  }

  /** Lets it read what is there, and end. */
  finish(): void {
    this.isFinishing = true;
    this.wake();
  }

  /** Undefined until there is a line, or will be none. */
  learnFormat(evenUnfinished = this.takesUnfinished): Format | undefined {
    for (const file of this.files) {
      const isOlder = file !== this.files.at(-1);
      if (this.format || this.isSkipped(file) || (isOlder && file.restBytes() === 0)) continue;
      this.format = file.learnFormat(evenUnfinished || isOlder);
    }
    return this.format;
  }

  /** The size of the complete lines that are unread. */
  backlogBytes(): number {
    return this.files.reduce(
      (sum, file) => sum + (this.isSkipped(file) ? 0 : file.endOfLines() - file.textOffset),
      0,
    );
  }

  /**
   * The bytes after the last line that has been read of the current file. Undefined if a line has been finished
   * since, or a plan is awaited, and so another `read` comes first.
   */
  unfinished(): Buffer | undefined {
    const { file } = this;
    if (!file || this.isSkipped(file) || file.restBytes() > MAX_LINE_BYTES) return NO_BYTES;
    const line = file.handle.bytesAt(file.offset, file.restBytes());
    return file.isOutdated() || file.learnFormat()?.firstLineEnd(line) ? undefined : line;
  }

  /** Whether its newest file has been deleted or rewritten. */
  mayHaveLostFile(): boolean {
    const newest = this.files.at(-1);
    return newest !== undefined && newest.offset > 0 && (newest.isOutdated() || !newest.isLinked());
  }

  /** Passes over some of the file being read, as if it had been handed out. */
  skipTo(offset: number): void {
    const file = this.file as LogFile;
    const count = offset - file.textOffset;
    file.skipTo(offset);
    this.handOut(count, file);
  }

  /** Gives up on all that the log holds, and on its format. */
  skipToEnd(): void {
    for (const file of this.files) file.skipTo(file.format ? file.endOfLines() : file.handle.size());
    this.format = undefined;
    this.owed = NO_BYTES;
    this.progress.acknowledge(this.offset);
  }

  /** The position just past what has been acknowledged. */
  checkpoint(): LogPosition | undefined {
    if (!this.context.isTracked) return this.queue.known().known;
    if (this.progress.acknowledged >= this.offset) this.handOut(0);
    return this.progress.checkpoint(this.files);
  }

  /** Puts a plan into effect. */
  adopt(plan: LogPlan, adoption: Adoption): void {
    const { current, counted = 0 } = this.queue.rest ?? {};
    this.owed = this.queue.adopt(plan, adoption) ?? this.owed;
    this.hasMore = plan.hasMore;
    const { file } = this;
    const { start } = adoption;
    if (counted > 0 && file && current?.offset === file.offset && current.inode === file.handle.inode)
      this.progress.countedBytes = Math.min(counted, file.restBytes());
    file?.skipTo(start === 'end' ? file.endOfLines() : start);
    if (start === 'end') this.skippedAt = file?.stampOfRest();
    this.handOut(0);
  }

  close(): void {
    this.queue.close();
    this.end();
    this.wake();
  }

  /** Returns undefined if this file and the newer ones have to wait for a new plan. */
  private take(file: LogFile, target: Buffer): number | undefined {
    const { files, context } = this;
    const isLate = file.lateSince !== undefined;
    // While little has been read, only a copy can show a truncation, and the plan that is due may find one.
    if (file === files.at(-1) && file.offset < SAMPLE_BYTES && context.isPlanDue()) return undefined;
    if (isLate && file.isTrimmed) return 0;
    const isSkipped = this.isSkipped(file);
    const count = isSkipped ? 0 : file.take(target);
    if (count > 0) return count;
    if ((!isLate || file.isMidLine) && file.isOutdated()) return undefined;
    if (isSkipped) file.skipTo(file.handle.size());
    this.queue.noteDry(file);
    if (file.isTrimmed || isSkipped) return 0;
    if (file.lateSince === undefined) return this.takesUnfinished ? file.take(target, true) : 0;
    const isEnded = file.restBytes() > 0 && (this.takesUnfinished || this.queue.isAbandoned(file));
    const last = isEnded ? file.take(target, true) : 0;
    if (last === 0 && file.isMidLine) this.owed = file.endLine();
    return last;
  }

  private handOut(count: number, source?: LogFile): number {
    const { files, format, queue } = this;
    if (source) queue.noteLines(source);
    this.offset += count;
    if (queue.rest && this.context.isTracked) this.progress.note(this.offset, queue.rest, files, source);
    if (source?.format && format && !source.format.lineEnd.equals(format.lineEnd)) {
      const change = `from ${format.encoding.name} to ${source.format.encoding.name}`;
      throw new AllorError('FORMAT', this.name, `its encoding has changed ${change}`);
    }
    return count;
  }

  private runDry(needsPlan: boolean): 0 {
    if (needsPlan && !this.problem) this.context.replan();
    return this.isOver ? this.end() : 0;
  }

  private end(): 0 {
    this.hasEnded = true;
    return 0;
  }

  /** A log that is written faster than its lines are taken would otherwise never come to an end. */
  private hasReadEnough(): boolean {
    if (!this.isFinishing || this.hasMore || (this.finishAt === undefined && !this.isOver)) return false;
    this.finishAt ??= this.files.reduce((sum, file) => sum + file.restBytes(), this.offset);
    return this.offset > this.finishAt + BLOCK_BYTES;
  }

  private isSkipped(file: LogFile): boolean {
    return this.context.skipsBinary === true && file.isBinary();
  }
}
