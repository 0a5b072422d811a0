/**
 * Reads a pipe or a socket. Two things shape it:
 *
 * - A writer can send packets, and a read that ends inside one drops the rest of it (pipe(2)). So every
 *   read has room for all that the pipe can hold, however little the caller asks for.
 * - O_NONBLOCK is shared by all who inherited a descriptor, and nothing could clear it after a SIGKILL. So
 *   it is set only on a pipe that allor has opened for itself.
 */
import { closeSync, constants, openSync, readSync, readvSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { AllorError } from '../errors';
import { flagsOf } from '../system/descriptors';
import { explain, unless } from '../system/errno';
import { loadNative } from '../system/native';
import type { Task } from '../system/task';
import type { Feed } from './feed';
import { PipeRelay } from './pipe-relay';

/** Eight times what Linux lets a user's pipe hold. Only the pages that get used take memory. */
const ROOM_BYTES = 8 << 20;
/** From here on a stream repays loading the system calls. */
const LONG_STREAM_BYTES = 4 << 20;
const MESSAGE_POLL_MS = 5;

/** Opens the pipe anew. That fails for a socket, for another user's pipe, and without /proc. */
export function inheritedPipeFeed(name: string, fd: number, task: Task): Feed {
  const flags = flagsOf(fd);
  // Opened anew, the end for writing would turn into one for reading. This throws EBADF.
  if (flags & constants.O_WRONLY) readSync(fd, Buffer.alloc(1));
  const own = unless(['ENXIO', 'EACCES', 'EPERM', 'ENOENT'], () =>
    openSync(`/proc/self/fd/${fd}`, constants.O_RDONLY | constants.O_NONBLOCK),
  );
  return new PipeFeed(name, own ?? fd, task, own === undefined ? { sharedFlags: flags } : {});
}

interface PipeSetup {
  /** A named pipe reads as ended until its first writer comes. */
  readonly awaitsWriter?: boolean;
  /** For a descriptor that others have too: its flags. It stays open, and is read only when it is ready. */
  readonly sharedFlags?: number;
}

/** It is read directly while it has data; the event loop only does the waiting. */
export class PipeFeed implements Feed {
  private readonly room = Buffer.allocUnsafeSlow(ROOM_BYTES);
  /** What has been read into the room, and not yet asked for. */
  private surplus = this.room.subarray(0, 0);
  private readonly sharedFlags: number | undefined;
  private awaitsWriter: boolean;
  private isClosed = false;
  private totalBytes = 0;
  private relay: PipeRelay | undefined;
  /** Made at the first wait. Null for a socket of messages, which the event loop does not take. */
  private socket: Socket | null | undefined;
  private wake: (outcome: number | Error) => void = () => {};

  /** Takes over `fd`, unless it is shared. */
  constructor(
    private readonly name: string,
    private readonly fd: number,
    private readonly task: Task,
    { awaitsWriter = false, sharedFlags }: PipeSetup,
  ) {
    this.awaitsWriter = awaitsWriter;
    this.sharedFlags = sharedFlags;
  }

  async read(target: Buffer): Promise<number> {
    if (this.isClosed) throw new AllorError('READ', this.name, 'it has been closed');
    try {
      const count = this.surplus.length > 0 ? this.takeSurplus(target) : this.readNow(target);
      if (count !== undefined) return this.counted(count);
      this.surplus = this.room.subarray(0, await this.fillRoom());
      this.awaitsWriter = false;
      return this.counted(this.takeSurplus(target));
    } catch (error) {
      throw explain(error, 'READ', this.name);
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.socket) this.socket.destroy();
    else if (this.sharedFlags === undefined) closeSync(this.fd);
    this.relay?.close();
  }

  private takeSurplus(target: Buffer): number {
    const count = this.surplus.copy(target);
    this.surplus = this.surplus.subarray(count);
    return count;
  }

  private counted(count: number): number {
    const wasShort = this.totalBytes < LONG_STREAM_BYTES;
    this.totalBytes += count;
    if (wasShort && this.totalBytes >= LONG_STREAM_BYTES && !this.isClosed)
      this.relay = PipeRelay.open(this.fd);
    return count;
  }

  /** Undefined if it takes waiting. */
  private readNow(target: Buffer): number | undefined {
    if (this.relay) return this.relay.read(target);
    if (this.awaitsWriter || this.sharedFlags !== undefined) return undefined;
    const count = unless(['EAGAIN'], () => readvSync(this.fd, [target, this.room]));
    if (count === undefined || count <= target.length) return count;
    this.surplus = this.room.subarray(0, count - target.length);
    return target.length;
  }

  /** The event loop cannot wait without reading. Returns how many bytes came. */
  private async fillRoom(): Promise<number> {
    if (this.socket === undefined) this.socket = this.watch();
    if (this.socket === null) return this.awaitMessage();
    const waiting = new Promise<number | Error>((resolve) => (this.wake = resolve));
    this.socket.resume();
    const outcome = await this.task.race(waiting);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  private watch(): Socket | null {
    const net: typeof import('node:net') = require('node:net');
    const callback = (count: number): boolean => {
      // Resumed within this turn, libuv would take a short read and a hang-up for the end, with packets left.
      setImmediate(this.wake, count);
      return false;
    };
    const { fd, room, sharedFlags } = this;
    const options = { fd, writable: false, manualStart: true, onread: { buffer: room, callback } };
    const socket = unless(['ERR_INVALID_FD_TYPE'], () => new net.Socket(options as SocketConstructorOpts));
    if (!socket) return null;
    // Node has just set O_NONBLOCK, and has no public way to clear it.
    if (sharedFlags !== undefined && !(sharedFlags & constants.O_NONBLOCK))
      Object(socket)._handle.setBlocking(true);
    return socket.on('end', () => this.wake(0)).on('error', (error) => this.wake(error));
  }

  private async awaitMessage(): Promise<number> {
    const native = loadNative();
    if (!native) {
      throw new AllorError('UNSUPPORTED', this.name, 'this kind of socket needs koffi; pipe it through cat');
    }
    while (!this.isClosed) {
      const isReady = native.awaitInput(this.fd, 1);
      const count = isReady ? unless(['EAGAIN'], () => readSync(this.fd, this.room)) : undefined;
      if (count === ROOM_BYTES)
        throw new AllorError('LIMIT', this.name, `a message has reached the limit of ${count >> 20} MiB`);
      if (count !== undefined) return count;
      await this.task.sleep(MESSAGE_POLL_MS);
    }
    return 0;
  }
}
