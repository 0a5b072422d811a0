import { openSync } from 'node:fs';
import { AllorError } from '../errors';
import { Fingerprint } from '../input/fingerprint';
import type { Format } from '../input/format';
import { isEnough, isGzip, type Reading, SAMPLE_BYTES, sniff } from '../input/sniff';
import { MAX_LINE_BYTES } from '../input/text';
import { explain, unless } from '../system/errno';
import { openPastLease } from '../system/lease';
import { READ_FLAGS } from '../system/readable';
import { readAt } from '../system/reading';
import type { Task } from '../system/task';
import { UNREACHABLE } from './folders';
import { digestOf, endsOf, type ReadPosition } from './read-position';
import { StoredFile } from './stored-file';

/** How much is read at a time in looking for the end of a line. */
const STEP_BYTES = 32 << 10;

/** One file of a log, open, and how far it has been read. It hands out only lines that are complete. */
export class LogFile extends StoredFile {
  /** What has been handed out or skipped. */
  read = new Fingerprint();
  /** The modification time when it was last read. */
  readAtNs = 0n;
  /** Known once the file has a line. */
  format: Format | undefined;
  /** The last piece handed out ended inside a line. */
  isMidLine = false;
  /** Its unfinished last line goes on in a trim of it. */
  isTrimmed = false;
  /** The compressed file that has been made of it, and how many of its bytes that has. */
  copy: { readonly position: ReadPosition; readonly bytes: number } | undefined;
  /** For a line longer than one read: how far its end has been sought, and whether that is its end. */
  private sought = { offset: 0, isLineEnd: false };

  private constructor(
    path: string,
    log: string,
    fd: number,
    private readonly reading: Reading,
  ) {
    super(path, log, fd);
  }

  /** Undefined if there is no such file. @param log The real path of the log that it belongs to. */
  static async open(path: string, log: string, reading: Reading, task: Task): Promise<LogFile | undefined> {
    let file: LogFile | undefined;
    try {
      const fd = await openPastLease(() => unless(['ENOENT'], () => openSync(path, READ_FLAGS)) ?? -1, task);
      file = fd < 0 ? undefined : new LogFile(path, log, fd, reading);
      file?.requireOrdinary();
      return file;
    } catch (error) {
      file?.close();
      throw explain(error, 'READ', path);
    }
  }

  /** The same file, unread, whatever has become of its name. Undefined where the system has no way to it. */
  twin(reading = this.reading): LogFile | undefined {
    const { path, log, storedFd, copy } = this;
    const fd = unless([...UNREACHABLE, 'EAGAIN', 'EMFILE'], () =>
      openSync(`/dev/fd/${storedFd}`, READ_FLAGS),
    );
    return fd === undefined ? undefined : Object.assign(new LogFile(path, log, fd, reading), { copy });
  }

  get offset(): number {
    return this.read.end;
  }

  /** Differs once what is unread does, as of the last call of `size`. */
  stampOfRest(): string {
    return `${this.offset} ${this.stats.ino} ${this.stats.size} ${this.stats.mtimeNs}`;
  }

  /** Whether what was read is no longer there: the file was truncated, whatever its size is now. */
  isRewritten(): boolean {
    return !this.has(this.read);
  }

  positionAt(read = this.read, mtimeNs = this.readAtNs): ReadPosition {
    return {
      log: this.log,
      inode: String(this.stats.ino),
      bornNs: this.bornNs === undefined ? null : String(this.bornNs),
      modifiedNs: String(mtimeNs),
      offset: read.end,
      sha256: digestOf(read.head, read.tail),
      ...endsOf(read),
    };
  }

  /** Where it would stand if it were read up to `offset` now. */
  positionIfReadTo(offset: number, fd = this.fd): ReadPosition {
    return this.positionAt(this.fingerprintAt(offset, fd), this.stats.mtimeNs);
  }

  /** The end of the bytes as they are stored, by which a compressed file is known without inflating it. */
  storedEnd(marks: Pick<ReadPosition, 'compressed' | 'ignored'>): ReadPosition {
    const { headSha256, tailSha256, tailSum, ...position } = this.positionIfReadTo(
      Number(this.stats.size),
      this.storedFd,
    );
    return { ...position, ...marks };
  }

