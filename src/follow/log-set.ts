import { resolve } from 'node:path';
import { AllorError } from '../errors';
import { SAMPLE_BYTES } from '../input/fingerprint';
import { explain } from '../system/errno';
import type { Task } from '../system/task';
import { type Host, idOf, nodeHost, type Stats, settledStampOf, stampOf, statOn } from './disk/host';
import { Listings } from './disk/listings';
import type { OpenFile } from './disk/open-file';
import { Watches } from './disk/watches';
import { Evidence } from './evidence';
import { Finder } from './finder';
import { handlesOf, type Scene, type Sighting } from './observe';
import { positionsIn } from './plan/position';
import type { LogPlan } from './plan/types';
import { Log } from './read/log';
import { type Outcomes, reconcile } from './reconcile';
import { type Entry, Registry } from './registry';
import { inRounds, POLL_MS } from './rounds';
import { Scheduler } from './scheduler';
import type { LogSetSettings } from './settings';

/** A found log's name has to be missing this long, since it is for a moment in most rotations. */
const GONE_MS = 2000;
/** logrotate creates the new file first and gives it its owner a moment later, so a failure gets a second try. */
const SECOND_TRY_MS = 100;
/** How often a log is planned that waits for its files to vanish, or for a damaged one to be whole. */
const RECHECK_MS = 30_000;

const CLOSED = new AllorError('ABORTED', 'run', 'the logs have been closed');

/** Some logs, named or found, and all that it takes to keep up with their rotations. index.ts has the model. */
export class LogSet {
  private readonly host: Host;
  private readonly registry = new Registry();
  private readonly readers = new Map<Log, Entry>();
  private readonly nextReaders = inRounds(this.readers);
  private readonly scheduler: Scheduler;
  private readonly scene: Scene;
  private readonly evidence: Evidence;
  private readonly watches: Watches<Entry> | undefined;
  private finder: Finder | undefined;
  /** The files that have been taken over from other sets, by the path of their log, until that has an entry. */
  private readonly inherited = new Map<string, OpenFile[]>();
  /** The logs that have been found during the first poll. Undefined after it. */
  private foundAtFirst: Log[] | undefined = [];
  private hasWalked = false;
  private stopPolling: (() => void) | undefined;
  private readonly stopWork: () => void;

  /** @param settings Its `inherits` are sets that are about to be closed. This one shares their open files. */
  constructor(
    private readonly settings: LogSetSettings & { readonly inherits?: readonly LogSet[] },
    private readonly task: Task,
  ) {
    const { reading, globs = [], follows, host = nodeHost, inherits = [] } = settings;
    const { registry } = this;
    const fail = (entry: Entry, error: unknown): void => this.fail(entry, error);
    const scheduler = new Scheduler(host, (entries) => this.cycle(entries), fail);
    const work = task.fork();
    this.host = host;
    this.scheduler = scheduler;
    this.stopWork = () => {
      work.abort(CLOSED);
      work.detach();
    };
    this.evidence = new Evidence(host, reading, work.task);
    this.watches = follows
      ? new Watches(host, (entry, isRenamed) => this.touch(entry, isRenamed))
      : undefined;
    this.scene = {
      host,
      follows,
      listings: new Listings(host),
      registry: globs.length > 0 ? registry : undefined,
      newcomers: () => scheduler.newcomers,
      ownFiles: () => settings.ownFiles?.(),
    };
    if (globs.length > 0) {
      this.finder = new Finder(globs, settings, {
        host,
        registry,
        scheduler,
        fail,
        enter: (name, stats) => this.enter(name, false, stats),
        forget: (entry) => this.forget(entry),
      });
    }
    for (const [path, handles] of inherits.flatMap((set) => set.openFiles()))
      this.inherited.set(path, [
        ...(this.inherited.get(path) ?? []),
        ...handles.map((handle) => handle.share()),
      ]);
    if (follows) this.pollSoon();
  }

  /** The logs that have not been released. */
  get logs(): Log[] {
    return [...this.readers.keys()];
  }

  /** Adds a log by name. It need not exist yet. With globs, add all names before the first `poll`. */
  add(name: string): Log {
    const entry = this.enter(name, true, statOn(this.host, name));
    const log = this.giveReader(entry, this.newLog(entry));
    this.scheduler.request(entry);
    return log;
  }

