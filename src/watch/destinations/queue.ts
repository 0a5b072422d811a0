export const MAX_ITEMS = 10_000;
const MAX_BYTES = 16 << 20;

export interface Entry<T> {
  readonly item: T;
  readonly bytes: number;
  /** Its place among all that its destination was ever offered. */
  readonly serial: number;
}

/** What waits for one destination, oldest first. */
export class Queue<T> {
  private entries: Entry<T>[] = [];
  private bytes = 0;

  get length(): number {
    return this.entries.length;
  }

  get isOverfull(): boolean {
    return this.entries.length > MAX_ITEMS || this.bytes > MAX_BYTES;
  }

  get oldestSerial(): number {
    return this.entries[0]?.serial ?? Number.POSITIVE_INFINITY;
  }

  add(entry: Entry<T>): void {
    this.entries.push(entry);
    this.bytes += entry.bytes;
  }

  first(count: number): T[] {
    return this.entries.slice(0, count).map(({ item }) => item);
  }

  take(count: number): Entry<T>[] {
    const taken = this.entries.splice(0, count);
    for (const { bytes } of taken) this.bytes -= bytes;
    return taken;
  }

  putBack(taken: readonly Entry<T>[]): void {
    this.entries = taken.concat(this.entries);
    for (const { bytes } of taken) this.bytes += bytes;
  }

  /** Drops the oldest until the rest fit, and returns how many. The newest stays, however large. */
  trim(): number {
    const { entries } = this;
    let count = 0;
    for (let { bytes } = this; entries.length - count > 1; bytes -= entries[count++].bytes) {
      if (entries.length - count <= MAX_ITEMS && bytes <= MAX_BYTES) break;
    }
    return this.take(count).length;
  }
}
