import { AllorError } from '../../errors';
import { reasonOf } from '../../system/errno';
import type { Report } from '../types';

interface Failing {
  /** The subject that began to fail. Its successors keep that name, so that they raise one alert. */
  readonly source: string;
  readonly problem: string;
  readonly since: number;
  retriedAt?: number;
}

/** What is wrong with one file, folder or command, and since when. */
export class Outage {
  /** Why it cannot be read at this moment. */
  problem: string | undefined;
  private reported: string | undefined;
  private failing: Failing | undefined;

  constructor(
    readonly subject: string,
    private readonly report: Report,
  ) {}

  /** It lasts through retries. While a retry may yet succeed, it gets no older. */
  get failure(): { source: string; problem: string; sinceMs: number } | undefined {
    if (!this.failing) return undefined;
    const { source, problem, since, retriedAt = performance.now() } = this.failing;
    return { source, problem, sinceMs: retriedAt - since };
  }

  /**
   * A problem that stays the same is reported once, until the subject has worked again.
   * @param isFailure False for a command that ended well, as one does that is meant to be run again and again.
   */
  note(error: unknown, isFailure = true): void {
    const isOwn = error instanceof AllorError && error.subject === this.subject;
    const problem = isOwn ? error.problem : reasonOf(error);
    if (problem !== this.reported) this.report(this.subject, problem);
    this.problem = this.reported = problem;
    const { source = this.subject, since = performance.now() } = this.failing ?? {};
    this.failing = isFailure ? { source, problem, since } : undefined;
  }

  /** The subject replaces one that was failing, and counts as failing until it has worked. */
  succeed({ failing }: Outage): void {
    this.failing = failing && { ...failing };
  }

  /** A new attempt has begun. It is too early to say whether it works. */
  noteRetry(): void {
    this.problem = undefined;
    if (this.failing) this.failing.retriedAt = performance.now();
  }

  end(): void {
    this.problem = this.reported = this.failing = undefined;
  }
}
