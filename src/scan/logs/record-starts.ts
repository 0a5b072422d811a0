import type { Lines } from '../../input/block';
import { indexOfLine, type PartPlace, startsRecord } from '../../log';
import type { LineScanner } from '../line-scanner';
import type { LineTest } from '../selector';
import type { LogLines } from './log-lines';

/** Where records start among the lines of one block, as addresses. Each gives -1 if there is no such line. */
export interface RecordStarts {
  /** The first start from the line at `address` on. */
  from(address: number): number;
  /** The last start before `address`. */
  before(address: number): number;
  /**
   * Whether the line would start a record, if it did not stand among the parts of another stream's long line.
   * A record is one stretch of the input, so the line belongs to that one. Its fields are tested all the same.
   */
  readonly isEnclosed?: (address: number) => boolean;
}

/** @param test Holds for a line that starts a record. Without one that is a dated line, or one that is not indented. */
export async function recordStartsIn(
  scanner: LineScanner,
  lines: Lines,
  test?: LineTest,
): Promise<RecordStarts> {
  if (test) return amongHits((await test.pick(scanner, lines, Infinity)).slice());
  const log = scanner.log as LogLines;
  const reader = log.readerOf(lines);
  const longLines = await log.records?.longLinesIn(lines);
  const { call } = reader.memory;
  // Reading a line's time costs more than searching it, so only the lines around a match are read.
  const isAt = (place: PartPlace, start: number, end: number): boolean =>
    startsRecord(reader.moveTo(start, end).line) && (longLines?.placeOf(start) ?? 'outside') === place;
  return {
    from: (address) => {
      for (let at = address, end = 0; at < lines.to; at = end) {
        end = scanner.lineBelow(at);
        if (isAt('outside', at, end)) return at;
      }
      return -1;
    },
    before: (address) => {
      for (let end = address, at = 0; end > lines.from; end = at) {
        at = call.lineStart(lines.from, end - 1, reader.eol);
        if (isAt('outside', at, end)) return at;
      }
      return -1;
    },
    isEnclosed: longLines && ((address) => isAt('among parts', address, scanner.lineBelow(address))),
  };
}

function amongHits(hits: Uint32Array): RecordStarts {
  return {
    from: (address) => hits[indexOfLine(hits, address)] ?? -1,
    before: (address) => hits[indexOfLine(hits, address) - 2] ?? -1,
  };
}
