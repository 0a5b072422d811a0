import { AllorError } from '../errors';
import { readAt } from '../system/reading';

/** An input's bytes by offset, whether they lie in a file or are still to arrive. */
export interface Source {
  /** Known from the outset only for a regular file. */
  readonly knownSize: number | undefined;
  /** How many bytes are known to exist so far. */
  readonly seenSize: number;
  /**
   * Fills some of `target`, waiting for at least one byte. Returns how many: 0 only at the end.
   * @param again Gives the same memory later, with the promise that it stays as it is until the next read.
   */
  read(target: Buffer, offset: number, again?: () => Buffer): Promise<number>;
  /** Waits for the end and returns its offset. */
  size(): Promise<number>;
  /** Waits for a byte at `offset`, and returns the offset up to which there are some. */
  extent(offset: number): Promise<number>;
  /** Whether a read at `offset` will find bytes or the end within `ms`. */
  hasMore(offset: number, ms: number): Promise<boolean>;
  /** Promises that nothing before `offset` will be read again. */
  release(offset: number): void;
  /** Exempts the bytes before `end`, which have been read, from being released. Returns whether it could. */
  keepTop(end: number): Promise<boolean>;
  close(): void;
}

/** A source whose bytes are all there from the outset, and stay. */
export abstract class SizedSource implements Source {
  readonly seenSize: number;

  constructor(readonly knownSize: number) {
    this.seenSize = knownSize;
  }

  abstract read(target: Buffer, offset: number): Promise<number>;

  async size(): Promise<number> {
    return this.knownSize;
  }

  async extent(): Promise<number> {
    return this.knownSize;
  }

  async hasMore(): Promise<boolean> {
    return true;
  }

  release(): void {}

  async keepTop(): Promise<boolean> {
    return true;
  }

  close(): void {}
}

/** A stretch of a regular file. What is appended after it was opened is not part of it. */
export class FileSource extends SizedSource {
  /** @param base Where in the file the input starts. The descriptor stays the caller's to close. */
  constructor(
    private readonly name: string,
    readonly fd: number,
    readonly base: number,
    knownSize: number,
  ) {
    super(knownSize);
  }

  async read(target: Buffer, offset: number): Promise<number> {
    const length = Math.min(target.length, this.knownSize - offset);
    if (length <= 0) return 0;
    const count = readAt(this.name, this.fd, target.subarray(0, length), this.base + offset);
    if (count === 0)
      throw new AllorError('CHANGED', this.name, 'it was shortened while being read; run again');
    return count;
  }
}
