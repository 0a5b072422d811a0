/** The counts of the view, for the figures, the chips and the histogram. */
import type { Counts } from './protocol';

/** Counts that a flood has left short are taken again, but no more often than this. */
const RECOUNT_MS = 3000;

export class CountsState {
  /** They stay on the screen until those of a new view arrive. */
  latest: Counts | undefined;
  /** Of the subscription whose counts are wanted. With 0, the next subscription asks for them. */
  serial = 0;
  private isFresh = false;
  private countedAt = 0;

  /** Undefined while the counts are still those of the view before. */
  get fresh(): Counts | undefined {
    return this.isFresh ? this.latest : undefined;
  }

  /** The view has changed. */
  expire(): void {
    this.serial = 0;
    this.isFresh = false;
  }

  /** Returns whether they have to be taken again. */
  take(counts: Counts): boolean {
    const isDue =
      this.isFresh && counts.isShort && !counts.progress && Date.now() - this.countedAt > RECOUNT_MS;
    if (isDue || !this.isFresh) this.countedAt = Date.now();
    this.latest = counts;
    this.isFresh = true;
    return isDue;
  }
}
