import { constants, fstatSync, openSync, unlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import { closeSynced, creator, syncFile, syncFolder, truncateAppended, writeAll } from '../system/files';
import { openPastLease } from '../system/lease';
import { openLocked } from '../system/lock';
import { resolveOutput } from '../system/paths';
import { bytesAt } from '../system/reading';
import type { Task } from '../system/task';
import type { Sink } from './sinks';

const FLAGS = constants.O_RDWR | constants.O_APPEND | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const WRITE_ONLY = (FLAGS & ~constants.O_RDWR) | constants.O_WRONLY;

/** Adds to the end of a file, and can take back what it added. */
export class Appender {
  private addedBytes = 0;

  private constructor(
    readonly name: string,
    private readonly path: string,
    readonly fd: number,
    private readonly created: boolean,
    readonly oldSize: number,
  ) {}

  /**
   * @param mode For a file that has to be created.
   * @param locks Whether to keep other runs out meanwhile, which suits only a run that will end.
   */
  static async open(name: string, mode: number, locks: boolean, task: Task): Promise<Appender> {
    try {
      const path = resolveOutput(name);
      const { open, created } = creator(
        path,
        FLAGS,
        mode,
        () => unless(['EACCES'], () => openSync(path, FLAGS)) ?? openSync(path, WRITE_ONLY),
      );
      const fd = locks ? await openLocked(path, open, task) : await openPastLease(open, task);
      return new Appender(name, path, fd, created(), fstatSync(fd).size);
    } catch (error) {
      throw explain(error, 'WRITE', name);
    }
  }

  readonly sink: Sink = async (bytes) => {
    const before = this.addedBytes;
    try {
      writeAll(this.fd, bytes, null, (count) => (this.addedBytes += count));
    } catch (error) {
      this.countUnreported(bytes.subarray(this.addedBytes - before));
      throw explain(error, 'WRITE', this.name);
    }
  };

  /** If nobody else has added to it. */
  get size(): number {
    return this.oldSize + this.addedBytes;
  }

  /** A file may allow writing but not reading. */
  get isReadable(): boolean {
    return unless(['EBADF'], () => bytesAt(this.name, this.fd, 0, 1)) !== undefined;
  }

  async sync(): Promise<void> {
    try {
      await syncFile(this.fd);
      if (this.created) await syncFolder(dirname(this.path));
    } catch (error) {
      throw explain(error, 'WRITE', this.name);
    }
  }

  /** Leaves the file as it was, unless that would take lines that someone else has added since. */
  takeBack(): void {
    try {
      const isAllOurs = fstatSync(this.fd).size === this.size;
      // A name cannot be removed from an append-only folder.
      const remove = (): boolean | undefined => unless(['EPERM'], () => unlinkSync(this.path) ?? true);
      const isGone = isAllOurs && this.created && this.oldSize === 0 && remove();
      if (!isGone && isAllOurs && this.addedBytes > 0) truncateAppended(this.path, this.fd, this.oldSize);
      else if (!isAllOurs && this.addedBytes > 0) {
        const problem = `the run failed after adding ${this.addedBytes} bytes, which stay because another process added more`;
        throw new AllorError('WRITE', this.name, problem);
      }
      this.addedBytes = 0;
    } catch (error) {
      throw explain(error, 'WRITE', this.name, 'take back what was added');
    }
  }

  close(): void {
    closeSynced(this.fd);
  }

  /** A write that failed may have added some of its bytes all the same. */
  private countUnreported(rest: Buffer): void {
    const found = unless(['EBADF', 'EIO'], () => bytesAt(this.name, this.fd, this.size, rest.length));
    if (found?.equals(rest.subarray(0, found.length))) this.addedBytes += found.length;
  }
}