  /**
   * Looks at everything now. Once the first call has resolved, it is fixed where each log starts.
   * @param added A log that has just been added. The other open ones are then not looked at.
   */
  async poll(added?: Log): Promise<void> {
    const { finder, settings } = this;
    if (!this.hasWalked) finder?.remember(Object.keys(settings.checkpoints?.logs ?? {}));
    finder?.poll(true);
    this.hasWalked = true;
    for (const entry of added ? [] : this.readers.values())
      if (!this.scheduler.needsPlan(entry)) this.touch(entry, false);
    await this.task.race(this.scheduler.flush());
    const found = this.foundAtFirst ?? [];
    this.foundAtFirst = undefined;
    this.dropInherited();
    for (const log of found.sort((a, b) => (a.name < b.name ? -1 : 1))) settings.found?.(log);
  }

  /** Looks for a last time, and lets each log end with what is there. */
  async finish(): Promise<void> {
    try {
      await this.poll();
    } finally {
      this.finder?.close();
      this.finder = undefined;
      for (const log of this.readers.keys()) log.finish();
    }
  }

  /** Brings the checkpoints up to what has been acknowledged. */
  checkpoint(): void {
    for (const log of this.readers.keys()) {
      const position = log.progress.hasMoved && this.settings.checkpoints ? log.checkpoint() : undefined;
      if (position && (position.current || log.resumes)) this.settings.checkpoints?.set(log.name, position);
    }
  }

  /** Closes a log that has ended, or is given up. What is known of it stays while any of its files does. */
  release(log: Log): void {
    const entry = this.readers.get(log);
    if (!entry) return;
    entry.known = log.checkpoint() ?? { rotated: [] };
    if (entry.known.current || log.resumes) this.settings.checkpoints?.set(log.name, entry.known);
    this.takeReader(entry, log);
    entry.isResting = true;
    entry.stamp = undefined;
    if (!this.finder) this.registry.remove(entry);
    if (!this.finder || entry.isNamed) return;
    this.scheduler.request(entry);
    this.finder.notice(entry.name);
    // Its files may have grown under other names since it read them last.
    for (const other of entry.inodes.flatMap((inode) => this.registry.newNamesOf(inode)))
      this.finder.notice(Object.assign(other, { stamp: undefined }).name);
  }

  /** How many names there are in the folder of a path. */
  countBeside(path: string): number {
    this.scene.listings.refresh();
    return this.scene.listings.beside(path).length;
  }

  /** Ends every log at once, and lets go of all files. It does not call `checkpoint`. */
  close(): void {
    this.stopPolling?.();
    this.stopWork();
    this.finder?.close();
    this.finder = undefined;
    this.scheduler.close().then(() => this.evidence.forget(0));
    for (const [log, entry] of this.readers) this.takeReader(entry, log);
    for (const entry of this.registry.entries()) closeAll(entry.inherited);
    this.dropInherited();
  }

  private enter(name: string, isNamed: boolean, stats: Stats | undefined): Entry {
    const { checkpoints, startOf } = this.settings;
    const { registry, host } = this;
    const file = stats && { inode: String(stats.ino), bornNs: host.birthOf(stats, name) };
    const isAnothers = file && this.scene.registry?.readersOf(file.inode).length;
    const known = checkpoints?.get(name) ?? (file && !isAnothers ? checkpoints?.ofFile(file) : undefined);
    const entry = registry.add(name, isNamed, known);
    const offset = known || !stats ? 0 : (startOf?.(name, isNamed || !this.hasWalked) ?? 0);
    if (stats && offset !== 0) entry.start = { id: idOf(stats), offset, size: Number(stats.size) };
    entry.inherited = this.inherited.get(entry.path) ?? [];
    this.inherited.delete(entry.path);
    return entry;
  }

  private forget(entry: Entry): void {
    this.scheduler.settle(entry);
    this.registry.remove(entry);
    closeAll(entry.inherited);
    if (entry.known) this.settings.checkpoints?.delete(entry.name);
    if (entry.failure) this.settings.recovered?.(entry.name);
  }

  private newLog(entry: Entry): Log {
    const { host, scheduler } = this;
    const { reading, keepsUnfinished, skipsBinary, checkpoints, follows } = this.settings;
    const log = new Log(entry.name, entry.isNamed, entry.known, {
      host,
      reading,
      keepsUnfinished,
      skipsBinary: skipsBinary && !entry.isNamed,
      isTracked: checkpoints !== undefined,
      replan: () => scheduler.request(entry),
      isPlanDue: () => scheduler.needsPlan(entry),
    });
    if (!follows) log.finish();
    return log;
  }

