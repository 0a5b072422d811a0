import type { FilePosition } from '../record';
import type { InputName, WatchedInput } from '../rules/inputs';
import type { Context } from './context';
import type { MergeMember } from './merge';
import { Outage } from './outage';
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
  readonly outage: Outage;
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

  /**
   * @param label What its records give as their source.
   * @param modifiedAt Only for an input that was found, and is not named in the config.
   */
  constructor(
    readonly label: string,
    public plan: SourcePlan,
    protected readonly context: Context,
    private readonly modifiedAt?: number,
  ) {
    this.outage = new Outage(label, context.intake.report);
  }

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

  /** Its own, and those of its parts. */
  get outages(): Outage[] {
    return [this.outage];
  }

  /** Set for a regular file that can be searched under its name. */
  get onDisk(): { readonly read?: FilePosition } | undefined {
    return undefined;
  }

  /** What follows the last line end, in each of its streams. */
  get unsentLines(): Buffer[] {
    return [];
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

  protected noteProblem(error: unknown, isFailure = true): void {
    if (!this.isHalted) this.outage.note(error, isFailure);
  }

  protected giveUp(error: unknown): void {
    this.noteProblem(error);
    this.hasFailed = !this.isHalted;
  }
}
