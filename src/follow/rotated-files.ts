import type { BigIntStats } from 'node:fs';
import { AllorError } from '../errors';
import { SAMPLE_BYTES } from '../input/fingerprint';
import type { Format } from '../input/format';
import { explain } from '../system/errno';
import { isSameFile } from '../system/files';
import { CatchUp } from './catch-up';
import { Claims } from './claims';
import { Doubt } from './doubt';
import { LateFiles } from './late-files';
import type { LogFile } from './log-file';
import type { Surroundings } from './neighbours';
import type { LogPosition, ReadPosition } from './read-position';
import { isOutdated, startAfresh, type Unread } from './unread';

const NO_BYTES: Buffer = Buffer.alloc(0);

/**
 * The files that a log's name has stood for, read as one run of whole lines without byte-order marks.
 * After a rename, the old file is read until a newer one has content, because its writer goes on with it
 * until told. It is then watched for a while, for a second writer that is slower to notice.
 */
export class RotatedFiles {
  /** The file being read, then those that came after it. */
  queue: LogFile[] = [];
  readonly late = new LateFiles();
  /** Known once there is a line. */
  format: Format | undefined;
  /** The file that the last lines came from, unless they were only a line end that was made up. */
  source: LogFile | undefined;
  /** The end for a line that its file will never finish. */
  private owed = NO_BYTES;
  private readonly doubt: Doubt;
  private looking: Promise<void> | undefined;
  private isClosed = false;

  /** @param known What is known besides the open files. Undefined for a log that is new to the run. */
  constructor(
    readonly name: string,
    public known: LogPosition | undefined,
    private readonly around: Surroundings,
  ) {
    this.doubt = new Doubt(name);
    if (!known) around.ledger?.fresh.add(this);
    around.ledger?.enter(name, known, this);
  }

  /** The files that are open, oldest first. */
  get held(): LogFile[] {
    return [...this.late.files, ...this.queue];
  }

  /** Whether that is its newest file. */
  isAt(stats: BigIntStats | undefined): boolean {
    return isSameFile(this.queue.at(-1)?.stats, stats);
  }

  /** Whether a look could find anything. It costs one stat. */
  mayHaveChanged(): boolean {
    return this.late.size > 0 || this.queue.length > 1 || !this.doubt.isUnchanged();
  }

  /**
   * A name beside the log has come or gone. While little has been read, only a copy can show a truncation.
   */
  noteRename(): void {
    this.doubt.isRaised ||= (this.queue.at(-1)?.offset ?? 0) < SAMPLE_BYTES;
  }

  /** A look that does not leave it to the next read to notice a truncation. */
  async lookClosely(): Promise<void> {
    await this.looking;
    if (this.isClosed) return;
    this.doubt.isRaised ||= this.queue.at(-1)?.isRewritten() === true;
    await this.look();
  }

  /** Opens whatever has come to be since the last look. */
  async look(): Promise<void> {
    // A look that is under way may have begun before whatever this one is for.
    if (this.looking) await this.looking;
    if (!this.looking && !this.isClosed && this.doubt.settle(this.queue.at(-1))) {
      this.looking = this.catchUp().finally(() => {
        this.looking = undefined;
      });
    }
    await this.looking;
  }

  /**
   * Fills some of `target` with whole lines, or with a piece of one that is longer. Returns how many bytes:
   * 0 if there are none for now, and undefined if it takes another `look` to tell.
   * @param evenUnfinished A last line counts without its end.
   */
  read(target: Buffer, evenUnfinished: boolean): number | undefined {
    if (this.isClosed) return 0;
    if (this.looking) return undefined;
    while (this.owed.length === 0) {
      const [current, ...later] = this.queue;
      // Looked at first: whatever the writer put in the old file before it moved on is there by now.
      const isSuperseded = later.some((file) => current.isInflated || file.size() > 0);
      const late = current?.isMidLine ? 0 : this.readLate(target, evenUnfinished);
      if (this.owed.length > 0) break;
      const count = late || (current ? this.readQueued(current, target) : 0);
      if (count !== 0 || !current) return count;
      if (current.isRewritten()) {
        this.doubt.isRaised ||= later.length === 0;
        if (later.length === 0) return undefined;
        this.owed = current.endOfOpenLine();
        current.moveTo(0);
      } else if (isSuperseded) {
        this.queue.shift();
        if (current.isTrimmed) this.pass(current);
        else this.late.keep(current);
      } else return evenUnfinished ? this.readQueued(current, target, true) : 0;
    }
    const count = this.owed.copy(target);
    this.owed = this.owed.subarray(count);
    this.source = undefined;
    return count;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.looking?.catch(() => {});
    for (const file of this.held) file.close();
    this.around.ledger?.enter(this.name, this.known);
  }

