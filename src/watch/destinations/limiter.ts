import type { DestinationConfig } from '../config/types';

/** At most so many messages in any span of that length. */
export type Quota = readonly [messages: number, ms: number];

/** A token bucket: so many messages a second, after a burst. */
export interface Pace {
  readonly rate: number;
  readonly burst: number;
}

/** What a service allows. */
export interface Limits {
  readonly quotas?: readonly Quota[];
  /** Spreads a long quota, so that a burst of records cannot make a notice wait for most of it. */
  readonly pace?: Pace;
}

/** One of the destinations that share a limiter. */
export type LimiterUser = Limits & Pick<DestinationConfig, 'rate' | 'burst'>;

/** Says when the next message may go to one URL. */
export class Limiter {
  private quotas: readonly Quota[] = [];
  private pace: Pace | undefined;
  private sent: { at: number }[] = [];
  /** When the bucket will be full again. */
  private fullAt = 0;
  private pausedUntil = 0;

  /** Every quota holds. The lowest `rate` and `burst` that any destination sets replace the service's pace. */
  configure(users: readonly LimiterUser[]): this {
    const lowest = (values: (number | undefined)[]): number | undefined =>
      values.filter((value) => value !== undefined).sort((a, b) => a - b)[0];
    const ownRate = lowest(users.map(({ rate }) => rate));
    const pace = ownRate ? { rate: ownRate, burst: 1 } : users.find((user) => user.pace)?.pace;
    this.quotas = users.flatMap(({ quotas = [] }) => quotas);
    this.pace = pace && { rate: pace.rate, burst: lowest(users.map(({ burst }) => burst)) ?? pace.burst };
    // What an earlier, slower pace has booked must not delay the new one.
    const fillMs = this.pace ? (this.pace.burst * 1000) / this.pace.rate : 0;
    this.fullAt = Math.min(this.fullAt, performance.now() + fillMs);
    return this;
  }

  waitMs(): number {
    const { sent, pace } = this;
    const now = performance.now();
    const byQuota = this.quotas.map(([messages, ms]) => Math.min(sent.at(-messages)?.at ?? -ms, now) + ms);
    const byPace = pace ? this.fullAt - ((pace.burst - 1) * 1000) / pace.rate : 0;
    return Math.max(...byQuota, byPace, this.pausedUntil) - now;
  }

  /**
   * Counts a message that goes now. The result is to be called at the answer: the service counts from some
   * moment in between, so only the later one is safe.
   */
  spend(): () => void {
    const message = { at: Number.POSITIVE_INFINITY };
    this.sent = [...this.sent, message].slice(-Math.max(1, ...this.quotas.map(([messages]) => messages)));
    if (this.pace) this.fullAt = Math.max(this.fullAt, performance.now()) + 1000 / this.pace.rate;
    return () => {
      message.at = performance.now();
    };
  }

  /** The service has said that its quota is used up. */
  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, performance.now() + ms);
  }
}
