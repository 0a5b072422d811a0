import { Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';
import type { Task } from '../../system/task';
import { type Host, idOf, type Stats } from './host';

/** Each read is followed by a comparison, which would otherwise leave garbage behind. */
const scratch = Buffer.allocUnsafeSlow(SAMPLE_BYTES);

/** An open file. It is read only by offset, so several users can share it. The last of them closes it. */
export class OpenFile {
  readonly id: string;
  readonly inode: string;
  readonly bornNs: bigint | undefined;
  /** Of the file as it is stored, at the latest call of `size`. */
  stats: Stats;
  /** What that call returned. */
  knownSize: number;
  /** Where the text is: in the file itself, or in what it has been decompressed to. */
  fd: number;
  /** For a file that has been decompressed, the sample at the end of its stored bytes. */
  storedEnd: Fingerprint | undefined;
  readonly storedFd: number;
  private users = 1;

  /** @param path Where it was last seen. @param log The real path of the log that it belongs to. */
  constructor(
    readonly host: Host,
    public path: string,
    readonly log: string,
  ) {
    this.fd = this.storedFd = host.open(path);
    try {
      this.stats = host.fstat(this.fd);
    } catch (error) {
      host.close(this.fd);
      throw error;
    }
    this.knownSize = Number(this.stats.size);
    this.id = idOf(this.stats);
    this.inode = String(this.stats.ino);
    this.bornNs = host.birthOf(this.stats, log);
  }

  get isClosed(): boolean {
    return this.users === 0;
  }

  share(): this {
    this.users++;
    return this;
  }

  close(): void {
    if (--this.users === 0) for (const fd of new Set([this.fd, this.storedFd])) this.host.close(fd);
  }

  /** Returns false if the data is damaged or not all there yet. */
  async decompress(task: Task): Promise<boolean> {
    const storedEnd = this.sampleAt(Number(this.stats.size));
    const fd = await this.host.decompress(this.path, this.storedFd, task);
    if (fd === undefined) return false;
    Object.assign(this, { fd, storedEnd }).size();
    return true;
  }

  /** Of the text. */
  size(): number {
    const stats = this.host.fstat(this.fd);
    if (!this.storedEnd) this.stats = stats;
    this.knownSize = Number(stats.size);
    return this.knownSize;
  }

  read(target: Buffer, position: number, fd = this.fd): number {
    return this.host.read(this.path, fd, target, position);
  }

  bytesAt(start: number, length: number, fd = this.fd): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, length && this.read(bytes, start, fd));
  }

  sampleAt(end: number, fd = this.fd): Fingerprint {
    const head = this.bytesAt(0, Math.min(end, SAMPLE_BYTES), fd);
    return new Fingerprint(
      end,
      head,
      end > SAMPLE_BYTES ? this.bytesAt(end - SAMPLE_BYTES, SAMPLE_BYTES, fd) : head,
    );
  }

  /** Whether it still has the bytes of a sample. */
  has({ end, head, tail }: Fingerprint): boolean {
    const room = scratch.subarray(0, end);
    const isAt = (sample: Buffer, start: number): boolean =>
      sample.compare(scratch, 0, this.read(room, start)) === 0;
    return end === 0 || (isAt(head, 0) && (tail === head || isAt(tail, end - room.length)));
  }
}
