import { type Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';

/**
 * How far a file has been read, and how to know the file again. It is what `--state` saves, and so holds
 * digests and no text. docs/following.md describes the fields.
 */
export interface ReadPosition {
  readonly log: string;
  readonly inode: string;
  readonly bornNs: string | null;
  readonly modifiedNs: string;
  readonly offset: number;
  readonly sha256: string;
  readonly headSha256?: string;
  readonly tailSha256?: string;
  readonly tailSum?: number;
  readonly compressed?: boolean;
  readonly ignored?: boolean;
}

/** All that a later run has to know of one log. */
export interface LogPosition {
  /** The file being read. */
  readonly current?: ReadPosition;
  /** The rotated files that are accounted for. Any other is unread, whatever its times say. */
  readonly rotated: readonly ReadPosition[];
  /** So many bytes of the unfinished line at `current` have counted for `--wait --partial`. */
  readonly counted?: number;
  /** A rotated file may be unread though the log goes on: it was not whole at the last look. */
  readonly isBehind?: boolean;
  /**
   * Version 1 lists few rotated files, and says instead that those born before this time are accounted for.
   */
  readonly seenNs?: string;
}

/** What tells one file from another. */
export interface Identity {
  readonly log: string;
  readonly inode: string;
  readonly bornNs: bigint | undefined;
}

const EMPTY_SHA256 = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
const FACTOR = 0x01000193;
/** What a byte counts for in a sum by the time that it leaves the window. */
const LEAVING_FACTOR = Array.from({ length: SAMPLE_BYTES }).reduce<number>(
  (all) => Math.imul(all, FACTOR),
  1,
);

export function positionsIn(log: LogPosition | undefined): ReadPosition[] {
  return [...(log?.rotated ?? []), ...(log?.current ? [log.current] : [])];
}

/** Whether a file has the inode and the birth time of a position. Inode numbers are soon used again. */
export function isFileOf({ inode, bornNs }: ReadPosition, file: Identity | undefined): boolean {
  return file?.inode === inode && (bornNs === null || String(file.bornNs ?? bornNs) === bornNs);
}

/**
 * The position of a file that has been read as far as `read`.
 * @param marks With them, `read` is of the stored bytes, and the position is never sought in a trim.
 */
export function positionIn(
  file: Identity,
  modifiedNs: bigint,
  read: Fingerprint,
  marks?: Pick<ReadPosition, 'compressed' | 'ignored'>,
): ReadPosition {
  return {
    log: file.log,
    inode: file.inode,
    bornNs: file.bornNs === undefined ? null : String(file.bornNs),
    modifiedNs: String(modifiedNs),
    offset: read.end,
    sha256: digestOf(read.head, read.tail),
    ...(marks ?? endsOf(read)),
  };
}

export function digestOf(...parts: Buffer[]): string {
  // Loading node:crypto would delay the first line of an empty log by milliseconds.
  if (parts.every(({ length }) => length === 0)) return EMPTY_SHA256;
  const { createHash }: typeof import('node:crypto') = require('node:crypto');
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** The fields that let a file be known by one end alone. A few lines prove nothing, and get none. */
function endsOf({ head, tail }: Fingerprint): Partial<ReadPosition> {
  // Text that repeats itself would be found again in the wrong place.
  if (tail.length < SAMPLE_BYTES || tail.includes(tail.subarray(0, SAMPLE_BYTES / 2), 1)) return {};
  let tailSum = 0;
  for (let at = 0; at < SAMPLE_BYTES; at++) tailSum = (Math.imul(tailSum, FACTOR) + tail[at]) | 0;
  return { headSha256: digestOf(head), tailSha256: digestOf(tail), tailSum };
}

/**
 * The index after the first place in `bytes` that holds the last 4 KiB that were read, or 0. A rolling sum
 * picks the places that are worth a digest.
 */
export function indexAfterTail(bytes: Buffer, { tailSum, tailSha256 }: ReadPosition): number {
  for (let end = 1, sum = 0; end <= bytes.length; end++) {
    const leaving = end > SAMPLE_BYTES ? Math.imul(bytes[end - 1 - SAMPLE_BYTES], LEAVING_FACTOR) : 0;
    sum = (Math.imul(sum, FACTOR) + bytes[end - 1] - leaving) | 0;
    if (sum !== tailSum || end < SAMPLE_BYTES) continue;
    if (digestOf(bytes.subarray(end - SAMPLE_BYTES, end)) === tailSha256) return end;
  }
  return 0;
}
