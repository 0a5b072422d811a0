import { type BigIntStats, closeSync, fstatSync } from 'node:fs';
import { AllorError } from '../errors';
import { Fingerprint } from '../input/fingerprint';
import { bytesAt } from '../system/reading';
import { birthOf } from './folders';
import { digestOf, isFileOf, type ReadPosition } from './read-position';

/** An open file, and the ways to tell which one it is and what it holds. */
export class StoredFile {
  isClosed = false;
  /** Of the file as it is stored, at the latest look. */
  stats: BigIntStats;
  /** Where the text is: in the file itself, or in what it has been inflated to. */
  fd: number;
  readonly bornNs: bigint | undefined;
  /** What `holds` last found to be there. It may be gone by the time that reading goes on from it. */
  protected matched: Fingerprint | undefined;

  constructor(
    public path: string,
    readonly log: string,
    readonly storedFd: number,
  ) {
    this.fd = storedFd;
    this.stats = fstatSync(storedFd, { bigint: true });
    this.bornNs = birthOf(this.stats, log);
  }

  get isInflated(): boolean {
    return this.fd !== this.storedFd;
  }

  /** Of the text. */
  size(): number {
    if (this.isInflated) return fstatSync(this.fd).size;
    this.stats = fstatSync(this.fd, { bigint: true });
    return Number(this.stats.size);
  }

  bytesAt(start: number, length: number): Buffer {
    return bytesAt(this.path, this.fd, start, length);
  }

  fingerprintAt(offset: number, fd = this.fd): Fingerprint {
    return Fingerprint.of(this.path, fd, offset);
  }

  has(read: Fingerprint): boolean {
    return read.fits(this.path, this.fd);
  }

  isPrefixOf(other: StoredFile): boolean {
    return other.has(this.fingerprintAt(this.size()));
  }

  isOf(position: ReadPosition): boolean {
    return isFileOf(position, this.stats);
  }

  /** Whether it has what had been read at that position. */
  holds({ offset, sha256, compressed }: ReadPosition): boolean {
    const found = this.fingerprintAt(offset, compressed ? this.storedFd : this.fd);
    const isThere = digestOf(found.head, found.tail) === sha256;
    if (isThere && !compressed) this.matched = found;
    return isThere;
  }

  close(): void {
    if (!this.isClosed) for (const fd of new Set([this.fd, this.storedFd])) closeSync(fd);
    this.isClosed = true;
  }

  protected requireOrdinary(): void {
    const { stats, path } = this;
    if (!stats.isFile()) throw new AllorError('READ', path, 'what has appeared there is not a regular file');
    const isMadeUp = (): boolean => this.bytesAt(0, 1).length > 0 && this.size() === 0;
    // Asked twice, since a real log can be written and truncated between the read and the stat.
    if (stats.size === 0n && isMadeUp() && isMadeUp()) {
      const problem = 'it is made up anew for each reader, as in /proc, so it cannot be followed or resumed';
      throw new AllorError('UNSUPPORTED', path, `${problem}; pipe it through cat`);
    }
  }
}
