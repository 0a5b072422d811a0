/** What a search knows of a log, whether that is a file on disk or the records that the server holds. */
import type { RecordRange, Row } from '../../page/protocol';
import type { LogRecord } from '../../types';
import type { RecordTally } from '../tally';
import type { RecordId } from './ids';

export type Direction = 'up' | 'down';

/** The records that pass the query in one short stretch of a log, oldest first. Hidden levels are among them. */
export interface StepHits {
  readonly searched: RecordRange;
  /** The start and the end of each. */
  readonly bounds: readonly number[];
  /** NaN for a record that has no time. These two lists may be empty if the facts were not asked for. */
  readonly times: readonly number[];
  readonly grades: readonly number[];
  /** For a stretch that was passed over since it has no level that is shown: its counts. */
  readonly passedOver?: RecordTally;
}

/** A position is an offset in a file, or the number of a held record. Each call is the only one under way. */
export interface SearchLog {
  readonly range: RecordRange;
  /** Whether its positions are bytes, and so count for the progress of a search. */
  readonly isOnDisk: boolean;
  /** Searches some of the range: at its end going up, and at its start going down. */
  step(direction: Direction, range: RecordRange, needsFacts: boolean): Promise<StepHits>;
  /** Counts the hits of the range. @param onStep Is told of each stretch once it is in the tally. */
  count(range: RecordRange, tally: RecordTally, onStep: (searched: RecordRange) => void): Promise<void>;
  addTo(tally: RecordTally, hits: StepHits): void;
  /** Where a hit with that time stands among the hits of other logs. */
  mergeKeyOf(time: number): number;
  /** A key that no hit beyond a position, in that direction, is expected to come before. */
  mergeKeyAt(position: number, direction: Direction): Promise<number>;
  /** The position of the first record whose key is after some point. It takes the log to be in order. */
  seek(isAfter: (key: number) => boolean): Promise<number>;
  /** The position and the key of a record, if the log has it. */
  locate(id: RecordId): Promise<{ position: number; key: number } | undefined>;
  bytesOf(start: number, end: number): number;
  /** Each is undefined for a record that has been let go meanwhile. */
  records(bounds: readonly number[]): Promise<(LogRecord | undefined)[]>;
  rows(bounds: readonly number[], times: readonly number[]): Promise<(Row | undefined)[]>;
}

/** The hits of a range, a step at a time. */
export async function* stepsOf(
  log: SearchLog,
  direction: Direction,
  range: RecordRange,
  needsFacts = true,
): AsyncGenerator<StepHits> {
  for (let rest = range; rest.from < rest.to; ) {
    const hits = await log.step(direction, rest, needsFacts);
    yield hits;
    rest = unsearchedOf(rest, direction, hits);
  }
}

export function unsearchedOf(
  { from, to }: RecordRange,
  direction: Direction,
  { searched }: StepHits,
): RecordRange {
  return direction === 'up' ? { from, to: searched.from } : { from: searched.to, to };
}

/** The hits for whose index `isKept` holds. */
export function keepHits(hits: StepHits, isKept: (index: number) => boolean): StepHits {
  const kept = { ...hits, bounds: [] as number[], times: [] as number[], grades: [] as number[] };
  for (let index = 0; index < hits.times.length; index++) {
    if (!isKept(index)) continue;
    kept.bounds.push(hits.bounds[index * 2], hits.bounds[index * 2 + 1]);
    kept.times.push(hits.times[index]);
    kept.grades.push(hits.grades[index]);
  }
  return kept;
}

/** @param grades For each grade, whether it is shown. */
export function shownHits(hits: StepHits, grades: readonly boolean[]): StepHits {
  return grades.includes(false) ? keepHits(hits, (index) => grades[hits.grades[index]]) : hits;
}
