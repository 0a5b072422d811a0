import type { Format } from '../../input/format';

/** A longer line is not shown or counted before its end. */
const MAX_TAIL_BYTES = 16 << 20;

/** Keeps what a pipe has sent since its last line end, which unlike a file's cannot be read again. */
export class PipeTail {
  /** Set it once it is known. Until then, all is kept. */
  format: Format | undefined;
  private parts: Buffer[] = [];
  private size = 0;

  add(bytes: Buffer): void {
    const { format } = this;
    // In UTF-16, a piece may begin in the middle of a unit.
    const half = this.size % (format?.encoding.unitBytes ?? 1);
    const end = format?.lastLineEnd(bytes.subarray(half)) ?? 0;
    const rest = end > 0 ? bytes.subarray(half + end) : bytes;
    this.size = (end > 0 ? 0 : this.size) + rest.length;
    if (end > 0 || this.size > MAX_TAIL_BYTES) this.parts = [];
    if (rest.length > 0 && this.size <= MAX_TAIL_BYTES) this.parts.push(Buffer.from(rest));
  }

  bytes(): Buffer {
    const kept = this.parts.length === 1 ? this.parts[0] : Buffer.concat(this.parts);
    this.parts = [kept];
    return kept.subarray(this.format?.lastLineEnd(kept));
  }
}
