/**
 * What becomes of an entry. A named one has a reader from the start. A found one goes round:
 *
 *   new or remembered ──a plan gives it files──▶ active ──its name is missing for 2 s──▶ gone, and read to its end
 *                                                  ▲                                        │ released
 *                                                  └────────its name is back──── resting ◀──┘
 *
 * A resting one is forgotten when none of its files is left.
 */
import { resolve } from 'node:path';
import { explain } from '../../system/errno';
import type { Task } from '../../system/task';
import type { Sighting } from '../cycle/observe';
import { type Host, idOf, type Stats, statOn } from '../disk/host';
import type { OpenFile } from '../disk/open-file';
import { isCompressed } from '../plan/names';
import { type LogPosition, positionsIn } from '../plan/position';
import type { LogPlan } from '../plan/types';
import { Log } from '../read/log';
import type { Monitor } from './monitor';
import type { Entry, Registry } from './registry';
import type { Scheduler } from './scheduler';
import type { LogSetSettings } from './settings';

/** A found log's name has to be missing this long, since it is for a moment in most rotations. */
const GONE_MS = 2000;
/** logrotate creates the new file first and gives it its owner a moment later, so a failure gets a second try. */
const SECOND_TRY_MS = 100;
/** How often a log is planned that waits for its files to vanish, or for a damaged one to be whole. */
const RECHECK_MS = 30_000;

export class Lifecycle {
  constructor(
    private readonly settings: LogSetSettings,
    private readonly host: Host,
    private readonly task: Task,
    private readonly registry: Registry,
    private readonly scheduler: Scheduler,
    private readonly monitor: Monitor,
  ) {}

  /** @param stats Of the file at its name. */
  enter(name: string, stats: Stats | undefined, how: 'named' | 'at first' | 'later'): Entry {
    const { checkpoints, startOf, globs } = this.settings;
    // A log may be named another way than in the last run. Later on, its inode number may be another file's.
    const mayBeRenamed = checkpoints && how !== 'later' && !isCompressed(name);
    const file = mayBeRenamed &&
      stats && { inode: String(stats.ino), bornNs: this.host.birthOf(stats, name) };
    const isAnothers = file && globs?.length && this.registry.readersOf(file.inode).length > 0;
    const known = checkpoints?.get(name) ?? (file && !isAnothers ? checkpoints?.ofFile(file) : undefined);
    const entry = this.registry.add(name, how === 'named', known);
    const offset = known || !stats ? 0 : (startOf?.(name, how !== 'later') ?? 0);
    if (stats && offset !== 0) entry.start = { id: idOf(stats), offset, size: Number(stats.size) };
    if (how !== 'named') return entry;
    entry.log = this.newLog(entry);
    this.monitor.watch(entry, entry.log, entry.path, stats && idOf(stats));
    this.scheduler.request(entry);
    return entry;
  }

  /** Puts a plan into effect. @param handles One for each planned file. Returns a reader if it is a new one. */
  apply(sighting: Sighting, plan: LogPlan, handles: readonly OpenFile[]): Log | undefined {
    const { entry, file, sample, open, realPath, stamp } = sighting;
    const isNew = !entry.log && handles.length > 0;
    const log = isNew ? this.newLog(entry) : entry.log;
    const hasNewFile = handles.at(-1) !== log?.files.at(-1)?.handle;
    try {
      const start = entry.start && entry.start.id === handles[0]?.id ? entry.start.offset : 0;
      log?.adopt(plan, { handles, open, head: sample?.head, start });
      if (isNew) log?.learnFormat();
    } catch (error) {
      if (isNew) log?.close();
      this.fail(entry, error);
      return undefined;
    }
    for (const warning of plan.warnings)
      if (!entry.planned?.warnings.includes(warning)) this.task.observer.warn?.(entry.name, warning);
    const { damaged, warnings, hasName } = plan;
    entry.planned = { id: hasName ? file?.id : undefined, stamp, damaged, warnings };
    this.registry.dropInherited(entry.path);
    this.recover(entry);
    if (!log) {
      if (entry.known) this.rest(entry, plan.rest);
      return undefined;
    }
    Object.assign(entry, { log, stamp, start: undefined });
    this.registry.setKnown(entry, plan.rest, handles);
    if (this.settings.follows && damaged.length > 0) this.scheduler.remind(entry, RECHECK_MS);
    if (this.settings.follows && !entry.isNamed) this.judgeAbsence(entry, log, hasName, hasNewFile);
    if (this.monitor.watch(entry, log, realPath, entry.planned.id)) this.monitor.touch(entry, !isNew);
    log.wake();
    return isNew ? log : undefined;
  }

