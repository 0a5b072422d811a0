import type { Batch, Range } from '../cut/plan';
import type { Text } from '../input/text';
import type { Output } from './output';

/** From this size on, a range is written from where it lies instead of being gathered. */
const LARGE_BYTES = 16384;

/** Writes lines in some form other than as they are stored. */
export interface Decorator {
  write(range: Range, output: Output): Promise<void>;
  /** The lines before `offset` are about to be released. */
  settle(offset: number): Promise<void>;
  /** The line between two groups of context. */
  readonly separator: Buffer;
}

/** Copies one input's ranges to an output. */
export class ResultWriter {
  private end: number | undefined;
  private begun = false;

  /** @param separates Whether a `--` line goes between ranges that do not touch. */
  constructor(
    private readonly text: Text,
    private readonly output: Output,
    private readonly separates = false,
    private readonly decorator?: Decorator,
  ) {}

  async begin(): Promise<void> {
    if (!this.begun) await this.output.begin(this.text.name, this.text.format);
    this.begun = true;
  }

  async write({ ranges, settled }: Batch): Promise<void> {
    const { text, output, decorator } = this;
    if (ranges.length > 0) await this.begin();
    const separator = this.separates ? (decorator?.separator ?? text.format.separator) : undefined;
    for (const range of ranges) {
      const { start, end } = range;
      if (separator && start !== (this.end ?? start)) output.add(separator);
      this.end = end;
      const block = decorator || end - start >= LARGE_BYTES ? undefined : text.held(start, end);
      if (block) output.add(text.arena.bytes, block.raw + start - block.start, block.raw + end - block.start);
      else await (decorator ? decorator.write(range, output) : this.copy(start, end));
      if (output.isFull) await output.flush();
    }
    await decorator?.settle(settled);
    // The next batch of a stream may be long in coming.
    if (text.source.knownSize === undefined) await output.flush();
  }

  private async copy(start: number, end: number): Promise<void> {
    for (let offset = start; offset < end; ) {
      const bytes = await this.text.bytesAt(offset, end);
      if (bytes.length === 0) return;
      if (bytes.length < LARGE_BYTES) this.output.add(bytes);
      else await this.output.write(bytes);
      offset += bytes.length;
    }
  }
}
