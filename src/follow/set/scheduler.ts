import { Postponed } from '../cycle/evidence';
import type { Host } from '../disk/host';
import { byPrecedence } from '../plan/plan';
import type { Entry } from './registry';

/** So many logs are planned in one turn of the event loop. They share the listings of their folders. */
const BATCH = 256;
/** How long to wait after files have changed under a plan. */
const RETRY_MS = 2;

/** Says when each log is planned. It is the only caller of `cycle`, so no two cycles ever overlap. */
export class Scheduler {
  /** The new names that need a plan. */
  readonly newcomers = new Set<Entry>();
  /** The known logs that need one. */
  private readonly outdated = new Set<Entry>();
  private readonly dueAt = new Map<Entry, number>();
  /** Those whose plan waits for slow work, which is done one piece at a time. */
  private readonly waiting = new Map<Entry, Set<Entry>>();
  private work = Promise.resolve();
  private readonly awaited = new Map<Set<Entry>, () => void>();
  private timer: { readonly at: number; cancel(): void } | undefined;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly cycle: (entries: Entry[]) => void,
    private readonly failed: (entry: Entry, error: unknown) => void,
  ) {}

  needsPlan(entry: Entry): boolean {
    return this.outdated.has(entry);
  }

  /** The entry needs a plan, which it gets after `ms`. */
  request(entry: Entry, ms = 0): void {
    (entry.status === 'new' ? this.newcomers : this.outdated).add(entry);
    this.remind(entry, ms);
  }

  /** Plans it after `ms`, though nothing is known to have changed. */
  remind(entry: Entry, ms: number): void {
    if (this.waiting.has(entry)) return;
    const at = Math.min(this.host.now() + ms, this.dueAt.get(entry) ?? Infinity);
    this.dueAt.set(entry, at);
    this.wakeAt(at);
  }

  /** It has had its plan, or has failed, or is no more. */
  settle(entry: Entry): void {
    for (const set of [this.newcomers, this.outdated, this.dueAt]) set.delete(entry);
    if (this.outdated.size === 0 && this.newcomers.size > 0) this.wakeAt(this.host.now());
    for (const [entries, resolve] of this.awaited) {
      entries.delete(entry);
      if (entries.size === 0 && this.awaited.delete(entries)) resolve();
    }
  }

  postpone(entries: readonly Entry[], { work }: Postponed): void {
    // A log that waits already can be drawn into another's plan. That one then waits for the same work.
    const joined = entries.map((entry) => this.waiting.get(entry)).find((group) => group !== undefined);
    const group = joined ?? (work && new Set<Entry>());
    for (const entry of entries) {
      this.dueAt.delete(entry);
      if (group && !this.waiting.has(entry)) this.waiting.set(entry, group.add(entry));
      this.request(entry, RETRY_MS);
    }
    if (work && group && !joined) this.work = this.work.then(() => this.doWork(work, group));
  }

  /** Plans all that need it without delay, and resolves when each of those has settled. */
  flush(): Promise<void> {
    const entries = new Set([...this.outdated, ...this.newcomers]);
    for (const entry of this.newcomers) this.remind(entry, 0);
    return new Promise((resolve) => (entries.size > 0 ? this.awaited.set(entries, resolve) : resolve()));
  }

  /** Resolves when the slow work that is under way has ended. */
  close(): Promise<void> {
    this.isClosed = true;
    this.timer?.cancel();
    this.outdated.clear();
    for (const resolve of this.awaited.values()) resolve();
    return this.work;
  }

  private async doWork(work: () => Promise<void>, group: ReadonlySet<Entry>): Promise<void> {
    const error = await work().catch((reason) => (reason instanceof Postponed ? undefined : reason));
    for (const entry of group) this.waiting.delete(entry);
    if (this.isClosed) return;
    if (error) for (const entry of group) this.failed(entry, error);
    // At once, so that decompressed files are used or let go before the next are made.
    else this.cycle([...group]);
  }

  private wakeAt(at: number): void {
    if (this.isClosed || (this.timer && this.timer.at <= at)) return;
    this.timer?.cancel();
    this.timer = { at, cancel: this.host.after(Math.ceil(at - this.host.now()), () => this.turn()) };
  }

  /** A new name may be a copy of a log that has just been truncated, so it waits until all known logs are planned. */
  private turn(): void {
    this.timer = undefined;
    const isHeldBack = ({ status }: Entry): boolean => status === 'new' && this.outdated.size > 0;
    for (const isNew of [false, true]) {
      const now = this.host.now();
      const due = [...this.dueAt.keys()].filter(
        (entry) => (entry.status === 'new') === isNew && (this.dueAt.get(entry) ?? now) <= now,
      );
      const batch = (isNew ? due.sort(byPrecedence) : due).slice(0, BATCH);
      if (batch.length > 0 && !isHeldBack(batch[0]) && !this.isClosed) this.cycle(batch);
    }
    let next = Infinity;
    for (const [entry, at] of this.dueAt) if (!isHeldBack(entry)) next = Math.min(next, at);
    if (next < Infinity) this.wakeAt(next);
  }
}
