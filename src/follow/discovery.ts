/**
 * Finds the logs that match some globs, now and later, and opens each as a FollowedFile. A file that rotation
 * has made of a log stays with that log, whatever its name, and compressed files are no logs of their own.
 *
 *   const around = { reading, task, folders: new Folders(), ledger: new Ledger() };
 *   const discovery = new Discovery([parseGlob('logs/*.log'), globOfFolder('more')], settings, owner, around);
 *   // Here, open any files that are named outright, with the same `around`. They are not found again.
 *   await discovery.start();
 *
 * The owner reads each log that is `found`, with FileEvents to wake it. When a log is `gone`, the owner reads
 * what is left, takes it from FileEvents and calls `release`. At the end it calls `stop`, and closes the
 * logs that it has not released.
 */
import type { AllorError } from '../errors';
import { explain } from '../system/errno';
import { Admission, type Admitting } from './admission';
import { now } from './clocks';
import { statOf } from './folders';
import type { FollowedFile } from './followed-file';
import { type Glob, spellingOf } from './glob';
import type { Ledger } from './ledger';
import type { Surroundings } from './neighbours';
import { inRounds, POLL_MS } from './rounds';
import { Tree } from './tree';

/** A new name is left alone this long, for a rotation that is under way to show itself. */
const SETTLE_MS = 50;
/** A log's name has to be missing this long, since it is for a moment in most rotations. */
const GONE_MS = 2000;

export interface DiscoverySettings extends Admitting {
  /** Where to start in the logs that are there at first. Later ones are read from their top. */
  readonly from: 0 | 'end';
  /** Otherwise there is only the look of `start`. */
  readonly keepsLooking: boolean;
}

export interface LogOwner {
  /** Its name is `log.files.name`. */
  found(log: FollowedFile): void;
  /** Its name has been deleted, or stands for the file of another log. */
  gone(log: FollowedFile): void;
  /** A file or a folder cannot be read. It is told once, and tried again. */
  failed(error: AllorError): void;
}

export class Discovery {
  private readonly trees: Tree[];
  private readonly admission: Admission;
  /** The logs that are being followed, and since when the name of each has not led to its newest file. */
  private readonly logs = new Map<FollowedFile, { since: number; newest: unknown } | undefined>();
  private readonly byName = new Map<string, FollowedFile>();
  /** Listed apart, so that a poll costs the same however many logs there are. */
  private readonly missing = new Set<FollowedFile>();
  private readonly nextLogs = inRounds(this.logs);
  private readonly remembered: string[];
  private looking = Promise.resolve();
  private settling: NodeJS.Timeout | undefined;
  private polling: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly globs: readonly Glob[],
    private readonly settings: DiscoverySettings,
    private readonly owner: LogOwner,
    private readonly around: Surroundings & { readonly ledger: Ledger },
  ) {
    const failed = (path: string, error: unknown): void => owner.failed(explain(error, 'READ', path));
    const noticed = (path: string, isLink = false): void => this.notice(path, isLink);
    const missed = (path: string): void => this.miss(path);
    this.trees = globs.map((glob) => new Tree(glob, settings.keepsLooking, { noticed, missed, failed }));
    this.admission = new Admission(settings, around, failed);
    this.remembered = (settings.state?.paths() ?? []).flatMap((path) => this.nameOf(path) ?? []);
    for (const name of this.remembered) around.ledger.enter(name, settings.state?.positionOf(name));
  }

  /** Resolves once the owner has been told of the logs that are there. */
  async start(): Promise<void> {
    for (const tree of this.trees) tree.walk();
    await this.admit(this.settings.from, this.remembered);
    if (this.settings.keepsLooking && !this.isStopped)
      this.polling = setInterval(() => this.guard(() => this.poll()), POLL_MS);
  }

  /** Looks at once, as for a last time before the end. */
  look(): Promise<void> {
    for (const tree of this.trees) tree.walk();
    for (const path of this.admission.waiting.keys()) this.notice(path, false);
    return this.admit(0);
  }

  /** Closes a log that is gone and has been read. What is known of it stays while any of its files does. */
  release(log: FollowedFile): Promise<void> {
    this.logs.delete(log);
    this.byName.delete(log.files.name);
    return this.admission.release(log).then(() => this.notice(log.files.name, false));
  }

  /** The owner is told nothing once this has resolved. */
  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.settling);
    clearInterval(this.polling);
    for (const tree of this.trees) tree.close();
    await this.looking;
  }

  private notice(path: string, isLink: boolean): void {
    if (this.isStopped || !this.admission.notice(path, isLink) || !this.settings.keepsLooking) return;
    this.settling ??= setTimeout(() => {
      this.settling = undefined;
      this.guard(() => this.admit(0));
    }, SETTLE_MS);
  }

  /** The poll alone would fall behind where logs come and go quickly. */
  private miss(path: string): void {
    const log = this.byName.get(path);
    if (log) this.missing.add(log);
    else this.notice(path, false);
  }

  private admit(from: 0 | 'end', remembered: readonly string[] = []): Promise<void> {
    const admitting = this.looking.then(() =>
      this.admission.admitAll(from, remembered, (log) => {
        this.logs.set(log, undefined);
        this.byName.set(log.files.name, log);
        this.owner.found(log);
      }),
    );
    this.looking = admitting.catch(() => {});
    return admitting;
  }

  private poll(): void {
    for (const tree of this.trees) tree.poll();
    for (const path of this.admission.poll()) this.notice(path, false);
    for (const log of new Set([...this.nextLogs().map(([each]) => each), ...this.missing])) {
      const newest = log.files.queue.at(-1);
      const absence = this.logs.get(log);
      // With a newer file it has been back meanwhile, and was only caught in another rotation.
      const since = absence && absence.newest === newest ? absence.since : now();
      this.missing.delete(log);
      if (!this.logs.has(log)) continue;
      const isMissing = !log.files.isAt(statOf(log.files.name));
      this.logs.set(log, isMissing ? { since, newest } : undefined);
      if (isMissing) this.missing.add(log);
      if (!isMissing || now() - since < GONE_MS) continue;
      this.logs.delete(log);
      this.owner.gone(log);
    }
  }

  private nameOf(path: string): string | undefined {
    return this.globs.map((glob) => spellingOf(glob, path)).find((name) => name !== undefined);
  }

  private async guard(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!this.around.task.signal?.aborted)
        this.owner.failed(explain(error, 'READ', this.globs[0].base || '.'));
    }
  }
}
