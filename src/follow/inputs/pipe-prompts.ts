import { compressionOf } from '../../input/compression';
import type { Format } from '../../input/format';
import { isEnough, SAMPLE_BYTES, sniff } from '../../input/sniff';
import { OpenLine, type Prompts } from './prompts';

/** How long a line is waited for before it is judged, since a read may end anywhere in what is on its way. */
const PATIENCE_MS = 20;

/** Keeps track of the unfinished line of a pipe. */
export class PipePrompts {
  /** How much longer to wait for the rest of the line. Infinity while it has nothing new. */
  patienceMs = Infinity;
  /** The bytes so far, until they show the format. */
  private head: Buffer | undefined = Buffer.alloc(0);
  private format: Format | undefined;
  private line = new OpenLine();
  private isFirstLine = true;
  private offset = 0;

  constructor(
    private readonly name: string,
    private readonly prompts: Prompts,
  ) {}

  /** Moves what has been made up to `target`. */
  take(target: Buffer): number {
    const count = this.prompts.take(target);
    this.offset += count;
    return count;
  }

  waited(ms: number): void {
    this.patienceMs -= ms;
  }

  /** As `Prompts.sift`. It has to see all that is read. */
  async sift(bytes: Buffer): Promise<number> {
    if (this.head) this.learn(Buffer.concat([this.head, bytes.subarray(0, SAMPLE_BYTES)]));
    const { format } = this;
    const end = format ? this.line.endIn(bytes, format, 'lastLineEnd') : 0;
    if (end > 0) Object.assign(this, { line: new OpenLine(), isFirstLine: false, patienceMs: Infinity });
    if (format || this.head) this.line.add(bytes.subarray(end));
    if (this.line.length > 0) this.patienceMs = Math.min(this.patienceMs, PATIENCE_MS);
    const count = format ? await this.prompts.sift(bytes, format) : bytes.length;
    this.offset += count;
    return count;
  }

  async judge(): Promise<void> {
    const { head, prompts } = this;
    this.patienceMs = Infinity;
    const format = this.format ?? (head && sniff(head, prompts.reading, this.name));
    if (!format) return;
    await prompts.offerEnd(
      this.line.bytes.subarray(this.isFirstLine ? format.mark.length : 0),
      format,
      this.offset,
    );
    if (prompts.counted) Object.assign(this, { format, head: undefined });
  }

  /** Compressed data has no lines to judge, and is left without a format. */
  private learn(head: Buffer): void {
    const { reading } = this.prompts;
    this.head = isEnough(head, reading) ? undefined : head;
    if (this.head || (reading.detect && compressionOf(head))) return;
    this.format = sniff(head.subarray(0, SAMPLE_BYTES), reading, this.name);
    const { bytes } = this.line;
    const end = this.format.lastLineEnd(bytes);
    Object.assign(this, { line: new OpenLine(), isFirstLine: end === 0 });
    this.line.add(bytes.subarray(end));
  }
}
