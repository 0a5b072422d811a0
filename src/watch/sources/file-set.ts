/** The files of one source: those that it names, and those that its folders and globs lead to, now or later. */
import { setMaxListeners } from 'node:events';
import type { BigIntStats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { AllorError } from '../../errors';
import { Discovery } from '../../follow/discovery';
import { statOf } from '../../follow/folders';
import type { FollowedFile } from '../../follow/followed-file';
import { Ledger } from '../../follow/ledger';
import type { LogFile } from '../../follow/log-file';
import type { Strays } from '../../follow/strays';
import { Task } from '../../system/task';
import { Bell } from '../waiting';
import type { Context } from './context';
import { FollowedLog, type Home } from './followed-log';
import { Input } from './input';
import { covers, type Operand } from './operands';
import type { SourcePlan } from './plan';
import type { Places, SavedSource } from './saved-source';
import { parseSkip } from './skip';

/** After `stop`, opening the logs and catching up with their rotations may go on for this long. */
const LAST_LOOK_MS = 2000;

export class FileSet extends Input implements Home {
  readonly isFile = true;
  readonly around: Home['around'];
  /** A folder or a glob has led to a log. */
  hasFound = false;
  /** Those that have not ended. A log that was found is known by its file. */
  private readonly logs = new Map<unknown, FollowedLog>();
  private readonly discovery: Discovery | undefined;
  /** The files that were there at first and could not be opened, as they were then. */
  private readonly missed = new Map<string, BigIntStats | undefined>();
  /** Catching up with rotations can take long, and would hold back the end, or the set that takes over. */
  private readonly quitting = new AbortController();
  private readonly bell = new Bell();
  private phase: 'opening' | 'opened' | 'running' = 'opening';
  private areAllOpened = false;

  /** @param isFirst It is there from the start of the run, or takes over from one that was still starting. */
  constructor(
    private readonly operands: readonly Operand[],
    readonly places: Places,
    private readonly strays: Strays,
    private readonly isFirst: boolean,
    plan: SourcePlan,
    context: Context,
  ) {
    super(plan.name, plan, context);
    const { folders, settings } = context;
    setMaxListeners(0, this.quitting.signal);
    const task = new Task(this.quitting.signal, context.task.observer);
    const globs = operands.flatMap(({ glob }) => glob ?? []);
    const around = { reading: plan.decoding, folders, task, strays, ledger: new Ledger() };
    this.around = globs.length > 0 ? around : { ...around, ledger: undefined };
    for (const { path } of operands.filter(({ kind }) => kind !== 'many')) this.add(path);
    if (globs.length === 0) return;
    this.discovery = new Discovery(
      globs,
      {
        state: places,
        from: 0,
        keepsLooking: !settings.once,
        passesOver: this.screen(globs.map(({ base }) => resolve(base))),
      },
      {
        found: (file) => this.add(file.files.name, file),
        gone: (file) => this.logs.get(file)?.retire(),
        failed: (error) => this.noteFailure(error),
      },
      around,
    );
  }

  /** Some of the logs that were there at the start of the run have no position yet. */
  get isStarting(): boolean {
    return this.isFirst && !this.areAllOpened;
  }

  override get isOpen(): boolean {
    return this.areAllOpened && !this.stopping.signal.aborted;
  }

  override get parts(): Input[] {
    return [...this.logs.values()];
  }

  override async open(): Promise<void> {
    const { signal } = this.quitting;
    // With `once`, a file is opened when its turn comes, unless it must not be found again.
    if (!this.context.settings.once || this.discovery) for (const log of this.parts) await log.open();
    await this.discovery?.start().catch((error) => signal.aborted || Promise.reject(error));
    this.areAllOpened = !signal.aborted;
    this.strays.close();
    if (this.areAllOpened) for (const operand of this.operands) this.reportIfVain(operand);
    this.phase = 'opened';
  }

  override async showHistory(): Promise<void> {
    for (const log of this.parts) await log.showHistory();
  }

  override async joinMerge(): Promise<void> {
    await Promise.all(this.parts.map((log) => log.joinMerge()));
  }

  /** The place just past what has been handed over. */
  save(): SavedSource {
    for (const log of this.logs.values()) log.note();
    return this.places.save(this.areAllOpened);
  }

  /** The files that it has open and that a log's name no longer leads to, each after that log's path. */
  rotatedFiles(): [string, LogFile][] {
    const own = [...this.logs.values()].flatMap((log) =>
      log.rotatedFiles().map((file): [string, LogFile] => [resolve(log.label), file]),
    );
    return [...this.strays.entries(), ...own];
  }

  override stop(): void {
    super.stop();
    if (!this.isHalted) setTimeout(() => this.quitting.abort(), LAST_LOOK_MS).unref();
  }

  override halt(): void {
    for (const log of this.parts) log.halt();
    super.halt();
    this.quitting.abort();
  }

  /** A file that is there at first is read from its end, unless something says otherwise. */
  position(file: FollowedFile): boolean {
    const { name, queue } = file.files;
    const { startsAtEnd } = this.context.settings;
    const isAtFirst = this.phase === 'opening';
    const missed = this.missed.get(name);
    this.missed.delete(name);
    const [first] = queue;
    if (first && (startsAtEnd || !this.isFirst) && !this.places.accountsFor(name)) {
      if (isAtFirst) first.moveTo(first.endOfLines());
      else if (missed?.ino === first.stats.ino && missed.size <= first.stats.size)
        first.moveTo(Number(missed.size));
    }
    return this.isFirst && isAtFirst;
  }

  noteMissed(path: string): void {
    if (this.phase === 'opening') this.missed.set(path, statOf(path));
  }

  async release(file: FollowedFile): Promise<void> {
    await this.discovery?.release(file);
  }

  protected async read(): Promise<undefined> {
    const { discovery, bell } = this;
    const { settings, merge } = this.context;
    const { signal } = this.stopping;
    const atFirst = [...this.logs];
    this.phase = 'running';
    signal.addEventListener('abort', () => bell.ring());
    for (const [key, log] of atFirst) {
      this.launch(key, log);
      if (settings.once && !merge) await this.whileNotStopped(() => this.logs.has(key));
    }
    await this.whileNotStopped(() => !settings.once || this.logs.size > 0);
    // A command whose end ends the run may have written a new file just before.
    if (!settings.once && !this.isHalted) await discovery?.look().catch(() => {});
    await discovery?.stop();
    for (const log of this.parts) log.stop();
    while (this.logs.size > 0) await bell.wait();
  }

  /** Tells the files that a folder or a glob leads to, but that are not to be read. */
  private screen(watched: readonly string[]): (path: string, stats: BigIntStats) => boolean {
    const { context, plan } = this;
    const { maxFolderFiles: most, skip } = plan.config;
    const isSkipped = parseSkip(skip, plan.folder);
    const crowded = new Set<string>();
    return (path, stats) => {
      if (context.ownFiles.isOwn(path, stats) || isSkipped(path, watched)) return true;
      if (most === undefined || context.folders.allBeside(path).length <= most) return false;
      const folder = dirname(path);
      if (!crowded.has(folder))
        context.intake.report(folder, `it has more than ${most} files, so they are passed over`);
      crowded.add(folder);
      return true;
    };
  }

  /** An empty folder is usual, but a glob that finds nothing may be misspelt. */
  private reportIfVain(operand: Operand): void {
    const { kind, path } = operand;
    if (kind !== 'many' || statOf(path) || this.parts.some(({ label }) => covers(operand, resolve(label))))
      return;
    this.context.intake.report(
      path,
      `no log matches it${this.context.settings.once ? '' : '; waiting for one'}`,
    );
  }

  private async whileNotStopped(isSo: () => boolean): Promise<void> {
    while (!this.stopping.signal.aborted && isSo()) await this.bell.wait();
  }

  private add(path: string, found?: FollowedFile): void {
    const log = new FollowedLog(path, found, this, this.plan, this.context);
    this.hasFound ||= found !== undefined;
    if (this.isHalted) log.halt();
    this.logs.set(found ?? log, log);
    if (this.phase === 'running') this.launch(found, log);
  }

  private async launch(key: unknown, log: FollowedLog): Promise<void> {
    if (this.stopping.signal.aborted) log.stop();
    await log.run().catch((error) => this.giveUp(error));
    this.hasFailed ||= log.hasFailed;
    this.bytes += log.bytes;
    this.logs.delete(key);
    this.bell.ring();
  }

  /** What is compressed or packed is no log, and no failure. */
  private noteFailure({ code, subject, problem }: AllorError): void {
    if (code === 'FORMAT' || this.quitting.signal.aborted) return;
    this.noteMissed(subject);
    this.context.intake.report(subject, problem);
    this.hasFailed ||= this.context.settings.once;
  }
}
