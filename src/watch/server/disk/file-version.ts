/**
 * A watched file as it was at one moment. Appending leaves a version valid. A trim or a truncation does not, and
 * is noticed by the bytes at both ends of the version, which are compared again after every read.
 */
import { closeSync, fstatSync, openSync, read } from 'node:fs';
import { promisify } from 'node:util';
import { AllorError } from '../../../errors';
import { type Format, NUL } from '../../../input/format';
import { SAMPLE_BYTES, sniff } from '../../../input/sniff';
import { FileSource } from '../../../input/source';
import { explain, unless } from '../../../system/errno';
import { openPastLease } from '../../../system/lease';
import { READ_FLAGS } from '../../../system/readable';
import { bytesAt, readAt } from '../../../system/reading';
import type { Task } from '../../../system/task';
import type { WatchedFile } from '../../sources/sources';

const SAMPLED_END_BYTES = 1024;
const STEP_BYTES = 64 << 10;
/** A read that takes this long has waited for the disk. */
const SLOW_READ_MS = 8;
/** After one, so many reads go through the thread pool, where they hold nothing up. */
const POOLED_READS = 64;

const readInPool = promisify(read);

export interface FileVersion {
  readonly watched: WatchedFile;
  /** As `DEVICE:INODE`. */
  readonly file: string;
  readonly format: Format;
  readonly modified: number;
  /** The offset of line 1. */
  readonly start: number;
  /** The end of the last line that is finished, or that the run has taken for finished. */
  readonly endOfLines: number;
  readonly size: number;
  readonly samples: readonly { readonly offset: number; readonly bytes: Buffer }[];
}

/** Undefined if there is no such file. */
export async function versionOf(watched: WatchedFile, task: Task): Promise<FileVersion | undefined> {
  const { source, plan, read: reached } = watched;
  const opened = await openFile(watched, task);
  if (!opened) return undefined;
  const { fd, file, size, modified } = opened;
  try {
    const format = sniff(bytesAt(source, fd, 0, Math.min(size, SAMPLE_BYTES)), plan.decoding, source);
    const start =
      format.encoding.unitBytes === 1 ? pastNuls(source, fd, format.mark.length, size) : format.mark.length;
    const handedOver = reached?.file === file && reached.offset <= size ? reached.offset : 0;
    const endOfLines = Math.max(await endOfLastLine(source, fd, format, start, size, task), handedOver);
    const length = Math.min(endOfLines - start || size - start, SAMPLED_END_BYTES);
    const samples = [start, Math.max(endOfLines - length, start)].map((offset) => ({
      offset,
      bytes: bytesAt(source, fd, offset, length),
    }));
    return { watched, file, format, modified, start, endOfLines, size, samples };
  } finally {
    closeSync(fd);
  }
}

/** Reads a version. It opens the file when it needs it, so it may be closed between any two reads. */
export class VersionSource extends FileSource {
  private opened: number | undefined;
  private pooledReadsLeft = 0;

  constructor(
    readonly version: FileVersion,
    end: number,
    private readonly task: Task,
  ) {
    super(version.watched.source, -1, 0, end);
  }

  override async read(target: Buffer, offset: number): Promise<number> {
    const { source } = this.version.watched;
    const wanted = target.subarray(0, Math.max(this.knownSize - offset, 0));
    if (wanted.length === 0) return 0;
    const fd = await this.open();
    const startedAt = performance.now();
    const count =
      this.pooledReadsLeft-- > 0
        ? await this.readInPool(fd, wanted, offset)
        : readAt(source, fd, wanted, offset);
    if (performance.now() - startedAt > SLOW_READ_MS) this.pooledReadsLeft = POOLED_READS;
    if (count === 0 || !(await this.holds(this.version))) throw this.changed();
    return count;
  }

  /** The stored bytes of a short stretch, as far as it lies within the text. */
  async bytesBetween(start: number, end: number): Promise<Buffer> {
    const from = Math.max(start, this.version.start);
    const bytes = Buffer.allocUnsafe(Math.max(Math.min(end, this.knownSize) - from, 0));
    for (let filled = 0; filled < bytes.length; )
      filled += await this.read(bytes.subarray(filled), from + filled);
    return bytes;
  }

  /** Whether the file still has all that this or an earlier version of it had, in the same place. */
  async holds({ file, samples, watched }: FileVersion): Promise<boolean> {
    const fd = await this.open();
    return (
      file === this.version.file &&
      samples.every(({ offset, bytes }) => bytesAt(watched.source, fd, offset, bytes.length).equals(bytes))
    );
  }

  override close(): void {
    if (this.opened !== undefined) closeSync(this.opened);
    this.opened = undefined;
  }

  private async open(): Promise<number> {
    if (this.opened !== undefined) return this.opened;
    const opened = await openFile(this.version.watched, this.task);
    this.opened = opened?.fd;
    if (opened?.file === this.version.file) return opened.fd;
    this.close();
    throw this.changed();
  }

  private async readInPool(fd: number, target: Buffer, offset: number): Promise<number> {
    try {
      return (await readInPool(fd, target, 0, target.length, offset)).bytesRead;
    } catch (error) {
      throw explain(error, 'READ', this.version.watched.source);
    }
  }

  private changed(): AllorError {
    const problem = 'it was rotated or trimmed during the search; search again';
    return new AllorError('CHANGED', this.version.watched.source, problem);
  }
}

export function isChange(error: unknown): boolean {
  return error instanceof AllorError && error.code === 'CHANGED';
}

async function openFile(
  { source, path }: WatchedFile,
  task: Task,
): Promise<{ fd: number; file: string; size: number; modified: number } | undefined> {
  try {
    const fd = await openPastLease(() => unless(['ENOENT'], () => openSync(path, READ_FLAGS)) ?? -1, task);
    if (fd < 0) return undefined;
    const stats = fstatSync(fd, { bigint: true });
    if (stats.isFile())
      return {
        fd,
        file: `${stats.dev}:${stats.ino}`,
        size: Number(stats.size),
        modified: Number(stats.mtimeMs),
      };
    closeSync(fd);
    return undefined;
  } catch (error) {
    throw explain(error, 'READ', source);
  }
}

/** A truncation under a writer that does not append leaves NULs at the top, possibly gigabytes of them. */
function pastNuls(name: string, fd: number, start: number, size: number): number {
  const textIn = (offset: number): number =>
    bytesAt(name, fd, offset, SAMPLE_BYTES).findIndex((byte) => byte !== NUL);
  if (textIn(start) >= 0) return start;
  let low = start;
  for (let high = size; high - low > SAMPLE_BYTES; ) {
    const middle = Math.floor((low + high) / 2);
    if (textIn(middle) < 0) low = middle;
    else high = middle;
  }
  const after = Math.min(low + SAMPLE_BYTES, size);
  return Math.min(after + Math.max(textIn(after), 0), size);
}

async function endOfLastLine(
  name: string,
  fd: number,
  format: Format,
  start: number,
  size: number,
  task: Task,
): Promise<number> {
  const { unitBytes } = format.encoding;
  for (let to = size - ((size - start) % unitBytes), step = SAMPLE_BYTES; to > start; step = STEP_BYTES) {
    const from = Math.max(to - step, start);
    const end = format.lastLineEnd(bytesAt(name, fd, from, to - from));
    if (end > 0) return from + end;
    to = from;
    await task.breathe();
  }
  return start;
}
