import { AllorError } from '../errors';
import type { Task } from '../system/task';
import { Evidence } from './cycle/evidence';
import type { Scene, Sighting } from './cycle/observe';
import { reconcile } from './cycle/reconcile';
import { type Host, nodeHost, statOn } from './disk/host';
import { Listings } from './disk/listings';
import type { OpenFile } from './disk/open-file';
import type { LogPlan } from './plan/types';
import type { Log } from './read/log';
import { POLL_MS } from './rounds';
import { Finder } from './set/finder';
import { Lifecycle } from './set/lifecycle';
import { Monitor } from './set/monitor';
import { type Entry, Registry } from './set/registry';
import { Scheduler } from './set/scheduler';
import type { LogSetSettings } from './set/settings';

const CLOSED = new AllorError('ABORTED', 'run', 'the logs have been closed');

/** Some logs, named or found, and all that it takes to keep up with their rotations. index.ts has the model. */
export class LogSet {
  private readonly settings: LogSetSettings;
  private readonly host: Host;
  private readonly registry = new Registry();
  private readonly scheduler: Scheduler;
  private readonly monitor: Monitor;
  private readonly lifecycle: Lifecycle;
  private readonly scene: Scene;
  private readonly evidence: Evidence;
  /** The slow work for evidence, which ends with the set. */
  private readonly work: ReturnType<Task['fork']>;
  /** Undefined without globs, and once nothing more is to be found. */
  private finder: Finder | undefined;
  /** The logs that have been found during the first poll. Undefined after it. */
  private foundAtFirst: Log[] | undefined = [];
  private stopPolling: (() => void) | undefined;

  /**
   * `inherits` are sets that are about to be closed. This one shares their open files, and keeps no reference to
   * them: otherwise each set would hold all the earlier ones in memory.
   */
  constructor(
    { inherits = [], ...settings }: LogSetSettings & { readonly inherits?: readonly LogSet[] },
    private readonly task: Task,
  ) {
    const { reading, globs = [], follows, host = nodeHost, ownFiles } = settings;
    this.settings = settings;
    const { registry } = this;
    const fail = (entry: Entry, error: unknown): void => this.lifecycle.fail(entry, error);
    const scheduler = new Scheduler(host, (entries) => this.cycle(entries), fail);
    this.host = host;
    this.scheduler = scheduler;
    this.monitor = new Monitor(host, scheduler, follows);
    this.lifecycle = new Lifecycle(settings, host, task, registry, scheduler, this.monitor);
    this.work = task.fork();
    this.evidence = new Evidence(host, reading, this.work.task);
    const [listings, isShared] = [new Listings(host), globs.length > 0];
    this.scene = { host, follows, listings, registry, isShared, newcomers: scheduler.newcomers, ownFiles };
    if (isShared) this.finder = new Finder(settings, host, registry, scheduler, this.lifecycle);
    for (const set of inherits) registry.inherit(set.registry);
    if (follows) this.pollSoon();
  }

  /** The logs that have not been released. */
  get logs(): Log[] {
    return [...this.monitor.readers.keys()];
  }

  /** Adds a log by name. It need not exist yet. With globs, add all names before the first `poll`. */
  add(name: string): Log {
    return this.lifecycle.enter(name, statOn(this.host, name), 'named').log as Log;
  }

  /**
   * Looks at everything now. Once the first call has resolved, it is fixed where each log starts.
   * @param added A log that has just been added. The other open ones are then not looked at.
   */
  async poll(added?: Log): Promise<void> {
    const { monitor, scheduler } = this;
    this.finder?.lookEverywhere();
    for (const entry of added ? [] : monitor.readers.values())
      if (!scheduler.needsPlan(entry)) monitor.touch(entry);
    await this.task.race(scheduler.flush());
    const found = this.foundAtFirst ?? [];
    this.foundAtFirst = undefined;
    this.registry.dropAllInherited((path) => !this.registry.get(path));
    for (const log of found.sort((a, b) => (a.name < b.name ? -1 : 1))) this.settings.found?.(log);
  }

  /** Looks for a last time, and lets each log end with what is there. */
  async finish(): Promise<void> {
    try {
      await this.poll();
    } finally {
      this.stopFinding();
      for (const log of this.logs) log.finish();
    }
  }

  /** Brings the checkpoints up to what has been acknowledged. */
  checkpoint(): void {
    for (const log of this.settings.checkpoints ? this.monitor.readers.keys() : [])
      if (log.progress.hasMoved) this.lifecycle.checkpoint(log);
  }

  /** Closes a log that has ended, or is given up. What is known of it stays while any of its files does. */
  release(log: Log): void {
    const entry = this.monitor.readers.get(log);
    if (!entry) return;
    entry.known = this.lifecycle.checkpoint(log);
    this.lifecycle.closeReader(entry, log);
    if (!this.finder) this.registry.remove(entry);
    else if (this.settings.follows && !entry.isNamed) this.finder.takeBack(entry);
  }

  /** How many names there are in the folder of a path. */
  countBeside(path: string): number {
    this.scene.listings.refresh();
    return this.scene.listings.beside(path).length;
  }

  /** Ends every log at once, and lets go of all files. It does not call `checkpoint`. */
  close(): void {
    this.stopPolling?.();
    this.stopFinding();
    this.work.abort(CLOSED);
    this.work.detach();
    this.scheduler.close().then(() => this.evidence.forget(0));
    for (const [log, entry] of this.monitor.readers) this.lifecycle.closeReader(entry, log);
    this.registry.dropAllInherited(() => true);
  }

  private stopFinding(): void {
    this.finder?.close();
    this.finder = undefined;
  }

  private pollSoon(): void {
    this.stopPolling = this.host.after(POLL_MS, () => {
      this.pollSoon();
      this.evidence.forget();
      this.finder?.poll();
      this.monitor.poll();
    });
  }

  private cycle(due: Entry[]): void {
    const { scheduler, lifecycle, finder } = this;
    const wanted: Entry[] = [];
    for (const entry of due) {
      if (entry.log || finder?.mayBeLog(entry)) wanted.push(entry);
      else scheduler.settle(entry);
    }
    reconcile(wanted, this.scene, this.evidence, {
      // A file that is lost may have gone anywhere among the globs' matches, and its event may be yet to come.
      beforeListing: (entries) => {
        if (finder && entries.some(({ log, status }) => status === 'resting' || log?.mayHaveLostFile()))
          finder.walk();
      },
      planned: (sighting, plan, handles) => this.apply(sighting, plan, handles),
      postponed: (entries, postponed) => scheduler.postpone(entries, postponed),
      failed: (entry, error) => lifecycle.fail(entry, error),
    });
  }

  /** A log that has ended keeps its files from the others, but is left as it is until it is released. */
  private apply(sighting: Sighting, plan: LogPlan, handles: readonly OpenFile[]): void {
    const { entry } = sighting;
    this.scheduler.settle(entry);
    if (entry.log ? !entry.log.hasEnded : this.finder?.mayBeLog(entry)) {
      const found = this.lifecycle.apply(sighting, plan, handles);
      if (found && this.foundAtFirst) this.foundAtFirst.push(found);
      else if (found) this.settings.found?.(found);
      // A log that has been forgotten leaves its name, which may lead to another log's file.
      else if (!entry.log && !this.registry.has(entry)) this.finder?.notice(entry.name);
    } else for (const handle of handles) handle.close();
  }
}
