import type { LineScanner } from '../line-scanner';
import type { Scanner } from '../scanner';
import type { LineTest } from '../selector';
import { LogLines, type LogSetting } from './log-lines';
import { RecordScanner } from './record-scanner';

/** How a run reads its inputs as logs. */
export interface LogPlan extends LogSetting {
  /** The unit is the record. */
  readonly records: { readonly startTest: LineTest | undefined } | undefined;
}

export interface LogInput {
  readonly follows: boolean;
  /** The mtime of a file that is read whole. */
  readonly modified?: number;
  /** Where the input begins in the middle of a log: the last lines before it, as they are stored. */
  readonly above?: Buffer;
  /** There too: all of the file before it, in which a `#Fields:` line is sought. It is read only in `attachLog`. */
  readonly before?: { readonly size: number; bytesAt(start: number, length: number): Buffer };
  /** The value of `@source` in a test. */
  readonly source?: string;
}

/** Makes an input's times and fields known to its scanner, and returns the scanner of the run's units. */
export function attachLog(lines: LineScanner, plan: LogPlan, input: LogInput): Scanner {
  const log = new LogLines(lines, plan, input.modified);
  lines.log = log;
  if (input.above?.length) log.learnAbove(input.above);
  return plan.records ? new RecordScanner(lines, plan.records.startTest, input.follows) : lines;
}

/** As `attachLog`, and learns from the input's first lines. */
export async function openLog(lines: LineScanner, plan: LogPlan, input: LogInput): Promise<Scanner> {
  const units = attachLog(lines, plan, input);
  await lines.log?.learnTop();
  return units;
}