  fail(entry: Entry, cause: unknown): void {
    const { log, name, start } = entry;
    const error = explain(cause, 'READ', name);
    const isAborted = this.task.signal?.aborted;
    // A name that was missing at first may turn out to be a folder, whose files the globs find.
    const mayBeFolder =
      log?.isMissing && this.settings.globs?.some(({ base }) => resolve(base) === entry.path);
    this.scheduler.settle(entry);
    if (start?.offset === 'end') entry.start = { ...start, offset: start.size };
    if (mayBeFolder && statOn(this.host, name)?.isDirectory()) log.finish();
    else if (log && !log.isMissing && !entry.hasFailedOnce && !isAborted) {
      entry.hasFailedOnce = true;
      this.scheduler.request(entry, SECOND_TRY_MS);
    } else {
      const isNews = entry.failure !== error.message && !isAborted;
      entry.failure = error.message;
      // What is wrong with the text stays so until the file changes. Anything else is tried again at each poll.
      if (error.code !== 'FORMAT') entry.stamp = undefined;
      if (log) log.problem = error;
      if (isNews) this.settings.failed?.(name, error, log);
      log?.wake();
    }
  }

  /** Puts a log's position in the checkpoints, and returns it. A log that has never had a file has none to save. */
  checkpoint(log: Log): LogPosition {
    const position = log.checkpoint() ?? { rotated: [] };
    if (position.current || log.resumes) this.settings.checkpoints?.set(log.name, position);
    return position;
  }

  closeReader(entry: Entry, log: Log): void {
    log.close();
    Object.assign(entry, { log: undefined, isResting: true, missingSince: undefined, stamp: undefined });
    this.monitor.remove(entry, log);
    this.scheduler.settle(entry);
  }

  forget(entry: Entry): void {
    this.scheduler.settle(entry);
    this.registry.remove(entry);
    if (entry.known) this.settings.checkpoints?.delete(entry.name);
    this.recover(entry);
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

  private judgeAbsence(entry: Entry, log: Log, hasName: boolean, hasNewFile: boolean): void {
    const now = this.host.now();
    // With a new file the name has been back meanwhile, and was only caught in another rotation.
    if (hasName || hasNewFile) entry.missingSince = undefined;
    if (!hasName) entry.missingSince ??= now;
    const leftMs = (entry.missingSince ?? now) + GONE_MS - now;
    log.isGone = leftMs <= 0;
    if (!hasName && !log.isGone) this.scheduler.remind(entry, leftMs);
  }

  /** The plan has nothing to read for an entry without a reader. */
  private rest(entry: Entry, known: LogPosition): void {
    if (known.isBehind || positionsIn(known).some(({ ignored }) => !ignored)) {
      Object.assign(entry, { known, isResting: true });
      this.registry.setKnown(entry, known);
      this.settings.checkpoints?.set(entry.name, known);
      // All at the same time, so that they share one walk through the folders.
      if (this.settings.follows) this.scheduler.remind(entry, RECHECK_MS - (this.host.now() % RECHECK_MS));
    } else this.forget(entry);
  }

  private recover(entry: Entry): void {
    if (entry.failure) this.settings.recovered?.(entry.name);
    if (entry.log) entry.log.problem = undefined;
    Object.assign(entry, { failure: undefined, hasFailedOnce: false });
  }
}
