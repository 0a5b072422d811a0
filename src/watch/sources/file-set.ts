/**
 * The files of one source: those that it names, and those that its folders and globs lead to, now or later. The
 * follower's `LogSet` finds them and takes them through rotation. This class runs one `FollowedLog` for each.
 */
import { setMaxListeners } from 'node:events';
import { dirname, resolve } from 'node:path';
import type { AllorError } from '../../errors';
import { type Log, LogSet, statOf } from '../../follow';
import { Task } from '../../system/task';
import { Condition } from '../waiting';
import type { Context } from './context';
import { FollowedLog } from './followed-log';
import { Input } from './input';
import { covers, type Operand } from './operands';
import { Outage } from './outage';
import type { SourcePlan } from './plan';
import type { SavedSource, SourceState } from './saved-source';
import { parseSkip } from './skip';

/** After `stop`, opening the logs and inflating their rotations may go on for this long. */
const LAST_POLL_MS = 2000;

export interface FileSetSetup {
  readonly operands: readonly Operand[];
  readonly state: SourceState;
  /** It is there from the start of the run, or takes over from a set that was still starting. */
  readonly isFirst: boolean;
}

export class FileSet extends Input {
  readonly isFile = true;
  /** A folder or a glob has led to a log. */
  hasFound = false;
  private readonly set: LogSet;
  /** All but the logs that are gone. */
  private readonly logs = new Set<FollowedLog>();
  private readonly running = new Set<FollowedLog>();
  /** Of the folders, and the files that were found and never opened. */
  private readonly unopened = new Map<string, Outage>();
  /** Inflating rotations can take long, and would hold back the end of the run, or the set that takes over. */
  private readonly quitting = new AbortController();
  private readonly task: Task;
  private readonly changed = new Condition();
  private hasOpened = false;
  private isRunning = false;

  /**
   * @param predecessors At a reload: the sets that are about to be halted, whose open files this one may need.
   * They are not kept, or memory would grow with each reload.
   */
  constructor(
    private readonly setup: FileSetSetup,
    predecessors: readonly FileSet[],
    plan: SourcePlan,
    context: Context,
  ) {
    super(plan.name, plan, context);
    const { operands, state, isFirst } = setup;
    const { once, keepsState, startsAtEnd } = context.settings;
    const globs = operands.flatMap(({ glob }) => glob ?? []);
    setMaxListeners(0, this.quitting.signal);
    this.task = new Task(this.quitting.signal, context.task.observer);
    this.set = new LogSet(
      {
        reading: plan.decoding,
        globs,
        follows: !once,
        checkpoints: state.checkpoints,
        keepsUnfinished: keepsState,
        startOf: (name, isThereAtFirst) =>
          isThereAtFirst && (startsAtEnd || !isFirst) && !state.wasWatched(name) ? 'end' : 0,
        ownFiles: () => context.ownFiles,
        skips: this.skipTest(globs.map(({ base }) => resolve(base))),
        skipsBinary: true,
        inherits: predecessors.map(({ set }) => set),
        found: (log) => this.add(log.name, log),
        failed: (name, error, log) => this.noteFailure(name, error, log),
        recovered: (name) => this.noteRecovery(name),
      },
      this.task,
    );
    // With `once` a named file is opened when its turn comes, so that thousands need not be open at a time.
    const isLazy = once && !startsAtEnd && globs.length === 0;
    for (const { path, kind } of operands)
      if (kind !== 'many') this.add(path, isLazy ? undefined : this.set.add(path));
  }

  /** Some of the logs that were there at the start of the run have no position yet. */
  get isStarting(): boolean {
    return this.setup.isFirst && !this.hasOpened;
  }

  override get isOpen(): boolean {
    return this.hasOpened;
  }

  override get parts(): FollowedLog[] {
    return [...this.logs];
  }

  override get outages(): Outage[] {
    return [this.outage, ...this.unopened.values(), ...this.parts.flatMap(({ outages }) => outages)];
  }

  override async open(): Promise<void> {
    await this.set.poll().catch((error) => this.quitting.signal.aborted || Promise.reject(error));
    if (this.quitting.signal.aborted) return;
    this.hasOpened = true;
    for (const log of this.logs) log.noteOpened(this.setup.isFirst);
    for (const operand of this.setup.operands) this.reportIfUnmatched(operand);
  }

