import type { BigIntStats } from 'node:fs';
import { BLOCK_BYTES } from '../input/block';
import { type Fingerprint, SAMPLE_BYTES } from '../input/fingerprint';
import type { Task } from '../system/task';
import { birthOf } from './folders';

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
  /** A rotated file may be unread though the log goes on: it was not whole, or came as reading began. */
  readonly isBehind?: boolean;
  /**
   * Version 1 lists few rotated files, and says instead that those born before this time are accounted for.
   */
  readonly seenNs?: string;
}

const FACTOR = 0x01000193;
/** What a byte counts for in a sum by the time that it leaves the window. */
const LEAVING_FACTOR = Array.from({ length: SAMPLE_BYTES }).reduce<number>(
  (all) => Math.imul(all, FACTOR),
  1,
);

/** Whether a file has the inode and the birth time of a position. Inode numbers are soon used again. */
export function isFileOf({ inode, bornNs, log }: ReadPosition, stats: BigIntStats | undefined): boolean {
  if (!stats || String(stats.ino) !== inode) return false;
  return bornNs === null || String(birthOf(stats, log) ?? bornNs) === bornNs;
}

export function digestOf(...parts: Buffer[]): string {
  const { createHash }: typeof import('node:crypto') = require('node:crypto');
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** The fields that let a file be known by one end alone. A few lines prove nothing, and get none. */
export function endsOf({ head, tail }: Fingerprint): Partial<ReadPosition> {
  // Text that repeats itself would be found again in the wrong place.
  if (tail.length < SAMPLE_BYTES || tail.includes(tail.subarray(0, SAMPLE_BYTES / 2), 1)) return {};
  const tailSum = tail.reduce((sum, byte) => (Math.imul(sum, FACTOR) + byte) | 0, 0);
  return { headSha256: digestOf(head), tailSha256: digestOf(tail), tailSum };
}

/**
 * Where a position lies in a file that may have lost its top: after the first place that holds the last
 * 4 KiB that were read. A rolling sum picks the places that are worth a digest.
 */
export async function findAfterTrim(
  { offset, tailSum, tailSha256 }: ReadPosition,
  file: { bytesAt(start: number, length: number): Buffer },
  task: Task,
): Promise<number | undefined> {
  for (let start = 0; tailSum !== undefined; start += BLOCK_BYTES) {
    const bytes = file.bytesAt(start, Math.min(BLOCK_BYTES + SAMPLE_BYTES, offset - start));
    const end = findSum(bytes, tailSum, (window) => digestOf(window) === tailSha256);
    if (end > 0) return start + end;
    if (bytes.length < BLOCK_BYTES + SAMPLE_BYTES) break;
    await task.breathe();
  }
  return undefined;
}

function findSum(bytes: Buffer, wanted: number, confirm: (window: Buffer) => boolean): number {
  for (let end = 1, sum = 0; end <= bytes.length; end++) {
    const leaving = end > SAMPLE_BYTES ? Math.imul(bytes[end - 1 - SAMPLE_BYTES], LEAVING_FACTOR) : 0;
    sum = (Math.imul(sum, FACTOR) + bytes[end - 1] - leaving) | 0;
    if (sum === wanted && end >= SAMPLE_BYTES && confirm(bytes.subarray(end - SAMPLE_BYTES, end))) return end;
  }
  return 0;
}
