import { AllorError } from '../../errors';
import { compressionOf } from '../../input/compression';
import { Fingerprint } from '../../input/fingerprint';
import { type Format, NUL } from '../../input/format';
import { isEnough, type Reading, SAMPLE_BYTES, sniff } from '../../input/sniff';
import { MAX_LINE_BYTES } from '../../input/text';
import type { OpenFile } from '../disk/open-file';

/** How much is read at a time in looking for the end of a line. */
const STEP_BYTES = 32 << 10;

/** One file of a log, and how far it has been read. It hands out only lines that are complete. */
export class LogFile {
  /** The modification time when it was last read. */
  readAtNs: bigint;
  /** Known once the file has a line. */
  format: Format | undefined;
  /** The last piece handed out ended inside a line. */
  isMidLine = false;
  /** Since when a newer file has taken over, or it has had its last line after that. */
  lateSince: number | undefined;
  /** Its unfinished last line goes on in the next file, which is a trim of it. */
  isTrimmed = false;
  /**
   * Until its first line is read, the file at the log's name has to start as it did when the plan was made.
   * Otherwise it may have been copied and truncated since, which no position could show, and its lines would
   * come before those of the copy.
   */
  plannedHead: Buffer | undefined;
  private isText = false;
  /** For a line longer than one read: how far its end has been sought, and whether that is its end. */
  private sought = { offset: 0, isLineEnd: false };

  /** @param read What has been handed out or skipped. */
  constructor(
    readonly handle: OpenFile,
    private readonly reading: Reading,
    public read = new Fingerprint(),
  ) {
    this.readAtNs = handle.stats.mtimeNs;
  }

  get offset(): number {
    return this.read.end;
  }

  /** The offset, or at the top the end of a byte-order mark, which is never handed out. */
  get textOffset(): number {
    return Math.max(this.offset, this.format?.mark.length ?? 0);
  }

  /** How many bytes are unread. */
  restBytes(): number {
    return Math.max(0, this.handle.size() - this.offset);
  }

  /** Whether it still has a name somewhere. */
  isLinked(): boolean {
    this.handle.size();
    return this.handle.stats.nlink > 0n;
  }

  /** Differs once what is unread does. */
  stampOfRest(): string {
    const { handle } = this;
    return `${handle.id} ${this.offset} ${handle.size()} ${handle.stats.mtimeNs}`;
  }

  /** Whether it has changed in a way that takes a new plan. */
  isOutdated(): boolean {
    const { plannedHead, handle } = this;
    if (!plannedHead) return !handle.has(this.read);
    return !handle.bytesAt(0, Math.min(plannedHead.length + 1, SAMPLE_BYTES)).equals(plannedHead);
  }

  /** NULs at the very top are no sign of that, since a truncation under a writer leaves them. */
  isBinary(): boolean {
    if (this.isText) return false;
    const head = this.head();
    const hasNul = head.includes(NUL, head.findIndex((byte) => byte !== NUL) >>> 0);
    const isBinary = hasNul && this.learnFormat(true)?.encoding.unitBytes === 1;
    this.isText = !isBinary && this.learnFormat() !== undefined;
    return isBinary;
  }

  skipTo(offset: number): void {
    if (offset <= this.offset) return;
    this.read = this.handle.sampleAt(offset);
    this.readAtNs = this.handle.stats.mtimeNs;
    this.plannedHead = undefined;
    this.isMidLine = false;
  }

  /** @param evenUnfinished No more is coming, so make do with what is there. */
  learnFormat(evenUnfinished = false): Format | undefined {
    if (this.format) return this.format;
    const { reading, handle } = this;
    const head = this.head();
    const packed = reading.detect && compressionOf(head)?.name;
    if (packed)
      throw new AllorError(
        'FORMAT',
        handle.path,
        `${packed} data cannot be followed or resumed; cut it without that`,
      );
    if (head.length > 0 && (evenUnfinished || isEnough(head, reading)))
      this.format = sniff(head, reading, handle.path);
    return this.format;
  }

