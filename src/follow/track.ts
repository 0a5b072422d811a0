import { type BigIntStats, closeSync, constants, fstatSync, openSync } from 'node:fs';
import { AllorError } from '../errors';
import { BLOCK_BYTES } from '../input/block';
import { Fingerprint } from '../input/fingerprint';
import type { Format } from '../input/format';
import { isEnough, isGzip, type Reading, SAMPLE_BYTES, sniff } from '../input/sniff';
import { MAX_LINE_BYTES } from '../input/text';
import { explain, unless } from '../system/errno';
import { bytesAt, readAt } from '../system/reading';

/** One file of a followed log, and how far it has been read. It hands out only lines that are complete. */
export class Track {
  /** What has been handed out or skipped. */
  read = new Fingerprint();
  /** Known once the file has a line. */
  format: Format | undefined;
  /** The last piece handed out ended inside a line. */
  isMidLine = false;
  isClosed = false;
  /** As of the latest look. */
  stats: BigIntStats;
  /** The modification time when it was last read. */
  readAtNs = 0n;
  /** A rotated file that is born after this time holds lines that came after this one's. */
  seenNs = 0n;
  /** For a line longer than one read: how far its end has been sought, and whether that is its end. */
  private sought = { offset: 0, isLineEnd: false };

  private constructor(
    private readonly name: string,
    readonly fd: number,
    private readonly reading: Reading,
  ) {
    this.stats = fstatSync(fd, { bigint: true });
  }

  /** Undefined if there is no such file. @param name The log's name, for messages. */
  static open(name: string, path: string, reading: Reading): Track | undefined {
    try {
      const fd = unless(['ENOENT'], () =>
        openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY),
      );
      if (fd === undefined) return undefined;
      const track = new Track(name, fd, reading);
      if (track.stats.isFile()) return track;
      track.close();
      throw new AllorError('READ', path, 'what has appeared there is not a regular file');
    } catch (error) {
      throw explain(error, 'READ', path);
    }
  }

  get offset(): number {
    return this.read.end;
  }

  size(): number {
    this.stats = fstatSync(this.fd, { bigint: true });
    return Number(this.stats.size);
  }

  /** Whether what was read is no longer there: the file was truncated, whatever its size is now. */
  isRewritten(): boolean {
    return !this.read.fits(this.name, this.fd);
  }

  moveTo(offset: number): void {
    this.read = Fingerprint.of(this.name, this.fd, offset);
    this.sought = { offset, isLineEnd: false };
    this.isMidLine = false;
    if (offset === 0) this.format = undefined;
  }

  /** @param evenUnfinished No more is coming, so make do with what is there. */
  learnFormat(evenUnfinished = false): Format | undefined {
    if (this.format) return this.format;
    const head = bytesAt(this.name, this.fd, 0, SAMPLE_BYTES);
    if (this.reading.detect && isGzip(head)) {
      throw new AllorError(
        'FORMAT',
        this.name,
        'gzip data cannot be followed or resumed; cut it without that',
      );
    }
    if (head.length === 0 || !(evenUnfinished || isEnough(head, this.reading))) return undefined;
    this.format = sniff(head, this.reading, this.name);
    if (this.offset < this.format.mark.length) this.read = new Fingerprint().extend(this.format.mark);
    return this.format;
  }

  /** Fills some of `target` with the next lines. Returns 0 if there are none, or if the file was rewritten. */
  take(target: Buffer, evenUnfinished = false): number {
    const format = this.size() > this.offset ? this.learnFormat(evenUnfinished) : undefined;
    if (!format) return 0;
    const count = readAt(this.name, this.fd, target, this.offset);
    // A read that begins inside a UTF-16 unit first completes that unit.
    const skew = (this.offset - format.mark.length) % format.encoding.unitBytes;
    const whole = skew > 0 ? 0 : format.lastLineEnd(target.subarray(0, count));
    const mayBeCut = evenUnfinished || (count === target.length && this.hasLineEndAhead(format));
    const length = Math.min(count, skew || whole || (mayBeCut ? count : 0));
    // Checked after the read, so that bytes of a new content are never taken for more of the old.
    if (length === 0 || this.isRewritten()) return 0;
    this.read = this.read.extend(target.subarray(0, length));
    this.isMidLine =
      !this.read.tail.subarray(-format.lineEnd.length).equals(format.lineEnd) || (skew === 0 && whole === 0);
    this.readAtNs = this.stats.mtimeNs;
    return length;
  }

  /** The end of the last complete line within the first `size` bytes, and not before what was read. */
  endOfLinesWithin(size: number): number {
    const format = this.learnFormat();
    for (let to = size; format && to > this.offset; ) {
      const roughly = Math.max(this.offset, to - BLOCK_BYTES);
      const from = roughly - ((roughly - this.offset) % format.encoding.unitBytes);
      const end = format.lastLineEnd(bytesAt(this.name, this.fd, from, to - from));
      if (end > 0) return from + end;
      to = from;
    }
    return this.offset;
  }

  close(): void {
    this.isClosed = true;
    closeSync(this.fd);
  }

  /** A line past the limit counts as ended, so that the reader gets to refuse it. */
  private hasLineEndAhead(format: Format): boolean {
    if (this.sought.offset <= this.offset) this.sought = { offset: this.offset, isLineEnd: false };
    while (!this.sought.isLineEnd) {
      const bytes = bytesAt(this.name, this.fd, this.sought.offset, BLOCK_BYTES);
      const end = format.firstLineEnd(bytes);
      const offset = this.sought.offset + (end || bytes.length - (bytes.length % format.encoding.unitBytes));
      this.sought = { offset, isLineEnd: end > 0 || offset - this.offset > MAX_LINE_BYTES };
      if (bytes.length < BLOCK_BYTES) break;
    }
    return this.sought.isLineEnd;
  }
}