  override async showHistory(): Promise<void> {
    for (const log of this.parts) await log.showHistory();
  }

  override async joinMerge(): Promise<void> {
    await Promise.all(this.parts.map((log) => log.joinMerge()));
  }

  /** The place just past what has been handed over. */
  save(): SavedSource {
    this.set.checkpoint();
    return this.setup.state.save(this.hasOpened);
  }

  override stop(): void {
    super.stop();
    this.changed.notifyAll();
    if (!this.isHalted) setTimeout(() => this.quitting.abort(), LAST_POLL_MS).unref();
  }

  override halt(): void {
    for (const log of this.logs) log.halt();
    super.halt();
    this.quitting.abort();
    this.set.close();
  }

  protected async read(): Promise<undefined> {
    const { set, changed, running } = this;
    const { settings, merge } = this.context;
    const { signal } = this.stopping;
    const atFirst = this.parts;
    this.isRunning = true;
    for (const log of atFirst) {
      this.launch(log);
      while (settings.once && !merge && !signal.aborted && running.has(log)) await changed.wait();
    }
    while (!signal.aborted && (!settings.once || running.size > 0)) await changed.wait();
    // The last poll also finds a file that a command wrote just before its end ended the run.
    if (!this.isHalted && signal.aborted) await set.finish().catch(() => {});
    for (const log of running) log.stop();
    while (running.size > 0) await changed.wait();
    if (!this.isHalted) set.checkpoint();
    set.close();
  }

  private add(name: string, log: Log | undefined): void {
    const { set, task, setup, plan, context } = this;
    const followed = new FollowedLog(name, log, { set, task, state: setup.state }, plan, context);
    this.hasFound ||= log?.isNamed === false;
    this.logs.add(followed);
    if (this.isRunning) this.launch(followed);
  }

  private async launch(log: FollowedLog): Promise<void> {
    const { signal } = this.stopping;
    this.running.add(log);
    if (signal.aborted) log.stop();
    await log.run().catch((error) => this.giveUp(error));
    this.running.delete(log);
    this.hasFailed ||= log.hasFailed;
    if (!signal.aborted && !this.context.settings.once && this.logs.delete(log)) this.bytes += log.bytes;
    this.changed.notifyAll();
  }

  /** @param watched The folders at which the globs begin. */
  private skipTest(watched: readonly string[]): (path: string) => boolean {
    const { folder, config } = this.plan;
    const { skip, maxFolderFiles: most } = config;
    const isSkipped = parseSkip(skip, folder);
    const crowded = new Set<string>();
    return (path) => {
      if (isSkipped(path, watched)) return true;
      if (most === undefined || this.set.countBeside(path) <= most) return false;
      const parent = dirname(path);
      if (!crowded.has(parent))
        this.context.intake.report(parent, `it has more than ${most} files, so they are passed over`);
      crowded.add(parent);
      return true;
    };
  }

  /** An empty folder is usual, but a glob that finds nothing may be misspelt. */
  private reportIfUnmatched(operand: Operand): void {
    const { kind, path } = operand;
    const { intake, settings } = this.context;
    if (kind !== 'many' || statOf(path) || this.parts.some(({ label }) => covers(operand, resolve(label))))
      return;
    intake.report(path, `no log matches it${settings.once ? '' : '; waiting for one'}`);
  }

  private noteFailure(name: string, error: AllorError, log: Log | undefined): void {
    // A compressed or packed file in a folder is no log, and so no failure.
    if (this.quitting.signal.aborted || (!log && error.code === 'FORMAT')) return;
    const outage =
      (log && this.outageOf(name)) ?? this.unopened.get(name) ?? new Outage(name, this.context.intake.report);
    if (!log) this.unopened.set(name, outage);
    outage.note(error);
    this.hasFailed ||= this.context.settings.once;
  }

  private noteRecovery(name: string): void {
    this.unopened.delete(name);
    this.outageOf(name)?.end();
  }

  private outageOf(name: string): Outage | undefined {
    return this.parts.findLast(({ label }) => label === name)?.outage;
  }
}
