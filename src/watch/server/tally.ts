/** Exact counts of records: by level, by source and over time. */
import { GRADES, type Histogram, type TimeRange } from '../page/protocol';

const MINUTE = 60;
const HOUR = 3600;
const DAY = 86_400;
/** In milliseconds. Each divides the next, so that counts can be joined. */
const WIDTHS = [1, 2, 10, 30, MINUTE, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR]
  .concat([1, 2, 4, 8, 16, 32, 64, 128, 256, 1024, 8192, 65_536, 2 ** 22].map((days) => days * DAY))
  .map((seconds) => seconds * 1000);
const MAX_BARS = 120;
const MIN_BARS = 40;
const MAX_SOURCES = 200;

export class RecordTally {
  readonly grades = GRADES.map(() => 0);
  /** Of the first sources only, since a folder may see new names without end. */
  private readonly sources = new Map<string, { total: number }>();
  earliest = Infinity;
  latest = -Infinity;
  /** Counts by grade, under their time divided by `width`. They grow coarser as they grow many. */
  private buckets = new Map<number, number[]>();
  private width = WIDTHS[0];
  /** Neighbouring records mostly share their bucket. */
  private last = { from: 0, to: 0, counts: this.grades };

  /** @param maxBuckets More than the default are needed only to draw a part of the time in finer bars. */
  constructor(private readonly maxBuckets = MAX_BARS) {}

  get total(): number {
    return this.grades.reduce((sum, count) => sum + count, 0);
  }

  /** @param time NaN for a record that has none. It is in no bar. */
  count(source: string, time: number, grade: number): void {
    this.grades[grade]++;
    this.addToSource(source, 1);
    if (Number.isNaN(time)) return;
    if (time < this.earliest) this.earliest = time;
    if (time > this.latest) this.latest = time;
    if (time < this.last.from || time >= this.last.to) {
      this.makeRoom(this.width);
      const key = Math.floor(time / this.width);
      this.last = { from: key * this.width, to: (key + 1) * this.width, counts: countsAt(this.buckets, key) };
    }
    this.last.counts[grade]++;
  }

  add(other: RecordTally): void {
    addCounts(this.grades, other.grades);
    for (const [name, { total }] of other.sources) this.addToSource(name, total);
    this.earliest = Math.min(this.earliest, other.earliest);
    this.latest = Math.max(this.latest, other.latest);
    this.makeRoom(other.width);
    for (const [key, counts] of other.joined(this.width)) addCounts(countsAt(this.buckets, key), counts);
  }

  /** In the order of their names. */
  bySource(): { name: string; total: number }[] {
    return [...this.sources]
      .map(([name, { total }]) => ({ name, total }))
      .sort((one, other) => (one.name < other.name ? -1 : 1));
  }

  /** Of the period, or else of all the time that has records. @param atLeast It covers this time too. */
  histogram(period?: TimeRange, atLeast?: TimeRange): Histogram {
    const [from, to] = period ?? [
      Math.min(this.earliest, atLeast?.[0] ?? Infinity),
      Math.max(this.latest + 1, atLeast?.[1] ?? -Infinity),
    ];
    if (from >= to) return { start: 0, width: this.width, bars: [] };
    const width = WIDTHS.find((each) => each >= this.width && (to - from) / each <= MAX_BARS) as number;
    const end = Math.ceil(to / width);
    const first = Math.min(Math.floor(from / width), period ? end : end - MIN_BARS);
    const joined = this.joined(width);
    const bars = Array.from({ length: end - first }, (_, index) => countsAt(joined, first + index));
    return { start: first * width, width, bars };
  }

  private addToSource(name: string, count: number): void {
    const source = this.sources.get(name);
    if (source) source.total += count;
    else if (this.sources.size < MAX_SOURCES) this.sources.set(name, { total: count });
  }

  /** Widens the buckets until they are at least that wide, and few enough. */
  private makeRoom(leastWidth: number): void {
    while (this.width < leastWidth || this.buckets.size > this.maxBuckets) {
      const wider = WIDTHS[WIDTHS.indexOf(this.width) + 1];
      this.buckets = this.joined(wider);
      this.width = wider;
      this.last = { ...this.last, from: 0, to: 0 };
    }
  }

  private joined(width: number): Map<number, number[]> {
    const joined = new Map<number, number[]>();
    for (const [key, counts] of this.buckets)
      addCounts(countsAt(joined, Math.floor((key * this.width) / width)), counts);
    return joined;
  }
}

function addCounts(sums: number[], counts: readonly number[]): void {
  for (let grade = 0; grade < counts.length; grade++) sums[grade] += counts[grade];
}

function countsAt(buckets: Map<number, number[]>, key: number): number[] {
  let counts = buckets.get(key);
  if (!counts) {
    counts = GRADES.map(() => 0);
    buckets.set(key, counts);
  }
  return counts;
}
