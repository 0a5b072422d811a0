import { backoffMs } from '../waiting';
import { MAX_ITEMS } from './queue';
import type { Failure } from './transport';

/** Decides what follows a failed message: how long to wait, and how much to put in the next message. */
export class Retries {
  /** The most notices and records that the next message may stand for. It is lowered by HTTP 413. */
  maxItems = MAX_ITEMS;
  private failures = 0;
  /** The retries of the current message that count towards a `maxRetries`. */
  private limitedRetries = 0;
  private nextAt = 0;
  /** The wait is the service's `Retry-After`, and not our own backoff. */
  private isRequested = false;

  get waitMs(): number {
    return this.nextAt - performance.now();
  }

  get isFirstFailure(): boolean {
    return this.failures === 0;
  }

  /** @param listed The statuses in the destination's `retry`. */
  shouldRetry({ verdict, status, maxRetries }: Failure, listed: readonly number[]): boolean {
    if (status !== undefined && listed.includes(status)) return true;
    return verdict === 'retry' && (maxRetries === undefined || ++this.limitedRetries <= maxRetries);
  }

  /** Waits as long as the service has asked, or else twice as long as after the last failure. */
  backOff(requestedMs = 0): void {
    this.failures++;
    this.nextAt = performance.now() + (requestedMs || backoffMs(this.failures));
    this.isRequested = requestedMs > 0;
  }

  /** A message of `count` items was too large. */
  split(count: number): void {
    this.maxItems = Math.ceil(count / 2);
  }

  /** The message has been delivered or dropped. Messages grow again slowly, to find the receiver's limit. */
  nextMessage(): void {
    this.limitedRetries = 0;
    this.maxItems = Math.min(Math.ceil(this.maxItems * 1.25), MAX_ITEMS);
  }

  /** The service has answered for good, so the next message need not wait. */
  reset(): void {
    this.failures = 0;
    this.nextAt = 0;
    this.isRequested = false;
  }

  /** At the end of a run, a long backoff would use up the time that is left. */
  hurry(): void {
    if (!this.isRequested) this.nextAt = Math.min(this.nextAt, performance.now() + backoffMs(1));
    this.failures = Math.min(this.failures, 1);
  }
}