  /**
   * Fills some of `target` with the next lines, or with a piece of one that is longer. Returns how many bytes:
   * 0 if there are none, or if the file is outdated.
   */
  take(target: Buffer, evenUnfinished = false): number {
    const { handle, plannedHead } = this;
    const format = this.learnFormat(evenUnfinished);
    if (!format) return 0;
    const before = this.offset < format.mark.length ? new Fingerprint().extend(format.mark) : this.read;
    const isShort = plannedHead !== undefined && plannedHead.length < SAMPLE_BYTES;
    const count = isShort ? plannedHead.copy(target, 0, before.end) : handle.read(target, before.end);
    if (count === 0) return 0;
    // A read that begins inside a UTF-16 unit first completes that unit.
    const skew = (before.end - format.mark.length) % format.encoding.unitBytes;
    const whole = skew > 0 ? 0 : format.lastLineEnd(target.subarray(0, count));
    const mayBeCut = evenUnfinished || (count === target.length && this.hasLineEndAhead(format, before.end));
    const length = Math.min(count, skew || whole || (mayBeCut ? count : 0));
    const read = before.extend(target.subarray(0, length));
    // Checked after the read, so that bytes of a new content are never taken for more of the old.
    if (length === 0 || !(isShort || this.isSound(read))) return 0;
    handle.size();
    Object.assign(this, { read, readAtNs: handle.stats.mtimeNs, plannedHead: undefined });
    this.isMidLine =
      !read.tail.subarray(-format.lineEnd.length).equals(format.lineEnd) || (skew === 0 && whole === 0);
    return length;
  }

  /** The end of the last complete line, and not before what was read. */
  endOfLines(): number {
    const format = this.learnFormat();
    // Most logs end in a line end, so the first step is small.
    for (let to = this.handle.size(), step = 64; format && to > this.offset; step = STEP_BYTES) {
      const roughly = Math.max(this.offset, to - step);
      const from = roughly - ((roughly - this.offset) % format.encoding.unitBytes);
      const end = format.lastLineEnd(this.handle.bytesAt(from, to - from));
      if (end > 0) return from + end;
      to = from;
    }
    return this.textOffset;
  }

  /** Gives up on the line that it is in, and returns the bytes that end that. */
  endLine(): Buffer {
    const { lineEnd, mark } = this.format as Format;
    this.isMidLine = false;
    return Buffer.concat([Buffer.alloc((this.offset - mark.length) % lineEnd.length), lineEnd]);
  }

  private head(): Buffer {
    return this.plannedHead ?? this.handle.bytesAt(0, SAMPLE_BYTES);
  }

  /** Whether the bytes that have just been read follow on from the earlier ones. */
  private isSound(read: Fingerprint): boolean {
    const { plannedHead, handle } = this;
    if (plannedHead) return plannedHead.subarray(0, read.head.length).equals(read.head) && handle.has(read);
    // Near the top, the earlier sample is too short to tell by.
    return handle.has(this.offset < SAMPLE_BYTES ? read : this.read);
  }

  /** A line past the limit counts as ended, so that the reader gets to refuse it. */
  private hasLineEndAhead(format: Format, start: number): boolean {
    if (this.sought.offset <= start) this.sought = { offset: start, isLineEnd: false };
    while (!this.sought.isLineEnd) {
      const bytes = this.handle.bytesAt(this.sought.offset, STEP_BYTES);
      const end = format.firstLineEnd(bytes);
      const offset = this.sought.offset + (end || bytes.length - (bytes.length % format.encoding.unitBytes));
      this.sought = { offset, isLineEnd: end > 0 || offset - start > MAX_LINE_BYTES };
      if (bytes.length < STEP_BYTES) break;
    }
    return this.sought.isLineEnd;
  }
}
