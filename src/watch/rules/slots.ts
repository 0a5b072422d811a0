/** An alert's tallies and samples, one slot for each value of `by`, within bounds on memory. */
import type { LogRecord } from '../types';
import { Heap } from './heap';
import { BUDGET_BYTES, Samples } from './samples';
import type { Tally } from './tally';

const MAX_KEYS = 10_000;

export interface Slot {
  readonly tally: Tally;
  readonly samples: Samples;
  /** When the heap has it due. Counting mostly puts that off, which the heap learns only then. */
  scheduledAt: number;
}

export class Slots {
  /** Keys forgotten because there were too many. */
  evicted = 0;
  /** The stalest first. */
  private readonly byKey = new Map<string | null, Slot>();
  private readonly heap = new Heap<Slot>();
  private freshest: Slot | undefined;
  private addedBytes = 0;

  get size(): number {
    return this.byKey.size;
  }

  get isFull(): boolean {
    return this.size >= MAX_KEYS;
  }

  all(): Slot[] {
    return [...this.byKey.values()];
  }

  get(key: string | null): Slot | undefined {
    return this.byKey.get(key);
  }

  /** The slot for a key that has just counted, which makes it the last to be evicted. */
  touch(key: string | null): Slot {
    const { byKey } = this;
    const slot = byKey.get(key) ?? this.add({ key, times: [], fired: [], firing: null });
    if (slot !== this.freshest) {
      byKey.delete(key);
      byKey.set(key, slot);
      this.freshest = slot;
    }
    return slot;
  }

  add(tally: Tally): Slot {
    const { byKey, heap } = this;
    if (this.isFull) {
      const [stalest] = byKey.values();
      this.remove(stalest);
      this.evicted++;
    }
    if (heap.length > 2 * MAX_KEYS) heap.retain(({ scheduledAt }, due) => scheduledAt === due);
    this.freshest = { tally, samples: new Samples(), scheduledAt: Number.POSITIVE_INFINITY };
    byKey.set(tally.key, this.freshest);
    return this.freshest;
  }

  remove(slot: Slot): void {
    this.byKey.delete(slot.tally.key);
    // `takeDue` passes over its entry in the heap.
    slot.scheduledAt = Number.NaN;
  }

  addSample({ samples }: Slot, record: LogRecord, template: unknown): void {
    this.addedBytes += samples.add(record, template);
    if (this.addedBytes <= BUDGET_BYTES) return;
    Samples.trim(this.all().map((slot) => slot.samples));
    this.addedBytes = 0;
  }

  /** Makes sure that `takeDue` gives the slot at that time, or sooner. */
  schedule(slot: Slot, due: number): void {
    if (due >= slot.scheduledAt) return;
    slot.scheduledAt = due;
    this.heap.add(slot, due);
  }

  /** The earliest slot that was scheduled for `now` or before, and for when. It is then unscheduled. */
  takeDue(now: number): [Slot, number] | undefined {
    const { heap } = this;
    for (let due = heap.nextDue; due <= now; due = heap.nextDue) {
      const slot = heap.take();
      if (slot.scheduledAt !== due) continue;
      slot.scheduledAt = Number.POSITIVE_INFINITY;
      return [slot, due];
    }
    return undefined;
  }
}
