/** Tests of a line's time. */
import type { Lines } from '../../input/block';
import {
  Dating,
  findBefore,
  findSince,
  type LogReader,
  type Moment,
  type Sighting,
  type Stretch,
  type When,
} from '../../log';
import type { LineScanner } from '../line-scanner';
import type { LineTest } from '../selector';
import type { LogLines } from './log-lines';

export { havingFields } from './field-test';

const ALWAYS: Moment = { seconds: -Infinity, nanos: 0 };

export const DATED = seeking((reader, lines) => findSince(reader, lines, ALWAYS).found);

export function datedSince(when: When): LineTest {
  return seeking((reader, lines, log) => findSince(reader, lines, when(log.setting)).found);
}

/** Holds for a line that starts like a date and cannot be read, and for one dated before `when`, if that is given. */
export function doubtful(when?: When): LineTest {
  const first = ({ firstUnreadable, found }: Sighting): number =>
    firstUnreadable < 0 ? found : firstUnreadable;
  return seeking((reader, lines, log) => first(findBefore(reader, lines, when?.(log.setting) ?? ALWAYS)));
}

export function isUnreadable(scanner: LineScanner, { from, to }: Lines): boolean {
  return logOf(scanner).reader.moveTo(from, to).dating() === Dating.Unreadable;
}

export function logOf(scanner: LineScanner): LogLines {
  return scanner.log as LogLines;
}

/** @param find Gives the address of the first line for which the test holds, or -1. */
function seeking(find: (reader: LogReader, lines: Stretch, log: LogLines) => number): LineTest {
  return {
    pick: async (scanner, lines, most) => {
      const log = logOf(scanner);
      const reader = log.readerOf(lines);
      const hits: number[] = [];
      for (let from = lines.from; from < lines.to && hits.length < most * 2; ) {
        const found = find(reader, { from, to: lines.to }, log);
        if (found < 0) break;
        from = scanner.lineBelow(found);
        hits.push(found, from);
      }
      return Uint32Array.from(hits);
    },
  };
}
