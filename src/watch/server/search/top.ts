/** Counts the values of a field among the hits of a search. */
import { GRADES, type TopValues } from '../../page/protocol';
import { cutToFit, textOf } from '../../plain';
import { shownHits, stepsOf } from './log';
import type { LogSearch } from './search';

const MAX_VALUES = 50_000;
const MAX_CHARACTERS = 4 << 20;
const MAX_VALUE_LENGTH = 4000;
const NO_LEVEL = GRADES.indexOf('none');

interface Entry {
  count: number;
  /** How often the value may have come before it had this entry. */
  readonly missed: number;
  grade: number;
}

/**
 * Counts in bounded memory, in the manner of the Space-Saving algorithm. When the table is full, the less frequent
 * half goes. A value that comes later may have been among those, so it is ranked as if it had been the most frequent
 * of them. That way a frequent value is never lost, and its count is never too high.
 */
export class ValueCounter {
  doneBytes = 0;
  private total = 0;
  private isExact = true;
  private entries = new Map<string, Entry>();
  private characters = 0;
  private missed = 0;

  add(whole: string, grade: number): void {
    const value = cutToFit(whole, MAX_VALUE_LENGTH);
    const entry = this.entries.get(value);
    this.total++;
    this.isExact &&= value === whole;
    if (entry) {
      entry.count++;
      if (grade !== NO_LEVEL && (entry.grade === NO_LEVEL || grade > entry.grade)) entry.grade = grade;
      return;
    }
    while (this.entries.size >= MAX_VALUES || this.characters > MAX_CHARACTERS) this.dropHalf();
    // A slice would keep the whole of its line alive.
    this.entries.set(structuredClone(value), { count: 1, missed: this.missed, grade });
    this.characters += value.length;
  }

  /** Of values with the same count, the one that sorts first comes first. */
  top(limit: number): TopValues {
    const counts = Float64Array.from(this.entries.values(), ({ count }) => count).sort();
    const least = counts.at(-limit) ?? 0;
    const values = [...this.entries]
      .filter(([, { count }]) => count >= least)
      .sort(([one, { count }], [other, next]) => next.count - count || (one < other ? -1 : 1))
      .slice(0, limit)
      .map(([value, { count, grade }]) => ({ value, count, grade: GRADES[grade] }));
    return { values, total: this.total, isExact: this.isExact };
  }

  private dropHalf(): void {
    const ranks = Float64Array.from(this.entries.values(), ({ count, missed }) => count + missed).sort();
    this.missed = ranks[(ranks.length - 1) >> 1];
    this.isExact = false;
    for (const [value, { count, missed }] of this.entries) {
      if (count + missed > this.missed) continue;
      this.entries.delete(value);
      this.characters -= value.length;
    }
  }
}

export async function countValues(
  search: LogSearch,
  field: string,
  counter: ValueCounter,
): Promise<ValueCounter> {
  for (const log of search.logs) {
    for await (const hits of stepsOf(log, 'up', log.range)) {
      const { bounds, grades, searched } = shownHits(hits, search.query.grades);
      const records = await log.records(bounds);
      for (let index = 0; index < records.length; index++) {
        const value = textOf(records[index]?.field(field));
        if (value !== null) counter.add(value, grades[index]);
        if (index % 64 === 63) await search.job.breathe();
      }
      if (log.isOnDisk) counter.doneBytes += searched.to - searched.from;
    }
  }
  return counter;
}
