/**
 * `--partial`. The cut sees only whole lines. So an unfinished line that `--wait` counts is handed to it with a
 * line end that is made up, and the line that it grows into is then dropped, which makes it count once.
 */
import type { Format } from '../../input/format';
import type { Reading } from '../../input/sniff';
import { MAX_LINE_BYTES } from '../../input/text';

const NO_BYTES: Buffer = Buffer.alloc(0);

/** The patterns of a run, for a line without its end. */
export interface Judge {
  /** Throws if `--fail-on` matches. */
  check(line: Buffer, format: Format): Promise<void>;
  isAwaited(line: Buffer, format: Format): Promise<boolean>;
}

/** A line as its pieces arrive. */
export class OpenLine {
  length = 0;
  private pieces: Buffer[] = [];

  get bytes(): Buffer {
    if (this.pieces.length !== 1) this.pieces = [Buffer.concat(this.pieces)];
    return this.pieces[0];
  }

  add(bytes: Buffer): void {
    if (bytes.length === 0) return;
    if (this.length <= MAX_LINE_BYTES) this.pieces.push(Buffer.from(bytes));
    this.length += bytes.length;
  }

  /** The index after the first or the last line end in the bytes that come next, or 0. */
  endIn(bytes: Buffer, format: Format, which: 'firstLineEnd' | 'lastLineEnd'): number {
    const half = this.length % format.encoding.unitBytes;
    const aligned = half ? Buffer.concat([(this.pieces.at(-1) as Buffer).subarray(-1), bytes]) : bytes;
    return Math.max(0, format[which](aligned) - half);
  }
}

/** The prompts of one input. Offsets are those of what the cut gets. */
export class Prompts {
  /** The line that has counted and has not been finished, as it was then. */
  counted: Buffer | undefined;
  /** Where that lies, with its made-up end. */
  span = { start: 0, end: 0 };
  private owed = NO_BYTES;
  private dropping: OpenLine | undefined;
  /** How many bytes the cut has got beyond what was read, not counting `span` while it is open. */
  private drift = 0;
  private settledAt = 0;

  constructor(
    private readonly judge: Judge,
    readonly reading: Reading,
  ) {}

  get hasMadeUp(): boolean {
    return this.owed.length > 0;
  }

  /** Whether the line would count. */
  private async matches(line: Buffer, format: Format): Promise<boolean> {
    if (line.length === 0 || line.length % format.encoding.unitBytes > 0) return false;
    await this.judge.check(line, format);
    return !this.counted && this.judge.isAwaited(line, format);
  }

  /** For a file, which keeps its unfinished line to itself. @param offset How much the cut has got. */
  async offer(line: Buffer, format: Format, offset: number): Promise<void> {
    if (this.counted && !this.dropping && !startsWith(line, this.counted)) this.settle(0);
    if (!(await this.matches(line, format))) return;
    this.counted = line;
    this.owed = Buffer.concat([line, format.lineEnd]);
    this.span = { start: offset, end: offset + this.owed.length };
  }

  /** For a pipe, whose unfinished line the cut has got already. */
  async offerEnd(line: Buffer, format: Format, offset: number): Promise<void> {
    if (!(await this.matches(line, format))) return;
    this.counted = line;
    this.owed = format.lineEnd;
    this.span = { start: offset - line.length, end: offset + this.owed.length };
    this.dropping = new OpenLine();
    this.dropping.add(line);
  }

  /** The input begins with a line of which this much counted in an earlier run. */
  async resume(line: Buffer, format: Format): Promise<void> {
    if (line.length > 0 && (await this.judge.isAwaited(line, format))) this.counted = line;
  }

  /** Moves what has been made up to `target`. */
  take(target: Buffer): number {
    const count = this.owed.copy(target);
    this.owed = this.owed.subarray(count);
    return count;
  }

  /** Drops the line that has counted, and returns how many bytes are left. Call it with none at the end. */
  async sift(bytes: Buffer, format: Format): Promise<number> {
    if (this.counted && startsWith(bytes, this.counted.subarray(0, bytes.length || 1)))
      this.dropping ??= new OpenLine();
    const line = this.dropping;
    if (!line) return bytes.length;
    const end = line.endIn(bytes, format, 'firstLineEnd');
    line.add(bytes.subarray(0, end || bytes.length));
    if (end === 0 && bytes.length > 0) return 0;
    this.settle(line.length);
    await this.judge.check(line.bytes.subarray(0, line.length - (end && format.lineEnd.length)), format);
    return bytes.copy(bytes, 0, end);
  }

  /**
   * The place in the input for an offset of the cut's, and how much of the line there has counted. Undefined
   * if the cut has not come past the last line that was dropped.
   */
  placeOf(offset: number): [offset: number, countedBytes?: number] | undefined {
    const { counted, span, drift } = this;
    if (offset < this.settledAt) return undefined;
    if (!counted) return [offset - drift];
    return [Math.min(offset, span.start) - drift, offset >= span.end ? counted.length : undefined];
  }

  private settle(droppedBytes: number): void {
    this.drift += this.span.end - this.span.start - droppedBytes;
    this.settledAt = this.span.end;
    this.counted = this.dropping = undefined;
  }
}

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}
