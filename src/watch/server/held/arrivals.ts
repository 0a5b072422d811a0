/**
 * A line without a stamp has the time at which it arrived. Its file does not store that, so this keeps the offset
 * that each such file had reached in each second.
 */

/** Beyond this, every other mark of a file is dropped, and its times grow coarser. */
const MAX_MARKS = 4096;
const MAX_FILES = 200;

interface Marks {
  readonly file: string;
  offsets: number[];
  times: number[];
  lastOffset: number;
}

export class Arrivals {
  private readonly bySource = new Map<string, Marks>();

  add(source: string, file: string, offset: number, time: number): void {
    let marks = this.bySource.get(source);
    // After a rotation or a trim, the old offsets mean other lines.
    if (marks?.file !== file || offset < marks.lastOffset) {
      marks = { file, offsets: [], times: [], lastOffset: offset };
      this.bySource.delete(source);
      this.bySource.set(source, marks);
      if (this.bySource.size > MAX_FILES) this.bySource.delete(this.bySource.keys().next().value as string);
    }
    marks.lastOffset = offset;
    if (Math.floor(time / 1000) === Math.floor((marks.times.at(-1) ?? 0) / 1000)) return;
    if (marks.times.length === MAX_MARKS) {
      marks.offsets = marks.offsets.filter((_, index) => index % 2 === 0);
      marks.times = marks.times.filter((_, index) => index % 2 === 0);
    }
    marks.offsets.push(offset);
    marks.times.push(time);
  }

  /** NaN for a line that was there before the run. */
  timeAt(source: string, file: string, offset: number): number {
    const marks = this.bySource.get(source);
    if (marks?.file !== file) return Number.NaN;
    let low = 0;
    for (let high = marks.offsets.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (marks.offsets[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? marks.times[low - 1] : Number.NaN;
  }
}
