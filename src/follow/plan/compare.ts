/** The ways in which the content of a file can show what it is. */
import { type Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';
import { digestOf, positionIn, type ReadPosition } from './position';
import { type Asking, ask, type SeenFile } from './types';

/** From this size on, a gzip file with the time and the length of a known file is taken for it unread. */
const TRUSTED_BYTES = 1 << 20;

/** What had been read at a position, if the file holds that. */
export function* sampleIfHeld(file: SeenFile, position: ReadPosition): Asking<Fingerprint | undefined> {
  const { offset, sha256, compressed, ignored } = position;
  if ((compressed || !file.isCompressed) && file.size < offset) return undefined;
  if (compressed && !ignored && file.size > offset) return undefined;
  const sample = yield* ask(compressed ? 'storedSample' : 'sample', file, offset);
  return sample && digestOf(sample.head, sample.tail) === sha256 ? sample : undefined;
}

/** The sample at the end of a file's text. */
export function* endOf(file: SeenFile): Asking<Fingerprint | undefined> {
  const size = file.isCompressed ? yield* ask('textSize', file) : file.size;
  return typeof size === 'number' ? yield* ask('sample', file, size) : undefined;
}

/** Whether `file` holds nothing but the start of `original`, or all of it. */
export function* isPrefixOf(file: SeenFile, original: SeenFile): Asking<boolean> {
  const end = yield* endOf(file);
  const other = end && (yield* ask('sample', original, end.end));
  return end !== undefined && other?.head.equals(end.head) === true && other.tail.equals(end.tail);
}

/**
 * Whether it is a copy of a log that has not been truncated yet, and so holds nothing of its own. A rotated
 * file can say the same as the log that came after it, but is not younger than that.
 * @param isKnownYounger It has appeared since the log's file did.
 */
export function* isMereCopy(file: SeenFile, log: SeenFile, isKnownYounger: boolean): Asking<boolean> {
  const isYounger = isKnownYounger || (file.bornNs ?? 0n) > (log.bornNs ?? file.bornNs ?? 0n);
  const isWrittenAgain = file.size > 0 && file.size === log.size && log.modifiedNs > file.modifiedNs;
  return isYounger && !isWrittenAgain && (yield* isPrefixOf(file, log));
}

/** Compressors give their file the time of the original, though some only to the second. */
export function hasTime(file: SeenFile, modifiedNs: bigint): boolean {
  return file.modifiedNs === modifiedNs || file.modifiedNs === modifiedNs - (modifiedNs % 1_000_000_000n);
}

/** Whether a compressed file can be taken for a text of this time and size without being decompressed. */
export function* isTrustedFor(file: SeenFile, modifiedNs: bigint, size: number): Asking<boolean> {
  if (!file.isCompressed || !hasTime(file, modifiedNs)) return false;
  if (!file.path.endsWith('.gz')) return !(yield* ask('canDecompress', file));
  // A gzip file ends in the size of its text.
  const { tail } = (size >= TRUSTED_BYTES && (yield* ask('storedSample', file, file.size))) || {};
  return tail !== undefined && tail.length >= 4 && tail.readUInt32LE(tail.length - 4) === size % 2 ** 32;
}

/**
 * The end of a file that is shorter than what was read, but starts with the same text. It is a copy that was
 * made while reading went on.
 * @param head The start of what was read. Without it, only a file of 4 KiB or more can be told.
 */
export function* endIfShorter(
  file: SeenFile,
  position: ReadPosition,
  head: Buffer | undefined,
): Asking<Fingerprint | undefined> {
  const end = head || position.headSha256 ? yield* endOf(file) : undefined;
  if (!end || end.end === 0 || end.end >= position.offset) return undefined;
  const startsAlike = head
    ? head.subarray(0, end.head.length).equals(end.head)
    : end.end >= SAMPLE_BYTES && digestOf(end.head) === position.headSha256;
  return startsAlike ? end : undefined;
}

/** The position at the end of a file's stored bytes, by which it is known again without being decompressed. */
export function* storedEndOf(file: SeenFile, ignored?: boolean): Asking<ReadPosition[]> {
  const end = yield* ask('storedSample', file, file.size);
  const marks = { compressed: file.isCompressed || undefined, ignored };
  return end ? [positionIn(file, file.modifiedNs, end, marks)] : [];
}
