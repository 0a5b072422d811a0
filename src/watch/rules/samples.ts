/** The records that go with the notices of one key. */
import { shortRecord } from '../plain';
import type { LogRecord, PlainRecord } from '../types';

const SAMPLES = 5;
const SAMPLE_BYTES = 32 << 10;
/** For all the keys of an alert. They are checked against it whenever so much has been added. */
export const BUDGET_BYTES = 16 << 20;

interface Sample {
  /** A long record is held as it will be sent. Any other is held as it is, which costs less. */
  readonly record: LogRecord | PlainRecord;
  readonly bytes: number;
  /** 1 for the first record of the key, and so on. */
  readonly number: number;
  readonly template: unknown;
}

/**
 * A notice prefers records with different templates, so that one `disk full` is not hidden by the hundred
 * `cache miss` after it. The latest records fill the places that are left.
 */
export class Samples {
  private latest: Sample[] = [];
  /** The latest record of each of the latest templates. */
  private distinct: Sample[] = [];
  private added = 0;

  get bytes(): number {
    return [...new Set([...this.latest, ...this.distinct])].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Returns how many bytes the record takes. */
  add(record: LogRecord, template: unknown): number {
    const sample = {
      record: record.size > SAMPLE_BYTES ? shortRecord(record, SAMPLE_BYTES) : record.keep(),
      bytes: Math.min(record.size, SAMPLE_BYTES),
      number: ++this.added,
      template,
    };
    const { latest, distinct } = this;
    const same = distinct.findIndex((each) => each.template === template);
    if (same >= 0) distinct.splice(same, 1);
    if (distinct.push(sample) > SAMPLES) distinct.shift();
    if (latest.push(sample) > SAMPLES) latest.shift();
    return sample.bytes;
  }

  /**
   * Up to five, oldest first.
   * @param count The notice is about so many of the latest records, and only those are preferred.
   * @param mayBeOlder Records from before those may fill the places that are left.
   */
  choose(count: number, mayBeOlder: boolean): PlainRecord[] {
    const isCounted = ({ number }: Sample): boolean => number > this.added - count;
    const fillers = this.latest.filter((sample) => mayBeOlder || isCounted(sample)).reverse();
    return [...new Set([...this.distinct.filter(isCounted), ...fillers])]
      .slice(0, SAMPLES)
      .sort((a, b) => a.number - b.number)
      .map(({ record }) => ('size' in record ? shortRecord(record, SAMPLE_BYTES) : record));
  }

  /** Empties the first of them, until the rest are within the budget. */
  static trim(stalestFirst: readonly Samples[]): void {
    let total = 0;
    for (const samples of stalestFirst.toReversed()) {
      total += samples.bytes;
      if (total > BUDGET_BYTES) [samples.latest, samples.distinct] = [[], []];
    }
  }
}
