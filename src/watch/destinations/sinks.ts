/** Where a writer's bytes go. */
import { closeSync, constants, fstatSync, mkdirSync, openSync, statSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { explain, unless } from '../../system/errno';

const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;
const FULL_PIPE_MS = 5;

/** Formatted records, or what is left of them after a short write. */
export interface Chunk {
  readonly bytes: Buffer;
  /** It goes before the first bytes of an output. */
  readonly header?: string;
  /** For a file that rolls: the offsets in `bytes` at which records end. A record may have several lines. */
  readonly recordEnds?: readonly number[];
}

export interface Sink {
  readonly name: string;
  /** Gives how many of the bytes went. */
  write(chunk: Chunk): number | Promise<number>;
  close(): void;
}

/** `onError` is called in place of an answer, since stdout cannot be opened again. */
export function stdoutSink(onError: (error: Error) => void): Sink {
  const { stdout } = process;
  let isFirst = true;
  stdout.on('error', onError);
  return {
    name: 'stdout',
    write: ({ bytes, header }) => {
      if (isFirst && header) stdout.write(header);
      isFirst = false;
      const written = new Promise<number>((resolve) =>
        stdout.write(bytes, (error) => error || resolve(bytes.length)),
      );
      return stdout.writableLength === 0 && !stdout.errored ? bytes.length : written;
    },
    close: () => stdout.errored || stdout.off('error', onError),
  };
}

/** Appends, and opens the name again once it is another file's. */
export class FileSink implements Sink {
  private fd: number | undefined;
  private path: string;
  /** A write stopped short, maybe inside a record, and the rest belongs in the same file. */
  private isTorn = false;
  private hasWritten = false;

  constructor(
    readonly name: string,
    private readonly rollBytes: number | undefined,
  ) {
    this.path = name;
    try {
      // A FIFO may get its reader later.
      if (rollBytes === undefined) unless(['ENXIO'], () => this.open());
      else mkdirSync(dirname(name), { recursive: true });
    } catch (error) {
      throw explain(error, 'WRITE', name);
    }
  }

  write(chunk: Chunk): number | Promise<number> {
    const { header } = chunk;
    const fd = this.isTorn ? (this.fd as number) : this.open();
    if (header && this.needsHeader(fd)) writeSync(fd, header);
    const part = this.partOf(chunk, fd);
    const written = unless(['EAGAIN'], () => writeSync(fd, part));
    if (written) this.isTorn = written < part.length;
    return written ?? sleep(FULL_PIPE_MS, 0);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private open(): number {
    const { fd, rollBytes } = this;
    if (fd !== undefined) {
      const own = fstatSync(fd);
      const named = statSync(this.path, { throwIfNoEntry: false });
      const isFull = rollBytes !== undefined && own.size >= rollBytes;
      if (own.ino === named?.ino && own.dev === named.dev && !isFull) return fd;
      this.close();
    }
    if (rollBytes !== undefined) this.path = this.nextPath();
    this.fd = openSync(this.path, APPEND, 0o666);
    return this.fd;
  }

  private needsHeader(fd: number): boolean {
    const stats = fstatSync(fd);
    const isFirst = !this.hasWritten;
    this.hasWritten = true;
    return stats.isFile() ? stats.size === 0 : isFirst;
  }

  /** Up to the end of the record that fills the file. */
  private partOf({ bytes, recordEnds }: Chunk, fd: number): Buffer {
    if (this.rollBytes === undefined) return bytes;
    const room = Math.max(this.rollBytes - fstatSync(fd).size, 1);
    return bytes.subarray(
      0,
      recordEnds?.find((end) => end >= room),
    );
  }

  /** Named by the local time, or by the next second that is free. */
  private nextPath(): string {
    for (let time = Date.now() - new Date().getTimezoneOffset() * 60_000; ; time += 1000) {
      const path = `${this.name}-${new Date(time).toISOString().slice(0, 19).replace(/\D/g, '')}.log`;
      if (!statSync(path, { throwIfNoEntry: false })) return path;
    }
  }
}
