/** Takes each batch through the rules: records to their destinations and alerts, and notices to theirs. */
import { listOf } from '../config/values';
import type { Destination } from '../destinations/destination';
import type { LogRecord, Notice, Report } from '../types';
import { Alert, type SavedAlert } from './alert';
import { Clock, type SavedClock } from './clock';
import type { InputFailure, WatchedInput } from './inputs';
import { isOwnNotice } from './own-notices';
import type { Rule } from './rule';
import { SourceAlert, type SourceFailure } from './source-alert';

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

/** The rules' part of `--state`. */
export interface SavedRules {
  readonly clock: SavedClock | null;
  readonly alerts: Readonly<Record<string, SavedAlert>>;
  readonly failures?: readonly SourceFailure[];
}

export class Router {
  readonly sourceAlert = new SourceAlert();
  readonly clock = new Clock();
  readonly taps: Tap[] = [];
  rules: readonly Rule[] = [];
  alerts: readonly Alert[] = [];
  /** Grows whenever there is something new for `--state`. */
  changes = 0;
  /** The part of the run's `filters` that plugins decide. */
  private globalFilter: Rule['accepts'];
  private notices: [to: readonly Destination[], Notice][] = [];
  private readonly overflowed = new Set<string>();

  constructor(private readonly report: Report) {}

  /** A rule that keeps its name keeps its counts, and what is firing. */
  replace(
    rules: readonly Rule[],
    globalFilter: Rule['accepts'],
    destinations: ReadonlyMap<string, Destination>,
  ): void {
    for (const rule of rules) {
      const old = this.rules.find(({ name }) => name === rule.name);
      rule.passed = old?.passed ?? 0;
      rule.to = [...new Set(listOf(rule.filter.to))].flatMap((name) => destinations.get(name) ?? []);
      if (!rule.isAlert) continue;
      rule.alert = new Alert(rule.name, rule.filter, {
        notice: (notice) => this.notices.push([rule.to, notice]),
        wallTimeOf: (time) => this.clock.wallTimeOf(time),
      });
      if (old?.alert) rule.alert.succeed(old.alert);
    }
    this.rules = rules;
    this.globalFilter = globalFilter;
    this.alerts = rules.flatMap(({ alert }) => alert ?? []);
    this.changes++;
  }

  /**
   * `everything` is the selector of the taps that want all. Returns what the taps make the reading wait for.
   */
  take({ records, passed, age, span }: Batch, everything: Rule | undefined): Promise<void>[] {
    const { clock, globalFilter } = this;
    const isTimed = this.alerts.length > 0 && age !== 'history';
    if (isTimed && (span || records.length > 0)) this.advance(clock.reach(span?.[0] ?? Date.now()));
    const goesByOwnTime = isTimed && !clock.isLive;
    let now = clock.now();
    const all: LogRecord[] = [];
    const ruled: LogRecord[] = [];
    for (let index = 0; index < records.length; index++) {
      const record = records[index];
      if (globalFilter && !globalFilter(record)) continue;
      let isRuled = false;
      for (const rule of passed[index]) {
        if (rule === everything) all.push(record);
        if (rule === everything || age === 'history' || rule.accepts?.(record) === false) continue;
        isRuled ||= !rule.resolves;
        rule.passed++;
        if (!rule.isAlert) for (const destination of rule.to) destination.offer(record);
        else if (!isOwnNotice(record.text)) {
          if (goesByOwnTime) now = clock.reach(record.ownTime ?? now);
          // A record that matches both an alert and its `resolve` only resolves it.
          if (rule.resolves) rule.resolves.alert?.resolveBy(record, now);
          else if (!(rule.resolver && passed[index].includes(rule.resolver))) rule.alert?.count(record, now);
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

  /** Tells the alerts on absence by source what is being read. `inputs` gives undefined while that is not known. */
  expectRecords(inputs: () => readonly WatchedInput[] | undefined): void {
    const rules = this.rules.filter(({ alert }) => alert?.isAbsence && alert.isBySource);
    const all = rules.length > 0 && inputs();
    if (!all) return;
    for (const rule of rules) {
      const seen = all.filter(({ origin }) => rule.sees(origin));
      rule.alert?.expectFrom(seen, this.clock.now());
    }
  }

  /** @param isLast The run ends. */
  noteFailures(failing: readonly InputFailure[], isLast: boolean): void {
    const { sourceAlert } = this;
    const before = sourceAlert.save().length;
    for (const [origin, notice] of sourceAlert.update(failing, Date.now(), isLast))
      this.notices.push([this.alertedFor(origin), notice]);
    if (sourceAlert.save().length !== before) this.changes++;
  }

  /** Sends out the notices that have come up, in the order of their times. Returns whether there were any. */
  announce(): boolean {
    const notices = this.notices
      .splice(0)
      .sort(([, a], [, b]) => Number(a.time > b.time) - Number(a.time < b.time));
    for (const [to, notice] of notices) {
      for (const tap of this.taps) tap.notice?.(notice);
      for (const destination of to) destination.notify(notice);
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
    const tell = (to: readonly Destination[], firing: () => Notice[]): void => {
      const forgetful = to.filter((destination) => destination.forgetsAlerts);
      if (forgetful.length === 0) return;
      for (const notice of firing()) for (const each of forgetful) each.notify(notice);
    };
    for (const { alert, to } of this.rules) if (alert) tell(to, () => alert.firing());
    for (const [origin, notice] of this.sourceAlert.firing()) tell(this.alertedFor(origin), () => [notice]);
  }

  reportEvictions(): void {
    for (const { name, alert } of this.rules) {
      if (alert?.evicted) this.report(name, `it forgot ${alert.evicted} of its values in all`);
    }
  }

  save(): SavedRules {
    const alerts = this.rules.flatMap(({ name, alert }) => (alert ? [[name, alert.save()] as const] : []));
    return {
      clock: this.clock.save(),
      alerts: Object.fromEntries(alerts),
      failures: this.sourceAlert.save(),
    };
  }

  restore({ clock, alerts, failures = [] }: SavedRules): void {
    this.clock.restore(clock);
    for (const { name, alert } of this.rules) if (Object.hasOwn(alerts, name)) alert?.restore(alerts[name]);
    this.sourceAlert.restore(failures);
  }

  /** The destinations of the alerts that see a source. */
  private alertedFor(origin: string): Destination[] {
    return [...new Set(this.rules.flatMap((rule) => (rule.isAlert && rule.sees(origin) ? rule.to : [])))];
  }
}
