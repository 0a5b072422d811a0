import type { Duplex } from 'node:stream';
import { AllorError } from '../errors';
import { compressor, writeTo } from '../input/codecs';
import { type Compression, compressionOf, MAGIC_BYTES } from '../input/compression';
import { reasonOf } from '../system/errno';
import type { Task } from '../system/task';
import type { Sink } from './sinks';

/** How to compress what goes to a destination. */
export interface Packing {
  readonly compression: Compression;
  /** Of the destination. */
  readonly name: string;
  readonly task: Task;
}

/**
 * One compressed stream on its way to a sink. The sink is called only inside `write` and `end`, so that nothing
 * can reach a file after a failure has closed it.
 */
export class Member {
  private readonly stream: Duplex;
  private head = Buffer.alloc(0);
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly packing: Packing,
    private readonly sink: Sink,
  ) {
    this.stream = compressor(packing.compression, packing.name, packing.task);
    this.stream.on('readable', () => this.wake?.());
    this.stream.on('error', (error) => {
      this.failure = error;
    });
  }

  write(bytes: Buffer): Promise<void> {
    return this.passOnUntil(writeTo(this.stream, bytes));
  }

  async end(): Promise<void> {
    const { stream, packing } = this;
    await this.passOnUntil(
      new Promise((resolve) => (stream.closed ? resolve() : stream.once('close', resolve).end())),
    );
    if (!stream.readableEnded || compressionOf(this.head) !== packing.compression)
      throw this.failed(new Error(`what came out is not ${packing.compression.name} data`));
  }

  close(): void {
    this.stream.destroy();
  }

  /** The compressor takes more only as fast as its output is taken. */
  private async passOnUntil(done: Promise<void>): Promise<void> {
    let isDone = false;
    void done.then(() => {
      isDone = true;
      this.wake?.();
    });
    for (;;) {
      if (this.failure) throw this.failed(this.failure);
      const chunk: Buffer | null = this.stream.read();
      if (chunk && this.head.length < MAGIC_BYTES)
        this.head = Buffer.concat([this.head, chunk.subarray(0, MAGIC_BYTES)]);
      if (chunk) await this.sink(chunk);
      else if (isDone) return;
      else await this.packing.task.race(new Promise<void>((resolve) => (this.wake = resolve)));
    }
  }

  private failed(error: Error): AllorError {
    const { compression, name } = this.packing;
    if (error instanceof AllorError) return error;
    return new AllorError('WRITE', name, `compressing with ${compression.name} failed: ${reasonOf(error)}`);
  }
}
