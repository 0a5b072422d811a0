/** Makes the row of a record that a search has found in a file. */
import { ESC } from '../../../input/format';
import type { Row } from '../../page/protocol';
import { SourceRecord } from '../../record';
import type { LogRecord } from '../../types';
import { CARRY_BYTES, coloursAfter } from '../colours';
import { bytesToHold } from '../held/store';
import type { SearchContext } from '../search/context';
import { rowOf } from '../search/rows';
import type { VersionSource } from './file-version';
import { ABOVE_BYTES, BELOW_BYTES, checksumOfPath, fileIdOf, neighbourhoodOf } from './locate';

export interface FileHit {
  readonly record: LogRecord;
  readonly start: number;
  readonly end: number;
  /** NaN if it has none. */
  readonly time: number;
}

/** It reads the bytes round the record, for its id and for the colours that are on above it. */
export async function fileRowOf(
  { ids, matcher, isFiltered }: SearchContext & { readonly isFiltered: boolean },
  source: VersionSource,
  { record: whole, start, end, time }: FileHit,
): Promise<Row> {
  const { watched, endOfLines, format, start: top } = source.version;
  const around = await source.bytesBetween(start - CARRY_BYTES, Math.min(start + BELOW_BYTES, endOfLines));
  const above = around.subarray(0, Math.min(start - top, CARRY_BYTES));
  const below = around.subarray(end < endOfLines ? above.length : around.length);
  const sides = [above.subarray(-ABOVE_BYTES), below].map((side) => neighbourhoodOf(side, isFiltered));
  const hasColours = format.encoding.unitBytes === 1 && above.includes(ESC);
  const record = cutShort(whole);
  return rowOf(record, {
    link: ids.encode(fileIdOf(checksumOfPath(watched.path), start, whole.bytes, ...sides)),
    place: `${watched.source}@${start}`,
    time: Number.isNaN(time) ? null : time,
    marks: await matcher.marksIn(record.text),
    carried: hasColours ? coloursAfter(above.toString('latin1')) : '',
    isUnfinished: end > endOfLines || undefined,
  });
}

function cutShort(record: LogRecord): LogRecord {
  const { buffer, byteOffset, length } = bytesToHold(record);
  if (length === record.size) return record;
  const { provenance, ownTime, level } = record as SourceRecord;
  return new SourceRecord(provenance, Buffer.from(buffer, byteOffset, length), 0, length, ownTime, level);
}
