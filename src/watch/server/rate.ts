const RATE_SECONDS = 5;

/** How many records arrive in a second, over the last few whole seconds. */
export class ArrivalRate {
  private readonly counts = new Map<number, number>();
  private readonly startedIn = secondNow();

  add(count: number): void {
    const second = secondNow();
    this.counts.set(second, (this.counts.get(second) ?? 0) + count);
    for (const each of this.counts.keys()) if (each < second - RATE_SECONDS) this.counts.delete(each);
  }

  get perSecond(): number {
    const now = secondNow();
    const seconds = Math.min(RATE_SECONDS, now - this.startedIn);
    let sum = 0;
    for (let second = now - seconds; second < now; second++) sum += this.counts.get(second) ?? 0;
    return sum / Math.max(seconds, 1);
  }
}

function secondNow(): number {
  return Math.floor(performance.now() / 1000);
}
