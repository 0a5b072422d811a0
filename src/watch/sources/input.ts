import { AllorError } from '../../errors';
import { reasonOf } from '../../system/errno';
import type { Context } from './context';
import type { InputFailure, InputName, WatchedInput } from './contract';
import type { MergeMember } from './merge';
import type { SourcePlan } from './plan';

/** After `stop`, an input goes on for this long with what has been written already. */
const LAST_LINES_MS = 250;

/**
 * A file, a pipe or a command of a source, or a group of them. It outlasts a reload that still wants it. A run
 * calls `open`, `showHistory`, `joinMerge` and `run`, in that order.
 */
export abstract class Input {
  abstract readonly isFile: boolean;
  bytes = 0;
  /** Why it cannot be read at present. */
  problem: string | undefined;
  /** For a command that is not running. */
  exitStatus: number | undefined;
  hasEnded = false;
  isHalted = false;
  /** It has given up. */
  hasFailed = false;
  /** Its place in the merge, while it has a backlog for that. */
  protected member: MergeMember | undefined;
  protected readonly stopping = new AbortController();
  private deadline = Number.POSITIVE_INFINITY;
  private reported: string | undefined;
  /** The latest problem since it last worked, when the first one came, and when it was last tried again. */
  private outage: { readonly problem: string; readonly since: number; retriedAt?: number } | undefined;

  /**
   * @param label What its records give as their source.
   * @param modifiedAt Only for an input that was found, and is not named in the config.
   */
  constructor(
    readonly label: string,
    public plan: SourcePlan,
    protected readonly context: Context,
    private readonly modifiedAt?: number,
  ) {}

  /** The files, pipes or commands that it consists of. */
  get parts(): Input[] {
    return [this];
  }

  /** `parts` is complete. */
  get isOpen(): boolean {
    return true;
  }

  get name(): InputName {
    return { source: this.label, origin: this.plan.name };
  }

  get watched(): WatchedInput {
    return { ...this.name, isNamed: this.modifiedAt === undefined, modifiedAt: this.modifiedAt };
  }

  /** While a new attempt may yet succeed, the failure gets no older. */
  get failure(): InputFailure | undefined {
    if (!this.outage) return undefined;
    const { problem, since, retriedAt = performance.now() } = this.outage;
    return { ...this.name, problem, sinceMs: retriedAt - since };
  }

  /** It has to stop reading now. */
  get isOverdue(): boolean {
    return this.isHalted || performance.now() >= this.deadline;
  }

  replan(plan: SourcePlan): void {
    for (const part of [this, ...this.parts]) part.plan = plan;
  }

  /** Fixes where it starts. */
  async open(): Promise<void> {}

  async showHistory(): Promise<void> {}

  /** Every input joins the merge before any runs. Resolves once it has no backlog for the merge any more. */
  joinMerge(): Promise<void> {
    if (this.context.settings.once || this.hasBacklog) this.member = this.context.merge?.join(!this.isFile);
    return this.member?.left ?? Promise.resolve();
  }

  /** Resolves to the exit status of a command that ends the run. */
  async run(): Promise<number | undefined> {
    try {
      return await this.read();
    } finally {
      this.leaveMerge();
      this.hasEnded = true;
    }
  }

  /** It hands over what has been written already, and ends. */
  stop(): void {
    const graceMs = this.context.settings.once ? 0 : LAST_LINES_MS;
    this.deadline = Math.min(this.deadline, performance.now() + graceMs);
    this.stopping.abort();
  }

  /** It stops, and hands over nothing more. */
  halt(): void {
    this.isHalted = true;
    this.leaveMerge();
    this.stop();
  }

  protected abstract read(): Promise<number | undefined>;

  protected get hasBacklog(): boolean {
    return false;
  }

  protected leaveMerge(): void {
    this.member?.leave();
    this.member = undefined;
  }

  /**
   * A problem that stays the same is reported once, until the input has worked again.
   * @param isFailure False for a command that ended well, as one does that is meant to be run again and again.
   */
  protected noteProblem(error: unknown, isFailure = true): void {
    if (this.isHalted) return;
    const isOwn = error instanceof AllorError && error.subject === this.label;
    const problem = isOwn ? error.problem : error instanceof AllorError ? error.message : reasonOf(error);
    if (problem !== this.reported) this.context.intake.report(this.label, problem);
    this.problem = this.reported = problem;
    this.outage = isFailure ? { problem, since: this.outage?.since ?? performance.now() } : undefined;
  }

  /** A new attempt has begun. It is too early to say whether the input works. */
  protected noteRetry(): void {
    this.problem = undefined;
    if (this.outage) this.outage.retriedAt = performance.now();
  }

  protected noteWorking(): void {
    this.problem = this.reported = this.outage = undefined;
  }

  protected giveUp(error: unknown): void {
    this.noteProblem(error);
    this.hasFailed = !this.isHalted;
  }
}
