/** Where records start. */
import { isBlank, skipColours } from './bytes';
import { Addresses, type Stretch } from './memory';
import type { LogReader } from './reader';
import { Dating } from './time/dating';

const starts = new Addresses();

/** Whether the line starts a record: it is dated, or in a log without times it is not indented. */
export function startsRecord(reader: LogReader, start: number, end: number): boolean {
  if (reader.hasTimes) return reader.moveTo(start, end).dating() >= Dating.Dated;
  const { bytes } = reader.memory;
  return !isBlank(bytes[skipColours(bytes, start)]);
}

/** The first `most` lines that start a record. Valid until the next call, with any reader. */
export function recordStarts(reader: LogReader, { from, to }: Stretch, most = Infinity): Uint32Array {
  const { call } = reader.memory;
  starts.length = 0;
  for (let at = from, end = 0; at < to && starts.length < most * 2; at = end) {
    end = call.lineEnd(at, reader.eol);
    if (startsRecord(reader, at, end)) starts.pushLine(at, end);
  }
  return starts.view();
}

/** The start of the last line that starts a record, or -1. It reads upwards, and no further than that. */
export function lastRecordStart(reader: LogReader, { from, to }: Stretch): number {
  const { call } = reader.memory;
  for (let end = to, at = 0; end > from; end = at) {
    at = call.lineStart(from, end - 1, reader.eol);
    if (startsRecord(reader, at, end)) return at;
  }
  return -1;
}
