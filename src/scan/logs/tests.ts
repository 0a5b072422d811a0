/** Tests of a line's time. */
import {
  ALWAYS,
  type Doubts,
  findDoubtful,
  findSince,
  type LogReader,
  type Moment,
  type Stretch,
} from '../../log';
import type { LineScanner } from '../line-scanner';
import type { LineTest, Selector } from '../selector';
import type { LogLines } from './log-lines';

export const DATED = datedSince(ALWAYS);

export function datedSince(moment: Moment): LineTest {
  return seeking((reader, lines) => findSince(reader, lines, moment));
}

export function doubtful(doubts: Doubts): LineTest {
  return seeking((reader, lines) => findDoubtful(reader, lines, doubts));
}

export function selecting(test: LineTest): Selector {
  return { all: [test], none: [] };
}

export function logOf(scanner: LineScanner): LogLines {
  return scanner.log as LogLines;
}

/** @param find Gives the address of the first line for which the test holds, or -1. */
function seeking(find: (reader: LogReader, lines: Stretch) => number): LineTest {
  return {
    pick: async (scanner, lines, most) => {
      const reader = logOf(scanner).readerOf(lines);
      const hits: number[] = [];
      for (let from = lines.from; from < lines.to && hits.length < most * 2; ) {
        const found = find(reader, { from, to: lines.to });
        if (found < 0) break;
        from = scanner.lineBelow(found);
        hits.push(found, from);
      }
      return Uint32Array.from(hits);
    },
  };
}
