import { AllorError } from '../errors';
import { type Decompressor, decompressor, writeTo } from '../input/codecs';
import type { Compression } from '../input/compression';
import { isAllNuls } from '../system/holes';
import type { Task } from '../system/task';

/** Decompresses data only to see that it is whole. */
export class WholenessCheck {
  /** What is wrong with the data so far. */
  problem: string | undefined;
  /** The last two bytes of the text. */
  lastBytes: Buffer = Buffer.alloc(0);
  /** NULs follow the last member. gzip accepts that, but reads nothing that comes after them. */
  isPadded = false;
  private fedBytes = 0;
  /** The check itself could not be made. */
  private failure: AllorError | undefined;
  private readonly stream: Decompressor;
  private readonly closed: Promise<unknown>;

  constructor(
    compression: Compression,
    name: string,
    private readonly task: Task,
  ) {
    this.stream = decompressor(compression, name, task);
    this.closed = new Promise((resolve) => this.stream.once('close', resolve));
    this.stream.on('error', (error) => {
      if (error instanceof AllorError) this.failure = error;
      this.problem ??= error.message;
    });
    this.stream.on('data', (text: Buffer) => {
      this.lastBytes = Buffer.concat([this.lastBytes, text.subarray(-2)]).subarray(-2);
    });
  }

  async add(bytes: Buffer): Promise<void> {
    if (!this.problem && !this.isPadded) await this.task.race(writeTo(this.stream, bytes));
    if (this.failure) throw this.failure;
    const unused = bytes.subarray(Math.max(0, this.stream.bytesWritten - this.fedBytes));
    this.fedBytes += bytes.length;
    this.isPadded ||= unused.length > 0;
    if (!isAllNuls(unused)) this.problem ??= 'there is data after the last member';
  }

  async end(): Promise<void> {
    this.stream.end();
    await this.task.race(this.closed);
    if (this.failure) throw this.failure;
  }

  close(): void {
    this.stream.destroy();
  }
}
