import { AllorError } from '../../errors';
import { BLOCK_BYTES } from '../../input/block';
import { SAMPLE_BYTES } from '../../input/fingerprint';
import type { Format } from '../../input/format';
import type { Reading } from '../../input/sniff';
import { MAX_LINE_BYTES } from '../../input/text';
import type { Host } from '../disk/host';
import type { OpenFile } from '../disk/open-file';
import type { LogPosition, ReadPosition } from '../plan/position';
import type { LogPlan, OpenPosition } from '../plan/types';
import { LogFile } from './log-file';
import { Progress, readPositionOf } from './progress';

const NO_BYTES: Buffer = Buffer.alloc(0);
/** How long a rotated file is watched after its last line, and how many are. */
const WATCHED_MS = 30_000;
const MOST_WATCHED = 4;
/** Asking for writers can mean going through all the machine's descriptors, so its time is limited. */
const ASKING_SHARE = 0.02;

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

/** What it takes to put a plan into effect. */
interface Adoption {
  /** One for each planned file. They become the log's to close. */
  readonly handles: readonly OpenFile[];
  /** As `known` gave it for this plan. */
  readonly open: ReadonlyMap<ReadPosition, OpenPosition & { readonly file: LogFile }>;
  /** The start of the file at the log's name, as it was when the plan was made. */
  readonly head: Buffer | undefined;
  /** How much to pass over. */
  readonly start: number | 'end';
}

/**
 * The files that a log's name has stood for, read as one stream of whole lines without byte-order marks.
 * A plan says which files those are. Reading takes the oldest that has a line, since a writer goes on with a
 * renamed file until it is told, and a second writer may be slower to notice than the first.
 */
export class Log {
  /** Oldest first. */
  files: LogFile[] = [];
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
  private askForWritersAt = 0;
  private isWoken = false;
  private resume: (() => void) | undefined;

  /** @param rest What is known besides the open files. Undefined until a log without a position is planned. */
  constructor(
    readonly name: string,
    readonly isNamed: boolean,
    private rest: LogPosition | undefined,
    readonly context: LogContext,
  ) {
    this.resumes = rest !== undefined;
  }

  /** The file being read. */
  get file(): LogFile | undefined {
    return this.files.find(({ lateSince }) => lateSince === undefined);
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
      return this.runDry(this.hasMore || this.files.some((file) => this.isSpent(file)));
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
    if (!this.context.isTracked) return this.known().known;
    if (this.progress.acknowledged >= this.offset) this.handOut(0);
    return this.progress.checkpoint(this.files);
  }

  /** The positions for the planner, and the open file of each. */
  known(): { known: LogPosition | undefined; open: Adoption['open'] } {
    const { rest, files } = this;
    const stageOf = (file: LogFile): OpenPosition['stage'] =>
      this.isSpent(file) ? 'spent' : file.lateSince === undefined ? 'queued' : 'watched';
    const open = new Map(
      files.map((file) => [readPositionOf(file), { file, head: file.read.head, stage: stageOf(file) }]),
    );
    const earlier = [...open.keys()];
    const current = this.file ? earlier.pop() : rest?.current;
    return { known: rest && { ...rest, current, rotated: [...rest.rotated, ...earlier] }, open };
  }

  /** Puts a plan into effect. */
  adopt(plan: LogPlan, { handles, open, head, start }: Adoption): void {
    const { reading, host } = this.context;
    const old = this.files;
    const continued = new Set<LogFile | undefined>();
    this.files = plan.files.map(({ file: seen, read, continues, isLate, isTrimmed, isAtName }, index) => {
      const before = continues && open.get(continues)?.file;
      const isSame = before?.handle === handles[index] && before.offset === read.end;
      const file = isSame ? before : new LogFile(handles[index], reading, read);
      if (before?.isMidLine) Object.assign(file, { format: before.format, isMidLine: true });
      continued.add(before);
      file.handle.path = seen.path;
      file.lateSince = isLate ? (before?.lateSince ?? host.now()) : undefined;
      file.isTrimmed ||= isTrimmed === true;
      file.plannedHead = isAtName && read.end === 0 ? head : undefined;
      return file;
    });
    for (const file of old) {
      if (file.isMidLine && !continued.has(file)) this.owed = file.endLine();
      file.handle.close();
    }
    const { current, counted } = this.rest ?? {};
    if (
      counted &&
      this.file &&
      current?.offset === this.file.offset &&
      current.inode === this.file.handle.inode
    )
      this.progress.countedBytes = Math.min(counted, this.file.restBytes());
    this.rest = plan.rest;
    this.hasMore = plan.hasMore;
    if (start === 'end') this.file?.skipTo(this.file.endOfLines());
    else this.file?.skipTo(start);
    if (start === 'end') this.skippedAt = this.file?.stampOfRest();
    this.handOut(0);
  }

  close(): void {
    for (const { handle } of this.files) handle.close();
    this.files = [];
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
    // The newer file had its content when the plan was made, so all that came before it has been read here.
    const newer = files.slice(files.indexOf(file) + 1);
    if (!isLate && newer.some((each) => each.plannedHead?.length ?? each.handle.knownSize))
      file.lateSince = context.host.now();
    if (file.isTrimmed || isSkipped) return 0;
    if (file.lateSince === undefined) return this.takesUnfinished ? file.take(target, true) : 0;
    const last = file.restBytes() > 0 && this.isAbandoned(file) ? file.take(target, true) : 0;
    if (last === 0 && file.isMidLine) this.owed = file.endLine();
    return last;
  }

  private handOut(count: number, source?: LogFile): number {
    const { files, format, rest } = this;
    if (source) {
      const now = this.context.host.now();
      if (source.lateSince !== undefined) source.lateSince = now;
      else for (const older of files.slice(0, files.indexOf(source))) older.lateSince ??= now;
    }
    this.offset += count;
    if (rest && this.context.isTracked) this.progress.note(this.offset, rest, files, source);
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

  /** Whether a file is to be watched no longer. */
  private isSpent(file: LogFile): boolean {
    const { files, context } = this;
    const newer = files.slice(files.indexOf(file) + 1);
    // An idle log leaves one empty file after another, and none of them takes over from the one before.
    if (file.lateSince === undefined) return newer.length > MOST_WATCHED && file.handle.knownSize === 0;
    const newerLate = newer.filter(({ lateSince }) => lateSince !== undefined);
    return newerLate.length >= MOST_WATCHED || context.host.now() - file.lateSince > WATCHED_MS;
  }

  /** Whether the unfinished line of a late file has to be ended, since nobody is going to finish it. */
  private isAbandoned(file: LogFile): boolean {
    const { host } = this.context;
    if (this.takesUnfinished || this.isSpent(file) || file.handle.storedEnd) return true;
    const askedAt = host.now();
    if (askedAt < this.askForWritersAt) return false;
    if (!host.hasWriter(file.handle.fd)) return true;
    this.askForWritersAt = askedAt + (host.now() - askedAt) / ASKING_SHARE;
    return false;
  }
}
