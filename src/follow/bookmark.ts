import type { Fingerprint } from '../input/fingerprint';

export interface Place {
  readonly ino: bigint;
  readonly bornNs: bigint | undefined;
  /** As a Track has them. */
  readonly readAtNs: bigint;
  readonly seenNs: bigint;
  readonly offset: number;
}

/** How to know a file again, and a place in it. */
export class Bookmark {
  /** @param content What lay before the offset, or its digest. */
  constructor(
    readonly place: Place,
    private readonly content: Fingerprint | string,
  ) {}

  /** What is saved, so that a state file holds none of the log's text. */
  get digest(): string {
    return typeof this.content === 'string' ? this.content : digestOf(this.content);
  }

  fits(read: Fingerprint): boolean {
    return digestOf(read) === this.digest;
  }
}

function digestOf({ head, tail }: Fingerprint): string {
  const { createHash }: typeof import('node:crypto') = require('node:crypto');
  return createHash('sha256').update(head).update(tail).digest('hex');
}
