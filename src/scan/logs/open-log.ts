import type { Lines } from '../../input/block';
import type { LineScanner } from '../line-scanner';
import type { Scanner } from '../scanner';
import type { Hits, LineTest } from '../selector';
import type { FileBefore } from './directive-before';
import { LogLines, type LogLinesOptions, type LogSetting } from './log-lines';
import { RecordScanner } from './record-scanner';

/** How a run reads its inputs as logs. */
export interface LogPlan extends LogSetting {
  /** The unit is the record. */
  readonly records: { readonly startTest: LineTest | undefined } | undefined;
}

export interface LogInput extends Pick<LogLinesOptions, 'modified' | 'source' | 'like'> {
  readonly follows: boolean;
  /** Where the input begins in the middle of a log: the last lines before it, as they are stored. */
  readonly above?: Buffer;
  /** There too: all of the file before it, in which a `#Fields:` line is sought. It is read only in `attachLog`. */
  readonly before?: FileBefore;
}

/** Makes an input's times and fields known to its scanner, and returns the scanner of the run's units. */
export function attachLog(lines: LineScanner, plan: LogPlan, input: LogInput): Scanner {
  const { modified, source, like, above, before } = input;
  const startTest = plan.records?.startTest;
  const findStarts = startTest && ((some: Lines): Promise<Hits> => startTest.pick(lines, some, Infinity));
  const hasRecords = plan.records !== undefined || like?.joinsParts === true;
  const log = new LogLines(lines, plan, {
    modified,
    source,
    like,
    records: hasRecords ? { findStarts } : undefined,
  });
  lines.log = log;
  if (above?.length || before) log.learnAbove(above ?? Buffer.alloc(0), before);
  return plan.records ? new RecordScanner(lines, startTest, input.follows) : lines;
}

/** As `attachLog`, and learns from the input's first lines. */
export async function openLog(lines: LineScanner, plan: LogPlan, input: LogInput): Promise<Scanner> {
  const units = attachLog(lines, plan, input);
  await lines.log?.learnTop();
  return units;
}
