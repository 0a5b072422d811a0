/** What the server knows of a run, as a tap on it: the held records, their counts, the notices and the exits. */
import { randomUUID } from 'node:crypto';
import type { AlertHealth } from '../health';
import { type Exit, GRADES, type NoticeSummary, type RunStats } from '../page/protocol';
import type { Provenance, SourceRecord } from '../record';
import type { Tap } from '../rules/router';
import type { LogRecord, Notice } from '../types';
import type { Watcher } from '../watcher';
import { CarriedColours } from './colours';
import { Arrivals } from './held/arrivals';
import { History } from './held/history';
import { bytesToHold, Store } from './held/store';
import { ArrivalRate } from './rate';
import { RecordTally } from './tally';

const HISTORY = 1000;
const MAX_NOTICES = 50;
const MAX_EXITS = 50;
/** Enough to draw any period of the run in fine bars. */
const MAX_BUCKETS = 4000;
const MAX_PIPES = 1000;
/** Listing 10,000 firing keys takes a while, so the list stands for this many times as long. */
const FIRING_LIFE = 50;

export class Monitor implements Tap {
  readonly wantsAll = true;
  readonly history = HISTORY;
  /** Tells this run's numbers of records from those of another. */
  readonly run = randomUUID();
  readonly store = new Store();
  /** Of every record that has arrived, whether or not it is still held. */
  readonly tally = new RecordTally(MAX_BUCKETS);
  /** The same for each source that is not a file, and so cannot be counted again. */
  readonly pipeTallies = new Map<string, RecordTally>();
  readonly arrivals = new Arrivals();
  exits: readonly Exit[] = [];
  private readonly rate = new ArrivalRate();
  private readonly colours = new CarriedColours();
  private readonly past = new History((record) => this.hold(record, true));
  /** The records of a batch share it, so the files are listed once for each batch. */
  private lastOfFile: Provenance | undefined;
  private notices: NoticeSummary[] = [];
  private alerts: { list: RunStats['alerts']; until: number } | undefined;

  /** Resolves once the run knows its files. The server may be asked before that. */
  readonly ready: Promise<void>;
  opened = (): void => {};

  constructor(readonly watcher: Watcher) {
    this.ready = new Promise((resolve) => {
      this.opened = resolve;
    });
  }

  records(records: readonly LogRecord[], age: string): undefined {
    if (age === 'history') return void this.past.add(records);
    this.past.flush();
    for (const record of records) this.hold(record, false);
    this.rate.add(records.length);
  }

  caughtUp(): void {
    this.past.flush();
  }

  notice(notice: Notice): void {
    this.notices = [summaryOf(notice), ...this.notices.slice(0, MAX_NOTICES - 1)];
  }

  ended({ source, status, restarts }: Pick<Exit, 'source' | 'status' | 'restarts'>): void {
    const exit = { source, status, restarts, time: Date.now(), before: this.store.end };
    this.exits = [...this.exits.slice(1 - MAX_EXITS), exit];
    this.colours.forget(source);
  }

  /** There may be more pipes than `pipeTallies` has. */
  get hasManyPipes(): boolean {
    return this.pipeTallies.size === MAX_PIPES;
  }

  stats(): RunStats {
    const { store, tally, notices } = this;
    const { sources, rules, alerts, destinations } = this.watcher.health();
    return {
      total: store.end,
      held: store.end - store.start,
      rate: this.rate.perSecond,
      levels: Object.fromEntries(
        GRADES.map((name, grade) => [name, tally.grades[grade]]),
      ) as RunStats['levels'],
      inputs: tally.bySource(),
      sources,
      rules,
      alerts: this.alertsOf(alerts),
      notices,
      destinations,
    };
  }

  private hold(record: LogRecord, isHistory: boolean): void {
    const { time, source, provenance, offset = Number.NaN } = record as SourceRecord;
    const grade = GRADES.indexOf(record.level ?? 'none');
    const bytes = bytesToHold(record);
    const carried = this.colours.passThrough(source, bytes);
    this.store.add(bytes, { time, grade, provenance, offset, carried, isHistory });
    this.tally.count(source, time, grade);
    if (record.file !== undefined) {
      if (!isHistory && record.ownTime === undefined) this.arrivals.add(source, record.file, offset, time);
      return;
    }
    // Some records of files have no place either, such as an unfinished line under --partial.
    const isNew = !this.pipeTallies.has(source) && !this.hasManyPipes;
    if (isNew && !this.isFile(provenance)) this.pipeTallies.set(source, new RecordTally());
    this.pipeTallies.get(source)?.count(source, time, grade);
  }

  private isFile(provenance: Provenance): boolean {
    if (
      provenance !== this.lastOfFile &&
      !this.watcher.files().some(({ source }) => source === provenance.source)
    )
      return false;
    this.lastOfFile = provenance;
    return true;
  }

  private alertsOf(alerts: readonly AlertHealth[]): RunStats['alerts'] {
    const startedAt = performance.now();
    if (this.alerts && startedAt < this.alerts.until) return this.alerts.list;
    const list = alerts.map(({ name, keys, evicted, firing }) => {
      const notices = firing();
      return {
        name,
        firing: notices.length,
        notices: notices.slice(0, MAX_NOTICES).map(summaryOf),
        keys,
        evicted,
      };
    });
    const areMany = list.some(({ firing }) => firing > MAX_NOTICES);
    this.alerts = areMany
      ? { list, until: startedAt + (performance.now() - startedAt) * FIRING_LIFE }
      : undefined;
    return list;
  }
}

function summaryOf({ name, state, count, key, time, since, message }: Notice): NoticeSummary {
  return { name, state, count, key, time, since, message };
}
