import { isUtf8 } from 'node:buffer';
import { AllorError } from '../errors';
import type { Task } from '../system/task';
import { type Arena, BLOCK_BYTES, Block, type Lines, PAGE_BYTES, SEARCH_BLOCK_BYTES } from './block';
import type { Format } from './format';
import type { Source } from './source';
import { Warnings } from './warnings';

export const MAX_LINE_BYTES = 256 << 20;
const LONG_SEARCH_BYTES = 2 << 20;

export interface TextSetup {
  readonly name: string;
  readonly source: Source;
  readonly format: Format;
  /** The offset of line 1: past the byte-order mark, where the source holds it. */
  readonly start: number;
}

/**
 * An input as blocks of whole lines. It holds one block at a time and serves from it whatever it can,
 * so that finding, counting and copying the same lines read them once. Any call may replace the block.
 */
export class Text {
  readonly name: string;
  readonly source: Source;
  readonly format: Format;
  readonly start: number;
  readonly warnings = new Warnings();
  /** Set this to have each block checked as it passes, for a stream that cannot be gone over again. */
  checksUtf8 = false;
  private sawInvalidUtf8 = false;
  private block: Block | undefined;
  private loadedBytes = 0;
  /** How often `forget` has been called. A load that it interrupts starts again. */
  private forgotten = 0;

  constructor(
    setup: TextSetup,
    readonly arena: Arena,
    readonly task: Task,
    private readonly blockBytes = BLOCK_BYTES,
  ) {
    ({ name: this.name, source: this.source, format: this.format, start: this.start } = setup);
  }

  /**
   * One or more lines from `offset` on, but not past `limit`. Undefined if there are none.
   * @param reach All but the last of the lines fit in this many bytes. Whoever asks for more may get larger blocks.
   */
  async linesAt(offset: number, limit: number, reach = BLOCK_BYTES): Promise<Lines | undefined> {
    if (offset >= limit) return undefined;
    const block = this.held(offset, offset + 1) ?? (await this.loadFrom(offset, reach));
    if (!block) return undefined;
    const end = Math.min(limit, block.end);
    return this.linesOf(block, offset, end - offset <= reach ? end : this.lineEndIn(block, offset + reach));
  }

  /** The lines of a stretch, by default all, as UTF-8 and a block at a time. Each is valid until the next. */
  async *blocks(start = this.start, end = Infinity, releases = false): AsyncGenerator<Buffer> {
    for (let lines = await this.linesAt(start, end); lines; ) {
      yield this.arena.bytes.subarray(lines.from, lines.to);
      if (releases) this.source.release(lines.end);
      lines = await this.linesAt(lines.end, end);
    }
  }

  /** One or more lines that end at `end`, but none before `floor`, which must be less. */
  async linesBefore(end: number, floor: number): Promise<Lines> {
    const block = this.held(end - 1, end) ?? (await this.loadBefore(end, floor));
    const start = Math.max(floor, block.start);
    const near = end - start > BLOCK_BYTES ? this.lineEndIn(block, end - BLOCK_BYTES) : start;
    return this.linesOf(block, near < end ? near : this.lastLineIn(block, start, end), end);
  }

  /** The lines of this stretch, if the current block has them all. */
  heldLines(start: number, end: number): Lines | undefined {
    const block = this.held(start, end);
    return block && this.linesOf(block, start, end);
  }

  /** The current block, if it has all of this stretch. */
  held(start: number, end: number): Block | undefined {
    const { block } = this;
    return block && block.start <= start && end <= block.end ? block : undefined;
  }

  /** Whether a file, or as much of a checked stream as has been read, is not UTF-8. */
  async hasInvalidUtf8(): Promise<boolean> {
    const size = this.source.knownSize ?? 0;
    this.checksUtf8 = true;
    for (let offset = this.start; offset < size && !this.sawInvalidUtf8; ) {
      offset = (await this.loadFrom(offset, Infinity))?.end ?? size;
    }
    return this.sawInvalidUtf8;
  }

  /**
   * Drops what it has in the arena: another input needs that, or the last line was read before all of it had
   * arrived.
   */
  forget(): void {
    this.forgotten++;
    this.block = undefined;
  }

  /** The first bytes of a stretch as they are stored, whatever its lines. Valid until the next call. */
  async bytesAt(start: number, end: number): Promise<Buffer> {
    const block = this.held(start, start + 1);
    if (block) return block.storedBytes(start, Math.min(end, block.end));
    await this.beforeReading(start);
    const address = this.arena.area('copy', BLOCK_BYTES + PAGE_BYTES) + (start % PAGE_BYTES);
    const count = await this.readTo(address, Math.min(end - start, BLOCK_BYTES), start);
    return this.arena.bytes.subarray(address, address + count);
  }

  /** The text of one line without its line end, cut short for a message. */
  async quote(start: number, mostBytes: number): Promise<string> {
    const { from } = (await this.linesAt(start, Infinity)) as Lines;
    const to = this.arena.bytes.indexOf(this.format.eol, from);
    const shown = this.arena.bytes.toString('utf8', from, Math.min(to, from + mostBytes));
    return to > from + mostBytes ? `${shown}...` : shown.replace(/\r$/, '');
  }

