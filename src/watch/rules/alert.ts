import { hostname } from 'node:os';
import type { RuleConfig } from '../config/types';
import { msOf } from '../config/values';
import { cutToFit, isoOf, textOf } from '../plain';
import type { LogRecord, Notice } from '../types';
import type { WatchedInput } from './inputs';
import { type Slot, Slots } from './slots';
import { type Change, copyOf, count, dueOf, resolve, settle, type Tally, type Terms } from './tally';
import { TemplateCache } from './template-cache';
import { DEFAULT_REPEAT, DEFAULT_WINDOW, messageOf, stateAfter } from './wording';

const MAX_KEY_LENGTH = 1000;

export interface SavedAlert {
  /** Tallies mean something only to an alert that counts by the same field, and in the same sense. */
  readonly by: string | null;
  readonly isAbsence: boolean;
  readonly tallies: readonly Tally[];
}

export interface AlertListener {
  notice(notice: Notice): void;
  /** A time on the run's clock, as people are told it. */
  wallTimeOf(time: number): number;
}

/** One alert, with a tally for each key. It is told the time, and never lets it step back. */
export class Alert {
  readonly isAbsence: boolean;
  readonly isBySource: boolean;
  private readonly terms: Terms;
  private readonly slots = new Slots();
  private readonly templates = new TemplateCache();
  /** Keys that are absent from the next `advance` on, unless a record for them has counted by then. */
  private expected: (string | null)[];
  private readonly startedAt = Date.now();
  private readonly host = hostname();
  private now = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly name: string,
    private readonly rule: RuleConfig,
    private readonly listener: AlertListener,
  ) {
    this.isAbsence = rule.absent !== undefined;
    this.isBySource = rule.by === 'source' || rule.by === '@source';
    this.expected = this.isAbsence && rule.by === undefined ? [null] : [];
    this.terms = {
      threshold: rule.threshold ?? 1,
      windowMs: msOf(rule.window ?? DEFAULT_WINDOW),
      repeatMs: msOf(rule.repeat ?? DEFAULT_REPEAT),
      absentMs: rule.absent === undefined ? undefined : msOf(rule.absent),
      awaitsRecord: rule.resolve !== undefined,
    };
  }

  get keys(): number {
    return this.slots.size;
  }

  /** How many keys it has forgotten because there were too many. */
  get evicted(): number {
    return this.slots.evicted;
  }

  /** After a reload, goes on from the alert that had the same name. */
  succeed(old: Alert): void {
    this.restore(old.save());
    this.slots.evicted = old.evicted;
  }

  count(record: LogRecord, time: number): void {
    this.advance(time);
    const slot = this.slots.touch(this.keyOf(record));
    this.addSample(slot, record);
    const change = count(slot.tally, this.terms, this.now);
    if (change) this.listener.notice(this.noticeOf(slot, change));
    this.schedule(slot);
  }

  /** The record has matched `resolve`. It ends the firing of its own key, and is the last of the samples. */
  resolveBy(record: LogRecord, time: number): void {
    this.advance(time);
    const slot = this.slots.get(this.keyOf(record));
    if (!slot?.tally.firing) return;
    this.addSample(slot, record);
    this.listener.notice(this.noticeOf(slot, resolve(slot.tally, slot.tally.firing, this.now), 1));
    this.schedule(slot);
  }

  /**
   * For an absence by source: expects records from the inputs that ought to be alive, even if they have never
   * said anything, and resolves and forgets those that are gone.
   * @param inputs All that the alert's sources read now.
   */
  expectFrom(inputs: readonly WatchedInput[], time: number): void {
    const keyOf = ({ source }: WatchedInput): string => cutToFit(source, MAX_KEY_LENGTH);
    const present = new Set<string | null>(inputs.map(keyOf));
    for (const slot of this.slots.all()) {
      const { key, firing } = slot.tally;
      if (present.has(key)) continue;
      this.slots.remove(slot);
      const gone = firing && {
        ...resolve(slot.tally, firing, Math.max(time, this.now)),
        kind: 'gone' as const,
      };
      if (gone) this.listener.notice(this.noticeOf(slot, gone));
    }
    // A folder may be full of logs that ended long ago, and nobody expects more of those.
    const recently = this.startedAt - (this.terms.absentMs ?? 0);
    this.expected = inputs
      .filter(({ isNamed, modifiedAt = 0 }) => isNamed || modifiedAt >= recently)
      .map(keyOf);
  }

  advance(time: number): void {
    const { terms, slots } = this;
    if (time > this.now) this.now = time;
    if (this.expected.length > 0) this.addExpected();
    for (let next = slots.takeDue(this.now); next; next = slots.takeDue(this.now)) {
      const [slot, due] = next;
      const change = dueOf(slot.tally, terms) <= due ? settle(slot.tally, terms, this.now) : undefined;
      if (change === 'spent') slots.remove(slot);
      else this.schedule(slot);
      if (typeof change === 'object') this.listener.notice(this.noticeOf(slot, change));
    }
  }

  /** A notice for each key that is firing. */
  firing(): Notice[] {
    return this.slots.all().flatMap((slot) => {
      const { firing } = slot.tally;
      if (!firing) return [];
      return this.noticeOf(slot, { kind: 'reminder', time: firing.noticedAt, count: firing.count, firing });
    });
  }

  save(): SavedAlert {
    const tallies = this.slots.all().map(({ tally }) => copyOf(tally));
    return { by: this.rule.by ?? null, isAbsence: this.isAbsence, tallies };
  }

  restore({ by, isAbsence, tallies }: SavedAlert): void {
    if (by !== (this.rule.by ?? null) || isAbsence !== this.isAbsence) return;
    for (const tally of tallies) {
      this.schedule(this.slots.add(copyOf(tally)));
      this.now = Math.max(this.now, tally.times[tally.times.length - 1], tally.firing?.noticedAt ?? this.now);
    }
  }

  private keyOf(record: LogRecord): string | null {
    const { by } = this.rule;
    if (by === undefined) return null;
    const key = this.isBySource ? record.source : textOf(record.field(by));
    return key && cutToFit(key, MAX_KEY_LENGTH);
  }

  private addExpected(): void {
    for (const key of this.expected.splice(0)) {
      if (this.slots.get(key) || this.slots.isFull) continue;
      this.schedule(
        this.slots.add({ key, times: [this.now], fired: [], firing: null, source: key ?? undefined }),
      );
    }
  }

  private addSample(slot: Slot, record: LogRecord): void {
    slot.tally.source = record.source;
    this.slots.addSample(slot, record, this.rule.by === 'template' ? null : this.templates.of(record));
  }

  private schedule(slot: Slot): void {
    this.slots.schedule(slot, dueOf(slot.tally, this.terms));
  }

  /** @param uncounted How many of the latest samples are not in the change's count. */
  private noticeOf({ tally: { key, source }, samples }: Slot, change: Change, uncounted = 0): Notice {
    const { name, rule, listener, host } = this;
    // When a threshold is reached, older samples were outside the window.
    const records = samples.choose(change.count + uncounted, change.kind !== 'fired' || this.isAbsence);
    const sources = [...new Set([...records.map((record) => record.source), source ?? []].flat())];
    return {
      name,
      state: stateAfter(change),
      count: change.count,
      key,
      time: isoOf(listener.wallTimeOf(change.time)),
      records,
      by: rule.by,
      since: isoOf(listener.wallTimeOf(change.firing.since)),
      message: messageOf(name, rule, key, change),
      host,
      sources,
    };
  }
}