  private giveReader(entry: Entry, log: Log): Log {
    entry.log = log;
    this.readers.set(log, entry);
    this.watches?.renew(entry, [entry.path]);
    return log;
  }

  private takeReader(entry: Entry, log: Log): void {
    log.close();
    Object.assign(entry, { log: undefined, ownId: undefined, missingSince: undefined });
    this.readers.delete(log);
    this.watches?.remove(entry);
    this.scheduler.settle(entry);
  }

  private openFiles(): [string, OpenFile[]][] {
    const own = [...this.registry.entries()].map((entry): [string, OpenFile[]] => [
      entry.path,
      handlesOf(entry),
    ]);
    return [...own, ...this.inherited];
  }

  private dropInherited(): void {
    for (const handles of this.inherited.values()) closeAll(handles);
    this.inherited.clear();
  }

  /** Events do not come everywhere, so a few logs and folders are looked at in turn. */
  private pollSoon(): void {
    this.stopPolling = this.host.after(POLL_MS, () => {
      this.pollSoon();
      this.evidence.forget();
      if (this.hasWalked) this.finder?.poll(false);
      for (const [log, entry] of this.nextReaders()) {
        const stats = statOn(this.host, entry.name);
        const isQuiet =
          entry.stamp === stampOf(stats) && log.files.length === 1 && entry.ownId && !entry.failure;
        entry.stamp = settledStampOf(this.host, stats);
        if (!isQuiet || entry.damaged.length > 0 || this.watches?.areFew) this.touch(entry, false);
      }
    });
  }

  /** Something may have happened to a log. Most often it has only grown, which takes no plan. */
  private touch(entry: Entry, isRenamed: boolean): void {
    try {
      if (this.isOutdated(entry, isRenamed)) this.scheduler.request(entry);
    } catch {
      // The plan meets the error again, and reports it.
      this.scheduler.request(entry);
    }
    entry.log?.wake();
  }

  private isOutdated(
    { name, log, ownId, plannedStamp, damaged, failure }: Entry,
    isRenamed: boolean,
  ): boolean {
    const stats = statOn(this.host, name);
    const newest = log?.files.at(-1);
    if (failure || (stats && idOf(stats)) !== ownId || newest?.isOutdated()) return true;
    // A log that was empty, and is so again, may have been filled, copied and truncated meanwhile.
    if (newest?.plannedHead?.length === 0 && stampOf(stats) !== plannedStamp) return true;
    // While little has been read, only a copy can show a truncation.
    if (isRenamed && (!ownId || (newest?.offset ?? 0) < SAMPLE_BYTES)) return true;
    return damaged.some(({ path, size, modifiedNs }) => {
      const now = statOn(this.host, path);
      return now?.mtimeNs !== modifiedNs || Number(now.size) !== size;
    });
  }

  private cycle(due: Entry[]): void {
    const { scheduler } = this;
    const outcomes: Outcomes = {
      // A file that is lost may have gone anywhere among the globs' matches, and its event may be yet to come.
      beforeListing: (entries) => {
        if (entries.some(({ log, status }) => status === 'resting' || log?.mayHaveLostFile()))
          this.finder?.walk();
      },
      planned: (sighting, plan, handles) => this.apply(sighting, plan, handles),
      postponed: (entries, postponed) => scheduler.postpone(entries, postponed),
      failed: (entry, error) => this.fail(entry, error),
    };
    const wanted = due.filter((entry) => {
      const isLive = entry.log !== undefined || (this.finder !== undefined && this.registry.has(entry));
      if (!isLive) scheduler.settle(entry);
      return isLive && !(entry.status === 'new' && this.finder?.refusesCompressed(entry));
    });
    if (wanted.length > 0) reconcile(wanted, this.scene, this.evidence, outcomes);
  }