  moveTo(offset: number): void {
    this.read = this.matched?.end === offset ? this.matched : this.fingerprintAt(offset);
    this.matched = undefined;
    this.readAtNs = this.stats.mtimeNs;
    this.sought = { offset, isLineEnd: false };
    this.isMidLine = false;
    if (offset === 0) this.format = undefined;
  }

  /** @param evenUnfinished No more is coming, so make do with what is there. */
  learnFormat(evenUnfinished = false): Format | undefined {
    if (this.format) return this.format;
    const head = this.bytesAt(0, SAMPLE_BYTES);
    if (this.reading.detect && isGzip(head))
      throw new AllorError(
        'FORMAT',
        this.path,
        'gzip data cannot be followed or resumed; cut it without that',
      );
    if (head.length === 0 || !(evenUnfinished || isEnough(head, this.reading))) return undefined;
    this.format = sniff(head, this.reading, this.path);
    if (this.offset < this.format.mark.length) this.read = new Fingerprint().extend(this.format.mark);
    return this.format;
  }

  /**
   * Fills some of `target` with the next lines. Returns 0 if there are none, or if the file was rewritten.
   */
  take(target: Buffer, evenUnfinished = false): number {
    const format = this.learnFormat(evenUnfinished);
    const count = format ? readAt(this.path, this.fd, target, this.offset) : 0;
    if (!format || count === 0) return 0;
    // For its time.
    this.size();
    // A read that begins inside a UTF-16 unit first completes that unit.
    const skew = (this.offset - format.mark.length) % format.encoding.unitBytes;
    const whole = skew > 0 ? 0 : format.lastLineEnd(target.subarray(0, count));
    const mayBeCut = evenUnfinished || (count === target.length && this.hasLineEndAhead(format));
    const length = Math.min(count, skew || whole || (mayBeCut ? count : 0));
    const read = this.read.extend(target.subarray(0, length));
    // Checked after the read, so that bytes of a new content are never taken for more of the old. Near the top,
    // the old may lie in this very read.
    if (length === 0 || !this.has(this.offset < SAMPLE_BYTES ? read : this.read)) return 0;
    this.read = read;
    this.isMidLine =
      !this.read.tail.subarray(-format.lineEnd.length).equals(format.lineEnd) || (skew === 0 && whole === 0);
    this.readAtNs = this.stats.mtimeNs;
    return length;
  }

  /** The end of the last complete line, and not before what was read. */
  endOfLines(): number {
    const format = this.learnFormat();
    // Most logs end in a line end, so the first step is small.
    for (let to = this.size(), step = 64; format && to > this.offset; step = STEP_BYTES) {
      const roughly = Math.max(this.offset, to - step);
      const from = roughly - ((roughly - this.offset) % format.encoding.unitBytes);
      const end = format.lastLineEnd(this.bytesAt(from, to - from));
      if (end > 0) return from + end;
      to = from;
    }
    return this.offset;
  }

  /** What would end the line that it is in, if it is in one. */
  endOfOpenLine(): Buffer {
    if (!this.isMidLine || !this.format) return Buffer.alloc(0);
    const { lineEnd, mark } = this.format;
    return Buffer.concat([Buffer.alloc((this.offset - mark.length) % lineEnd.length), lineEnd]);
  }

  /** A line past the limit counts as ended, so that the reader gets to refuse it. */
  private hasLineEndAhead(format: Format): boolean {
    if (this.sought.offset <= this.offset) this.sought = { offset: this.offset, isLineEnd: false };
    while (!this.sought.isLineEnd) {
      const bytes = this.bytesAt(this.sought.offset, STEP_BYTES);
      const end = format.firstLineEnd(bytes);
      const offset = this.sought.offset + (end || bytes.length - (bytes.length % format.encoding.unitBytes));
      this.sought = { offset, isLineEnd: end > 0 || offset - this.offset > MAX_LINE_BYTES };
      if (bytes.length < STEP_BYTES) break;
    }
    return this.sought.isLineEnd;
  }
}
