/** Describes a record of a file for its id, and finds it again, even after a trim has moved it. */
import { resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { CR, LF } from '../../../input/format';
import type { LineScanner } from '../../../scan/line-scanner';
import type { FileRecordId, Neighbourhood } from '../search/ids';
import type { VersionSource } from './file-version';

/** So much of a first line is enough to know it by. */
const TEXT_BYTES = 1024;
export const ABOVE_BYTES = 256;
/** They begin with the record itself. */
export const BELOW_BYTES = 512;
/** It lies beyond the end of any file. */
export const UNKNOWN_OFFSET = 2 ** 48 - 1;
const UNREAD: Neighbourhood = { size: 0, shape: 0, content: 0 };

export function checksumOfPath(path: string): number {
  return crc32(resolve(path));
}

/** @param record Its bytes as UTF-8. */
export function fileIdOf(
  path: number,
  offset: number,
  record: Uint8Array,
  above = UNREAD,
  below = UNREAD,
): FileRecordId {
  const lineEnd = record.indexOf(LF);
  const size = textSize(record, 0, lineEnd < 0 ? record.length : lineEnd);
  const text = crc32(record.subarray(0, size));
  return { kind: 'file', path, offset, size, text, isUnfinished: lineEnd < 0, above, below };
}

/** @param isFiltered The run has filters, so the bytes may be of a hidden line. */
export function neighbourhoodOf(stored: Buffer, isFiltered: boolean): Neighbourhood {
  let shape = 0;
  for (let at = stored.indexOf(LF); at >= 0; at = stored.indexOf(LF, at + 1))
    shape = (shape * 263 + at + 1) % 65_521;
  return { size: stored.length, shape, content: isFiltered ? 0 : crc32(stored) };
}

/**
 * The start of the line that the id describes. A line of the same text is taken for it if nothing beside it differs,
 * or failing that if one side is the same, as after a trim that kept a header. Without neighbours to go by, it has
 * to be at the id's offset or else be the only one.
 */
export async function findLine(
  id: FileRecordId,
  scanner: LineScanner,
  source: VersionSource,
  isFiltered: boolean,
): Promise<number | undefined> {
  const { text } = scanner;
  const { start } = text;
  const end = source.knownSize;
  const compare = async (offset: number): Promise<{ same: number; different: number }> => {
    const verdicts: boolean[] = [];
    for (const [side, from] of [
      [id.above, offset - id.above.size],
      [id.below, offset],
    ] as const) {
      if (side.size === 0 || from < start || from + side.size > end) continue;
      const to = from + side.size;
      const stored = text.held(from, to)?.storedBytes(from, to) ?? (await source.bytesBetween(from, to));
      const found = neighbourhoodOf(stored, isFiltered);
      verdicts.push(
        found.content && side.content ? found.content === side.content : found.shape === side.shape,
      );
    }
    return { same: verdicts.filter(Boolean).length, different: verdicts.filter((same) => !same).length };
  };

  const isLineStart =
    id.offset === start ||
    (id.offset > start &&
      id.offset < end &&
      (await scanner.endOfUnit(start, id.offset - 1, end)) === id.offset);
  if (isLineStart) {
    const lineEnd = await scanner.endOfUnit(start, id.offset, end);
    for await (const offset of linesLike(id, scanner, id.offset, lineEnd))
      if ((await compare(offset)).different === 0) return offset;
  }
  let halfSame: number | undefined;
  let unconfirmed: number | undefined;
  let count = 0;
  for await (const offset of linesLike(id, scanner, start, end)) {
    const { same, different } = await compare(offset);
    if (same > 0 && different === 0) return offset;
    if (same > 0) halfSame ??= offset;
    else if (different === 0) unconfirmed = offset;
    count++;
    await text.task.breathe();
  }
  return halfSame ?? (count === 1 ? unconfirmed : undefined);
}

/** The offsets of the lines that have the id's text. */
async function* linesLike(
  id: FileRecordId,
  scanner: LineScanner,
  start: number,
  end: number,
): AsyncGenerator<number> {
  const { text, engine } = scanner;
  for (let lines = await text.linesAt(start, end); lines; lines = await text.linesAt(lines.end, end)) {
    const { bytes } = engine.kernel;
    const offsets: number[] = [];
    for (let from = lines.from, to = 0; from < lines.to; from = to) {
      to = scanner.lineBelow(from);
      const size = textSize(bytes, from, to - 1);
      const fits = size === id.size || (id.isUnfinished && size > id.size);
      if (fits && crc32(bytes.subarray(from, from + id.size)) === id.text)
        offsets.push(lines.block.offsetOf(from));
    }
    yield* offsets;
    await text.task.breathe();
  }
}

function textSize(bytes: Uint8Array, from: number, to: number): number {
  return Math.min(to - from - Number(to > from && bytes[to - 1] === CR), TEXT_BYTES);
}
