/** Takes each batch through the rules: records to their destinations and alerts, and notices to theirs. */
import { listOf } from '../config/values';
import type { Destination } from '../destinations/destination';
import type { LogRecord, Notice, Report } from '../types';
import { Alert, type SavedAlert } from './alert';
import { Clock } from './clock';
import { isOwnNotice } from './own-notices';
import type { Rule } from './rule';

/** What the sources hand over at a time. */
export interface Batch {
  readonly records: readonly LogRecord[];
  /** For each record, the rules that it passed. Records may share a list. */
  readonly passed: readonly (readonly Rule[])[];
  /** History is the end of a file as it was at the start. It is only shown on the page. */
  readonly age: 'live' | 'backlog' | 'history';
  /**
   * In a timed backlog, the first and last time in what was read, selected or not. Undefined only for an
   * input without times, which moves the clock to now, and so comes after the others.
   */
  readonly span?: readonly [first: number, last: number];
}

/** Sees what goes through a run. */
export interface Tap {
  /** It gets every record that passes the config's `filters`, and not only those that pass a rule. */
  readonly wantsAll?: boolean;
  /** How many of each file's last records it wants at the start. They reach no rule. */
  readonly history?: number;
  /** To hold on to them, see `keep`. A promise holds the reading back. */
  records?(records: readonly LogRecord[], age: Batch['age']): Promise<void> | undefined;
  notice?(notice: Notice): void;
  /** Each file's start is fixed, so what is written from now on is live. A reload may call it again. */
  opened?(): void;
  /** The history and the backlog are over. */
  caughtUp?(): void;
  /** A command has ended, and its last records have been handed over. */
  ended?(exit: { source: string; origin: string; status: number; restarts: boolean }): void;
}

export class Router {
  readonly clock = new Clock();
  readonly taps: Tap[] = [];
  rules: readonly Rule[] = [];
  alerts: readonly Alert[] = [];
  /** Grows whenever there is something new for `--state`. */
  changes = 0;
  private gate: Rule['accepts'];
  private notices: [Rule, Notice][] = [];
  private readonly overflowed = new Set<string>();

  constructor(private readonly report: Report) {}

  /** A rule that keeps its name keeps its counts, and what is firing. */
  replace(
    rules: readonly Rule[],
    gate: Rule['accepts'],
    destinations: ReadonlyMap<string, Destination>,
  ): void {
    for (const rule of rules) {
      const old = this.rules.find(({ name }) => name === rule.name);
      rule.passed = old?.passed ?? 0;
      rule.to = [...new Set(listOf(rule.filter.to))].flatMap((name) => destinations.get(name) ?? []);
      if (!rule.isAlert) continue;
      rule.alert = new Alert(rule.name, rule.filter, {
        notice: (notice) => this.notices.push([rule, notice]),
        wallTimeOf: (time) => this.clock.wallTimeOf(time),
      });
      if (old?.alert) rule.alert.restore(old.alert.save());
      rule.alert.evicted = old?.alert?.evicted ?? 0;
    }
    this.rules = rules;
    this.gate = gate;
    this.alerts = rules.flatMap(({ alert }) => alert ?? []);
    this.changes++;
  }

  /**
   * `everything` is the selector of the taps that want all. Returns what the taps make the reading wait for.
   */
  take({ records, passed, age, span }: Batch, everything: Rule | undefined): Promise<void>[] {
    const { clock, gate } = this;
    const isTimed = this.alerts.length > 0 && age !== 'history';
    if (isTimed && (span || records.length > 0)) this.advance(clock.reach(span?.[0] ?? Date.now()));
    const goesByOwnTime = isTimed && !clock.isLive;
    let now = clock.now();
    const all: LogRecord[] = [];
    const ruled: LogRecord[] = [];
    for (let index = 0; index < records.length; index++) {
      const record = records[index];
      if (gate && !gate(record)) continue;
      let isRuled = false;
      for (const rule of passed[index]) {
        if (rule === everything) all.push(record);
        if (rule === everything || age === 'history' || rule.accepts?.(record) === false) continue;
        isRuled = true;
        rule.passed++;
        if (!rule.alert) for (const destination of rule.to) destination.offer(record);
        else if (!isOwnNotice(record.text)) {
          if (goesByOwnTime) now = clock.reach(record.ownTime ?? now);
          rule.alert.count(record, now);
        }
      }
      if (isRuled) ruled.push(record);
    }
    if (isTimed && span) this.advance(clock.reach(span[1]));
    this.changes++;
    return this.taps.flatMap((tap) => {
      const wanted = tap.wantsAll ? all : ruled;
      return (wanted.length > 0 && tap.records?.(wanted, age)) || [];
    });
  }

  advance(time: number): void {
    for (const alert of this.alerts) alert.advance(time);
  }

  /** Sends out the notices that have come up, in the order of their times. Returns whether there were any. */
  announce(): boolean {
    const notices = this.notices
      .splice(0)
      .sort(([, a], [, b]) => Number(a.time > b.time) - Number(a.time < b.time));
    for (const [rule, notice] of notices) {
      for (const tap of this.taps) tap.notice?.(notice);
      for (const destination of rule.to) destination.notify(notice);
      this.changes++;
    }
    for (const { name, alert } of this.rules) {
      if (!alert?.evicted || this.overflowed.has(name)) continue;
      this.overflowed.add(name);
      this.report(name, 'it counts by too many values, so the stalest are forgotten');
    }
    this.clock.sync();
    return notices.length > 0;
  }

  /** Tells the destinations that would otherwise forget it what is still firing. */
  refresh(): void {
    for (const { alert, to } of this.rules) {
      const forgetful = to.filter((destination) => destination.forgetsAlerts);
      if (forgetful.length === 0) continue;
      for (const notice of alert?.firing() ?? []) for (const each of forgetful) each.notify(notice);
    }
  }

  reportEvictions(): void {
    for (const { name, alert } of this.rules) {
      if (alert?.evicted) this.report(name, `it forgot ${alert.evicted} of its values in all`);
    }
  }

  save(): Record<string, SavedAlert> {
    return Object.fromEntries(this.rules.flatMap(({ name, alert }) => (alert ? [[name, alert.save()]] : [])));
  }

  restore(saved: Readonly<Record<string, SavedAlert>>): void {
    for (const { name, alert } of this.rules) if (Object.hasOwn(saved, name)) alert?.restore(saved[name]);
  }
}
