import { constants, fstatSync, ftruncateSync, openSync, unlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import { closeSynced, creator, syncFile, syncFolder, writeAll } from '../system/files';
import { openLocked } from '../system/lock';
import { resolveOutput } from '../system/paths';
import { bytesAt } from '../system/reading';
import type { Task } from '../system/task';
import type { Sink } from './sinks';

const FLAGS = constants.O_RDWR | constants.O_APPEND | constants.O_NOFOLLOW;
const WRITE_ONLY = (FLAGS & ~constants.O_RDWR) | constants.O_WRONLY;

/** Adds to the end of a file, and can take back what it added. */
export class Appender {
  private addedBytes = 0;

  private constructor(
    private readonly name: string,
    private readonly path: string,
    private readonly fd: number,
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
      const fd = locks ? await openLocked(path, open, task) : open();
      return new Appender(name, path, fd, created(), fstatSync(fd).size);
    } catch (error) {
      throw explain(error, 'WRITE', name);
    }
  }

  readonly sink: Sink = async (bytes) => {
    try {
      writeAll(this.fd, bytes, null, (count) => (this.addedBytes += count));
    } catch (error) {
      throw explain(error, 'WRITE', this.name);
    }
  };

  /** Undefined for a file that may be written but not read. */
  bytesAt(position: number, length: number): Buffer | undefined {
    return unless(['EBADF'], () => bytesAt(this.name, this.fd, position, length));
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
      const isAllOurs = fstatSync(this.fd).size === this.oldSize + this.addedBytes;
      if (isAllOurs && this.created && this.oldSize === 0) unlinkSync(this.path);
      else if (isAllOurs && this.addedBytes > 0) ftruncateSync(this.fd, this.oldSize);
      else if (this.addedBytes > 0) {
        const problem = `the run failed after adding ${this.addedBytes} bytes, which stay because another process added more`;
        throw new AllorError('WRITE', this.name, problem);
      }
    } catch (error) {
      throw explain(error, 'WRITE', this.name, 'take back what was added');
    }
  }

  close(): void {
    closeSynced(this.fd);
  }
}