  private async catchUp(mayRetry = true): Promise<void> {
    const { name, around } = this;
    around.task.throwIfAborted();
    // The copy that it seeks may have been written over the one before.
    for (const file of this.late.files) if (!file.isMidLine && file.isRewritten()) this.pass(file);
    const last = this.queue.at(-1);
    const known = this.known && { ...this.known, current: last?.positionAt() ?? this.known.current };
    const found = new Claims(name, this.held, around);

    try {
      await found.open(known);
      const unread = known ? await new CatchUp(found, known, last, around).findUnread() : startAfresh(found);
      if (mayRetry && known?.current && isOutdated(unread, found, known.current)) {
        found.closeAllBut([]);
        return await this.catchUp(false);
      }
      this.doubt.noteUnreadable(unread, [...found.incomplete], around.task.observer);
      this.adopt(unread, last, found.incomplete.size > 0);
    } catch (error) {
      this.doubt.isRaised = true;
      throw explain(error, 'READ', name);
    } finally {
      found.closeAllBut(this.held);
      around.ledger?.enter(name, this.known, this);
    }
  }

  private adopt(
    { queue, late, passed, heir, isTrim }: Unread,
    last: LogFile | undefined,
    isBehind: boolean,
  ): void {
    const current = queue.size > 0 ? undefined : (last?.positionAt() ?? this.known?.current);
    // The file that was being read has been rewritten, and its line goes on in the heir or nowhere.
    const isUprooted = last !== undefined && (!queue.has(last) || queue.get(last) !== undefined);
    const { format, isMidLine } = isUprooted ? last : { format: undefined, isMidLine: false };
    if (isUprooted && !heir) this.owed = last.endOfOpenLine();
    if (last && !queue.has(last)) last.close();
    for (const [file, offset] of [...late, ...queue]) {
      // A link may lead back to a file that is still open.
      const isBack = this.late.delete(file) || (file !== last && this.queue.includes(file));
      if (offset !== undefined && !isBack) file.moveTo(offset);
    }
    if (heir && isMidLine) Object.assign(heir, { format, isMidLine });
    const [first] = queue.keys();
    if (isTrim && first !== heir) first.isTrimmed = true;
    this.queue = [...this.queue.filter((file) => file !== last && !queue.has(file)), ...queue.keys()];
    this.known = { current, rotated: passed, isBehind: isBehind || undefined };
    const youngest = [...late.keys()].at(-1);
    for (const file of late.keys()) {
      if (file.size() > file.offset || (file === youngest && !last)) this.late.keep(file);
      else this.pass(file);
    }
  }

  private readQueued(file: LogFile, target: Buffer, evenUnfinished = false): number | undefined {
    const isFirst = file.offset === 0 && file === this.queue.at(-1);
    const count = this.take(file, target, evenUnfinished);
    const verdict = isFirst && count > 0 ? this.doubt.judgeFirstRead(file) : 'sound';
    if (verdict === 'doubtful') this.known &&= { ...this.known, isBehind: true };
    if (verdict !== 'rejected') return count;
    file.moveTo(0);
    return undefined;
  }

  private readLate(target: Buffer, evenUnfinished: boolean): number {
    const { late } = this;
    for (const file of late.files.sort((a, b) => Number(b.isMidLine) - Number(a.isMidLine))) {
      const isSpent = late.isSpent(file);
      const count =
        this.take(file, target) ||
        (evenUnfinished || isSpent || late.isAbandoned(file) ? this.take(file, target, true) : 0);
      if (count > 0) late.keep(file);
      else this.owed = file.endOfOpenLine();
      if (this.owed.length > 0) file.isMidLine = false;
      if (count > 0 || this.owed.length > 0) return count;
      if (isSpent || file.isRewritten()) this.pass(file);
    }
    return 0;
  }

  /** Closes a file, and keeps its position. */
  private pass(file: LogFile): void {
    const position: ReadPosition = file.isInflated
      ? file.storedEnd({ compressed: true })
      : (file.copy?.position ?? file.positionAt());
    this.known = { ...this.known, rotated: [...(this.known?.rotated ?? []), position] };
    this.late.delete(file);
    file.close();
  }

  private take(file: LogFile, target: Buffer, evenUnfinished = false): number {
    const count = file.take(target, evenUnfinished);
    if (count === 0) return 0;
    if (this.format && !file.format?.lineEnd.equals(this.format.lineEnd)) {
      const change = `from ${this.format.encoding.name} to ${file.format?.encoding.name}`;
      throw new AllorError('FORMAT', this.name, `its encoding has changed ${change}`);
    }
    this.source = file;
    return count;
  }
}
