/** A command as an input. */
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PipeInput } from '../../follow';
import { reasonOf } from '../../system/errno';
import type { OneOrMore } from '../config/types';
import type { InputName } from '../rules/inputs';
import { runSubprocess } from '../subprocess';
import { backoffMs } from '../waiting';
import type { Context } from './context';
import { Piped } from './pipes';
import type { SourcePlan } from './plan';

/** After an attempt that lasted this long, the backoff starts anew. */
const STEADY_MS = 30_000;
/** The least and the most time for which a command has to run before an earlier failure counts as over. */
const [LEAST_PROOF_MS, MOST_PROOF_MS] = [10_000, 150_000];

/** In the merge, it holds a place until its stdout and stderr have joined. */
export class Command extends Piped {
  readonly isFile = false;
  private lastAttemptMs = 0;

  /** @param source What its records give as their source. */
  constructor(
    label: string,
    private readonly command: OneOrMore,
    plan: SourcePlan,
    context: Context,
    startedAt?: number,
    private readonly source = label,
  ) {
    super(label, plan, context, startedAt);
  }

  /** The command of a source. One that is a list and ends the run is known by its program's name. */
  static configured(plan: SourcePlan, context: Context): Command {
    const { command = '', restart } = plan.config;
    const source = restart === false && typeof command !== 'string' ? basename(command[0]) : plan.name;
    return new Command(plan.name, command, plan, context, undefined, source);
  }

  override get name(): InputName {
    return { ...super.name, source: this.source };
  }

  /** Its streams end by themselves once it is stopped, and all that it wrote is wanted. */
  override get isOverdue(): boolean {
    return this.isHalted;
  }

  /** It is started in place of a command that has failed, so it counts as a restart of that one. */
  succeed(old: Command): void {
    this.outage.succeed(old.outage);
    this.lastAttemptMs = old.lastAttemptMs;
  }

  /**
   * Runs it once, in a run that will try again, and reports its end.
   * @param next What happens next, for that report.
   */
  async attempt(next: string): Promise<void> {
    const startedAt = performance.now();
    // One that hangs for 30 s before each failure, as on a dead server, has to outlast that to count as working.
    const proofMs = Math.min(LEAST_PROOF_MS + 2 * this.lastAttemptMs, MOST_PROOF_MS);
    const proof = setTimeout(() => this.outage.end(), proofMs);
    const problem = await this.runOnce(true).then((status) => `it ended with status ${status}`, reasonOf);
    clearTimeout(proof);
    this.lastAttemptMs = performance.now() - startedAt;
    if (!this.stopping.signal.aborted) this.noteProblem(`${problem}; ${next}`, this.exitStatus !== 0);
  }

  protected async read(): Promise<number | undefined> {
    const { once } = this.context.settings;
    const { signal } = this.stopping;
    const { command, restart = true } = this.plan.config;
    if (!once) await this.context.caughtUp;
    if (signal.aborted) return undefined;
    if (!restart && command !== undefined) {
      const status = await this.runOnce(false, 'inherit');
      return signal.aborted ? undefined : status;
    }
    if (once) await this.runToEnd();
    else await withBackoff(signal, () => this.attempt('starting it again'));
    return undefined;
  }

  private async runToEnd(): Promise<void> {
    const problem = await this.runOnce(false).then(
      (status) =>
        status === 0 || this.stopping.signal.aborted ? undefined : `it ended with status ${status}`,
      (error: unknown) => error,
    );
    if (problem) this.giveUp(problem);
  }

  private async runOnce(restarts: boolean, stdin?: 'inherit'): Promise<number> {
    const { settings, merge, task, intake } = this.context;
    const { signal } = this.stopping;
    this.exitStatus = undefined;
    const status = await runSubprocess(this.command, {
      folder: this.plan.folder,
      stdin,
      signal,
      onStart: () => this.outage.noteRetry(),
      read: (bytes) => {
        const member = settings.once ? merge?.join(true) : undefined;
        this.leaveMerge();
        return this.drain(new PipeInput(bytes, task), member).finally(() => member?.leave());
      },
    });
    this.exitStatus = status;
    if (!signal.aborted) intake.exited({ ...this.name, status, restarts });
    return status;
  }
}

/** Repeats `attempt` until the abort. The pause after it doubles each time, unless it lasted for a while. */
export async function withBackoff(signal: AbortSignal, attempt: () => Promise<void>): Promise<void> {
  for (let failures = 1; !signal.aborted; failures++) {
    const startedAt = performance.now();
    await attempt();
    if (performance.now() - startedAt > STEADY_MS) failures = 1;
    await sleep(backoffMs(failures), undefined, { signal }).catch(() => {});
  }
}