  private apply(sighting: Sighting, plan: LogPlan, handles: OpenFile[]): void {
    const { entry, file, sample, open, realPath } = sighting;
    const { scheduler, settings, host } = this;
    scheduler.settle(entry);
    if (!this.mayApplyTo(entry)) {
      closeAll(handles);
      return;
    }
    const newest = entry.log?.files.at(-1)?.handle;
    const log = entry.log ?? (handles.length > 0 ? this.newLog(entry) : undefined);
    const start = entry.start?.id === handles[0]?.id ? entry.start?.offset : 0;
    try {
      log?.adopt(plan, { handles, open, head: sample?.head, start: start ?? 0 });
      if (!entry.log) log?.learnFormat();
    } catch (error) {
      if (!entry.log) log?.close();
      this.fail(entry, error);
      return;
    }
    closeAll(entry.inherited);
    for (const warning of plan.warnings)
      if (!entry.warnings.includes(warning)) this.task.observer.warn?.(entry.name, warning);
    if (entry.failure) settings.recovered?.(entry.name);
    Object.assign(entry, {
      warnings: plan.warnings,
      damaged: plan.damaged,
      failure: undefined,
      hasFailedOnce: false,
    });
    if (!log) {
      this.rest(entry, plan);
      return;
    }

    this.registry.setKnown(entry, plan.rest, handles);
    if (!entry.log)
      this.foundAtFirst?.push(this.giveReader(entry, log)) ?? settings.found?.(this.giveReader(entry, log));
    const ownId = plan.hasName ? file?.id : undefined;
    if (ownId !== entry.ownId) this.watches?.renew(entry, [...new Set([entry.path, realPath])]);
    Object.assign(entry, { ownId, plannedStamp: sighting.stamp, start: undefined });
    log.problem = undefined;
    if (plan.damaged.length > 0 && settings.follows) scheduler.remind(entry, RECHECK_MS);
    if (!entry.isNamed && settings.follows) {
      // With a newer file the name has been back meanwhile, and was only caught in another rotation.
      const since = handles.at(-1) === newest ? entry.missingSince : undefined;
      entry.missingSince = plan.hasName ? undefined : (since ?? host.now());
      const left = (entry.missingSince ?? Infinity) + GONE_MS - host.now();
      log.isGone = left <= 0;
      if (left > 0 && left < Infinity) scheduler.remind(entry, left);
    }
    log.wake();
  }

  /** A log that has ended is left as it is until it is released, and one that was named stays released. */
  private mayApplyTo({ log, name, isNamed }: Entry): boolean {
    if (log) return !log.hasEnded;
    const stats = statOn(this.host, name);
    return !isNamed && this.finder !== undefined && !(stats?.isFile() && this.finder.passesOver(name, stats));
  }

  /** The plan has nothing to read for an entry without a reader. */
  private rest(entry: Entry, { rest }: LogPlan): void {
    if (!entry.known) return;
    if (!rest.isBehind && positionsIn(rest).every(({ ignored }) => ignored)) {
      this.forget(entry);
      this.finder?.notice(entry.name);
      return;
    }
    Object.assign(entry, { known: rest, isResting: true });
    this.registry.setKnown(entry, rest);
    this.settings.checkpoints?.set(entry.name, rest);
    // All at the same time, so that they share one walk through the folders.
    if (this.settings.follows) this.scheduler.remind(entry, RECHECK_MS - (this.host.now() % RECHECK_MS));
  }

  private fail(entry: Entry, cause: unknown): void {
    const { log, name, start } = entry;
    const error = explain(cause, 'READ', name);
    this.scheduler.settle(entry);
    if (start?.offset === 'end') entry.start = { ...start, offset: start.size };
    if (log && !log.isMissing && !entry.hasFailedOnce && !this.task.signal?.aborted) {
      entry.hasFailedOnce = true;
      this.scheduler.request(entry, SECOND_TRY_MS);
      return;
    }
    // A name that was missing at first has turned out to be a folder, whose files the globs find.
    const isFolder = log?.isMissing && this.settings.globs?.some(({ base }) => resolve(base) === entry.path);
    if (log && isFolder && statOn(this.host, name)?.isDirectory()) {
      log.finish();
      return;
    }
    // What is wrong with the text stays so until the file changes. Anything else is tried again at each poll.
    if (error.code !== 'FORMAT') entry.stamp = undefined;
    if (log) log.problem = error;
    const isNews = entry.failure !== error.message && !this.task.signal?.aborted;
    entry.failure = error.message;
    if (isNews) this.settings.failed?.(name, error, log);
    log?.wake();
  }
}

function closeAll(handles: OpenFile[]): void {
  for (const handle of handles.splice(0)) handle.close();
}
