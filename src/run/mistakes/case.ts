import type { Batches, Outcome } from '../../cut/batch';
import type { Cutting } from '../../cut/plan';
import type { Format } from '../../input/format';
import type { Text } from '../../input/text';
import type { Job } from '../../options/job';
import type { Options } from '../../options/types';
import type { LineScanner } from '../../scan/line-scanner';
import type { Span } from '../../scan/scanner';

/** What was asked of one file. It tells which mistakes are possible at all. */
export interface Request {
  readonly options: Options;
  readonly job: Job;
  readonly text: Text;
}

/** A cut in place that has been worked out to its end, and not committed yet. All of its input can be read. */
export interface Case extends Request {
  readonly cutting: Cutting;
  readonly outcome: Readonly<Outcome>;
  /** The result once more, from its top. */
  replay(): Batches;
  /** The same bytes, read in another format. Only the latest such scanner may be used. */
  readAs(format: Format): LineScanner;
}

/** The number of the first line of a unit. */
export async function lineOf({ cutting, text }: Case, { start }: Pick<Span, 'start'>): Promise<number> {
  return (await cutting.scanner.lines.count(text.start, start)) + 1;
}
