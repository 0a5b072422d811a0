import type { RuleConfig } from '../config/types';
import { msOf } from '../config/values';
import { cutToFit, isoOf, textOf } from '../plain';
import type { LogRecord, Notice } from '../types';
import { Heap } from './heap';
import { BUDGET_BYTES, Samples } from './samples';
import { type Change, copyOf, count, dueOf, settle, type Tally, type Terms } from './tally';
import { DEFAULT_REPEAT, DEFAULT_WINDOW, messageOf } from './wording';

const MAX_KEYS = 10_000;
const MAX_KEY_LENGTH = 1000;

export interface SavedAlert {
  /** Tallies mean something only to an alert that counts by the same field, and in the same sense. */
  readonly by: string | null;
  readonly isAbsence: boolean;
  readonly tallies: readonly Tally[];
}

export interface Listener {
  notice(notice: Notice): void;
  /** A time on the run's clock, as people are told it. */
  wallTimeOf(time: number): number;
}

interface Slot {
  readonly tally: Tally;
  readonly samples: Samples;
  /** When the heap has it due. Counting mostly puts that off, which the heap learns only then. */
  listedAt: number;
}

/** One alert, with a tally for each key. It is told the time, and never lets it step back. */
export class Alert {
  /** Keys forgotten because there were too many. */
  evicted = 0;
  readonly isAbsence: boolean;
  private readonly terms: Terms;
  /** The stalest first. */
  private readonly slots = new Map<string | null, Slot>();
  private readonly heap = new Heap<Slot>();
  private freshest: Slot | undefined;
  private addedBytes = 0;
  private now = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly name: string,
    private readonly rule: RuleConfig,
    private readonly listener: Listener,
  ) {
    this.isAbsence = rule.absent !== undefined;
    this.terms = {
      threshold: rule.threshold ?? 1,
      windowMs: msOf(rule.window ?? DEFAULT_WINDOW),
      repeatMs: msOf(rule.repeat ?? DEFAULT_REPEAT),
      absentMs: rule.absent === undefined ? undefined : msOf(rule.absent),
    };
  }

  get keys(): number {
    return this.slots.size;
  }

  count(record: LogRecord, time: number): void {
    this.advance(time);
    const slot = this.slotFor(this.keyOf(record));
    this.addedBytes += slot.samples.add(record);
    if (this.addedBytes > BUDGET_BYTES) {
      Samples.trim([...this.slots.values()].map(({ samples }) => samples));
      this.addedBytes = 0;
    }
    const change = count(slot.tally, this.terms, this.now);
    if (change) this.listener.notice(this.noticeOf(slot, change));
    this.list(slot);
  }

  advance(time: number): void {
    const { heap, terms, slots } = this;
    if (time > this.now) this.now = time;
    // What never comes is absent too, counted from the start.
    if (this.isAbsence && slots.size === 0 && this.rule.by === undefined) {
      this.list(this.add({ key: null, times: [this.now], fired: [], firing: null }));
    }
    for (let due = heap.nextDue; due <= this.now; due = heap.nextDue) {
      const slot = heap.take();
      if (slot.listedAt !== due) continue;
      slot.listedAt = Number.POSITIVE_INFINITY;
      const change = dueOf(slot.tally, terms) <= due ? settle(slot.tally, terms, this.now) : undefined;
      if (change === 'spent') slots.delete(slot.tally.key);
      else this.list(slot);
      if (typeof change === 'object') this.listener.notice(this.noticeOf(slot, change));
    }
  }

  /** A notice for each key that is firing. */
  firing(): Notice[] {
    return [...this.slots.values()].flatMap((slot) => {
      const { firing } = slot.tally;
      if (!firing) return [];
      return this.noticeOf(slot, { kind: 'reminder', time: firing.noticedAt, count: firing.count, firing });
    });
  }

  save(): SavedAlert {
    const tallies = [...this.slots.values()].map(({ tally }) => copyOf(tally));
    return { by: this.rule.by ?? null, isAbsence: this.isAbsence, tallies };
  }

  restore({ by, isAbsence, tallies }: SavedAlert): void {
    if (by !== (this.rule.by ?? null) || isAbsence !== this.isAbsence) return;
    for (const tally of tallies) {
      this.list(this.add(copyOf(tally)));
      this.now = Math.max(this.now, tally.times[tally.times.length - 1], tally.firing?.noticedAt ?? this.now);
    }
  }

  private keyOf(record: LogRecord): string | null {
    const { by } = this.rule;
    if (by === undefined) return null;
    const key = by === 'source' ? record.source : textOf(record.field(by));
    return key && cutToFit(key, MAX_KEY_LENGTH);
  }

  private slotFor(key: string | null): Slot {
    const { slots } = this;
    const slot = slots.get(key) ?? this.add({ key, times: [], fired: [], firing: null });
    if (slot !== this.freshest) {
      slots.delete(key);
      slots.set(key, slot);
      this.freshest = slot;
    }
    return slot;
  }

  private add(tally: Tally): Slot {
    const { slots, heap } = this;
    if (slots.size >= MAX_KEYS) {
      const [stalest] = slots.values();
      slots.delete(stalest.tally.key);
      stalest.listedAt = Number.NaN;
      this.evicted++;
    }
    if (heap.length > 2 * MAX_KEYS) heap.retain(({ listedAt }, due) => listedAt === due);
    this.freshest = { tally, samples: new Samples(), listedAt: Number.POSITIVE_INFINITY };
    slots.set(tally.key, this.freshest);
    return this.freshest;
  }

  private list(slot: Slot): void {
    const due = dueOf(slot.tally, this.terms);
    if (due >= slot.listedAt) return;
    slot.listedAt = due;
    this.heap.add(slot, due);
  }

  private noticeOf({ tally: { key }, samples }: Slot, change: Change): Notice {
    const { name, rule, listener } = this;
    // Older samples were outside the window.
    const records = samples.last(change.kind === 'fired' && change.count > 0 ? change.count : undefined);
    return {
      name,
      state: change.kind === 'resolved' ? 'resolved' : 'firing',
      count: change.count,
      key,
      time: isoOf(listener.wallTimeOf(change.time)),
      records,
      by: rule.by,
      since: isoOf(listener.wallTimeOf(change.firing.since)),
      message: messageOf(name, rule, key, change),
    };
  }
}