  private async loadFrom(start: number, reach: number): Promise<Block | undefined> {
    const isLong = reach > BLOCK_BYTES && this.loadedBytes >= LONG_SEARCH_BYTES && !this.format.decode;
    const step = isLong ? Math.min(reach, SEARCH_BLOCK_BYTES) : this.blockBytes;
    this.block = undefined;
    for (let length = 0; ; ) {
      await this.beforeReading(start + length);
      const address = this.place(start, length + step, length);
      const { forgotten } = this;
      const count = await this.readTo(address + length, step, start + length);
      const isDisturbed = forgotten !== this.forgotten && (length > 0 || address !== this.place(start, step));
      if (isDisturbed) return this.loadFrom(start, reach);
      const stored = this.arena.bytes.subarray(address, address + length + count);
      const whole = this.format.lastLineEnd(stored, length);
      if (stored.length > MAX_LINE_BYTES) this.checkFirstLine(stored);
      if (whole > 0 || count === 0)
        return length + count === 0 ? undefined : this.hold(start, whole || length, address);
      length += count;
    }
  }

  private async loadBefore(end: number, floor: number): Promise<Block> {
    this.block = undefined;
    const from = this.stepBack(end, floor);
    const stored = await this.readWhole(from, end);
    const skipped = from === floor ? 0 : this.format.firstLineEnd(stored.subarray(0, -1));
    if (from === floor || skipped > 0)
      return this.hold(from + skipped, stored.length - skipped, stored.byteOffset + skipped);
    const line = await this.readWhole(await this.startOfLongLine(from, end, floor), end);
    this.checkFirstLine(line);
    return this.hold(end - line.length, line.length, line.byteOffset);
  }

  /** Where the line starts that runs through `inside` and ends at `end`. */
  private async startOfLongLine(inside: number, end: number, floor: number): Promise<number> {
    for (let to = inside; to > floor; to = this.stepBack(to, floor)) {
      if (end - to > MAX_LINE_BYTES + this.format.lineEnd.length) throw this.lineTooLong();
      const from = this.stepBack(to, floor);
      const lineEnd = this.format.lastLineEnd(await this.readWhole(from, to));
      if (lineEnd > 0) return from + lineEnd;
    }
    return floor;
  }

  /** One block before `offset`, on a whole code unit. */
  private stepBack(offset: number, floor: number): number {
    const from = offset - this.blockBytes;
    return from <= floor ? floor : from - ((from - floor) % this.format.encoding.unitBytes);
  }

  private async readWhole(start: number, end: number): Promise<Buffer> {
    const address = this.place(start, end - start);
    for (let filled = 0; filled < end - start; ) {
      await this.beforeReading(start + filled);
      const { forgotten } = this;
      const count = await this.readTo(address + filled, end - start - filled, start + filled);
      if (count === 0)
        throw new AllorError('CHANGED', this.name, 'it was shortened while being read; run again');
      filled = filled > 0 && forgotten !== this.forgotten ? 0 : filled + count;
    }
    return this.arena.bytes.subarray(address, address + end - start);
  }

  private readTo(address: number, length: number, offset: number): Promise<number> {
    // A view does not outlast the arena's growth, but the memory does.
    const room = (): Buffer => this.arena.bytes.subarray(address, address + length);
    return this.source.read(room(), offset, room);
  }

  /** Linux copies several times faster when a byte lies as far into its page in memory as in the file. */
  private place(offset: number, length: number, loaded = 0): number {
    return (
      this.arena.area('stored', length + 2 * PAGE_BYTES, loaded && loaded + PAGE_BYTES) +
      (offset % PAGE_BYTES)
    );
  }

  private hold(start: number, length: number, address: number): Block {
    this.loadedBytes += length;
    this.block = new Block(this.arena, this.format, start, start + length, address);
    if (this.checksUtf8 && !this.sawInvalidUtf8) this.sawInvalidUtf8 = !isUtf8(this.block.storedBytes());
    this.task.observer.sawText?.(this.arena.bytes.subarray(this.block.from, this.block.to));
    return this.block;
  }

  /** The end of the line that holds `offset`. */
  private lineEndIn(block: Block, offset: number): number {
    const end = this.format.firstLineEnd(block.storedBytes(), offset - block.start);
    return end > 0 ? block.start + end : block.end;
  }

  private lastLineIn(block: Block, floor: number, end: number): number {
    return floor + this.format.lastLineEnd(block.storedBytes(floor, end - 1));
  }

  private linesOf(block: Block, start: number, end: number): Lines {
    const unterminated = block.unterminated && end === block.end;
    return {
      block,
      name: this.name,
      start,
      end,
      from: block.addressOf(start),
      to: block.addressOf(end),
      unterminated,
    };
  }

  private beforeReading(offset: number): Promise<void> {
    if (this.source.knownSize !== undefined) this.task.advance(this.name, offset, this.source.knownSize);
    return this.task.breathe();
  }

  private checkFirstLine(stored: Buffer): void {
    const end = this.format.firstLineEnd(stored);
    if ((end ? end - this.format.lineEnd.length : stored.length) > MAX_LINE_BYTES) throw this.lineTooLong();
  }

  private lineTooLong(): AllorError {
    return new AllorError(
      'LIMIT',
      this.name,
      `a line is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`,
    );
  }
}
