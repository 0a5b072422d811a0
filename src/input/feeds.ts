/** Feeds from pipes, devices and streams. None of them blocks the event loop, or the exit, while it waits. */
import { readSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import type { Task } from '../system/task';
import { PipeRelay } from './pipe-relay';
import type { Feed } from './spool';

const DEVICE_POLL_MS = 10;
/** From here on a stream repays loading the system calls. */
const LONG_STREAM_BYTES = 4 << 20;

/** A pipe or socket. It is read directly while it has data; the event loop only does the waiting. */
export class PipeFeed implements Feed {
  /** The event loop cannot wait without reading, so it reads one byte. */
  private readonly firstByte = Buffer.alloc(1);
  private readonly socket: Socket;
  private totalBytes = 0;
  private relay: PipeRelay | undefined;
  private wake: (outcome: number | Error) => void = () => {};

  /** Takes over `fd`. @param awaitsWriter A named pipe reads as ended until its first writer comes. */
  constructor(
    private readonly name: string,
    private readonly fd: number,
    private readonly task: Task,
    private awaitsWriter: boolean,
  ) {
    const net: typeof import('node:net') = require('node:net');
    const callback = (count: number): boolean => {
      this.wake(count);
      return false;
    };
    const options = { fd, writable: false, manualStart: true, onread: { buffer: this.firstByte, callback } };
    this.socket = new net.Socket(options as SocketConstructorOpts);
    this.socket.on('end', () => this.wake(0)).on('error', (error) => this.wake(error));
  }

  async read(target: Buffer): Promise<number> {
    try {
      const ready = this.awaitsWriter ? undefined : this.readNow(target);
      if (ready !== undefined) return ready;
      const waiting = new Promise<number | Error>((resolve) => (this.wake = resolve));
      this.socket.resume();
      const outcome = await this.task.race(waiting);
      this.awaitsWriter = false;
      if (outcome instanceof Error) throw outcome;
      if (outcome === 0) return 0;
      return this.firstByte.copy(target) + (this.readNow(target.subarray(1)) ?? 0);
    } catch (error) {
      throw explain(error, 'READ', this.name);
    }
  }

  close(): void {
    this.socket.destroy();
    this.relay?.close();
  }

  private readNow(target: Buffer): number | undefined {
    if (this.relay) return this.relay.read(target);
    const count = unless(['EAGAIN'], () => readSync(this.fd, target));
    const wasShort = this.totalBytes < LONG_STREAM_BYTES;
    this.totalBytes += count ?? 0;
    if (wasShort && this.totalBytes >= LONG_STREAM_BYTES) this.relay = PipeRelay.open(this.fd);
    return count;
  }
}

/** A device, or a file whose size says nothing, as in /proc. */
export function deviceReader(name: string, fd: number, task: Task): Feed['read'] {
  return async (target) => {
    for (;;) {
      try {
        const count = unless(['EAGAIN'], () => readSync(fd, target));
        if (count !== undefined) return count;
      } catch (error) {
        throw explain(error, 'READ', name);
      }
      await task.sleep(DEVICE_POLL_MS);
    }
  };
}

export function iterableFeed(name: string, chunks: AsyncIterable<Uint8Array | string>, task: Task): Feed {
  const iterator = chunks[Symbol.asyncIterator]();
  let pending: Uint8Array = new Uint8Array();
  const read = async (target: Buffer): Promise<number> => {
    while (pending.length === 0) {
      const next = await task.race(iterator.next()).catch((error) => {
        throw explain(error, 'READ', name);
      });
      if (next.done) return 0;
      pending = typeof next.value === 'string' ? Buffer.from(next.value) : next.value;
      if (!(pending instanceof Uint8Array))
        throw new AllorError('READ', name, 'it yields neither bytes nor text');
    }
    const count = Math.min(pending.length, target.length);
    target.set(pending.subarray(0, count));
    pending = pending.subarray(count);
    return count;
  };
  // Whatever the stream does on being let go no longer bears on the result.
  return { read, close: () => void iterator.return?.().catch(() => {}) };
}
