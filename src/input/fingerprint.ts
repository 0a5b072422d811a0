import { bytesAt } from '../system/reading';

const SAMPLE_BYTES = 4096;

/** The first and the last bytes of a file up to some offset: enough to tell a file that grew from one that was rewritten. */
export class Fingerprint {
  constructor(
    readonly end = 0,
    readonly head: Buffer = Buffer.alloc(0),
    readonly tail: Buffer = head,
  ) {}

  static of(name: string, fd: number, end: number): Fingerprint {
    const length = Math.min(end, SAMPLE_BYTES);
    return new Fingerprint(end, bytesAt(name, fd, 0, length), bytesAt(name, fd, end - length, length));
  }

  fits(name: string, fd: number): boolean {
    const now = Fingerprint.of(name, fd, this.end);
    return now.tail.equals(this.tail) && now.head.equals(this.head);
  }

  /** The fingerprint once `bytes` have followed. */
  extend(bytes: Buffer): Fingerprint {
    const head = Buffer.concat([this.head, bytes.subarray(0, SAMPLE_BYTES - this.head.length)]);
    const tail = Buffer.concat([this.tail, bytes.subarray(-SAMPLE_BYTES)]).subarray(-SAMPLE_BYTES);
    return new Fingerprint(this.end + bytes.length, head, tail);
  }
}
