import { counted } from '../../cli/units';
import type { DestinationConfig } from '../config/types';
import { msOf, showDuration } from '../config/values';
import { ownRecord } from '../plain';
import type { LogRecord, Notice, Report } from '../types';
import { Condition, MAX_DELAY_MS } from '../waiting';

/** How long a destination may go without progress before nobody waits for it. */
export const PATIENCE_MS = 10_000;

/** Records and notices alike. Each that was offered is in exactly one of the four counts. */
export interface DestinationHealth {
  readonly name: string;
  readonly kind: string;
  /** Why the last attempt failed, if it did. It holds no secret. */
  readonly problem: string | undefined;
  readonly queued: number;
  readonly delivered: number;
  readonly dropped: number;
  /** Given up on at the end, and left for the next run with `--state`. */
  readonly undelivered: number;
}

/** Somewhere that records and notices go. A batch is offered one by one, and then flushed. */
export abstract class Destination {
  /** It asks for no record's time or level. */
  isBare = false;
  protected problem: string | undefined;
  protected readonly counts = { delivered: 0, dropped: 0, undelivered: 0 };
  /** Notified whenever something has been added, has gone, or has been decided. */
  protected readonly changed = new Condition();
  protected isEnding = false;
  protected isAbandoned = false;
  private lastOffered: LogRecord | undefined;
  private sinceSummary = 0;
  private summaryTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    public config: DestinationConfig,
    protected readonly report: Report,
  ) {}

  /** It takes only alerts, and has to be told again and again which are firing. */
  get forgetsAlerts(): boolean {
    return false;
  }

  /** A record that passes several rules comes once for each, and goes out once. */
  offer(record: LogRecord): void {
    if (record === this.lastOffered) return;
    this.lastOffered = record;
    this.sinceSummary++;
    if (this.isAbandoned) this.counts.undelivered++;
    else this.addRecord(record);
  }

  notify(notice: Notice): void {
    if (this.isAbandoned) this.counts.undelivered++;
    else this.addNotice(notice);
  }

  /** Sets what was offered on its way. A promise holds the reading back. */
  flush(isBacklog: boolean): Promise<void> | undefined {
    this.lastOffered = undefined;
    return this.isAbandoned ? undefined : this.dispatch(isBacklog);
  }

  /** Gives a test of whether all that was offered until now is delivered or counted as dropped. */
  barrier(): () => boolean {
    const isPassed = this.mark();
    const isWhole = this.counts.undelivered === 0;
    return () => isWhole && isPassed();
  }

  health(): DestinationHealth {
    const { name, config, problem, queued, counts } = this;
    return { name, kind: config.kind, problem, queued, ...counts };
  }

  /** Takes a new config, or starts on the first. */
  configure(config: DestinationConfig): void {
    const { summary } = config;
    this.config = config;
    clearInterval(this.summaryTimer);
    if (summary === undefined) return;
    this.summaryTimer = setInterval(
      () => {
        this.addSummary(
          ownRecord(`${counted(this.sinceSummary, 'record')} in the last ${showDuration(summary)}`),
        );
        this.sinceSummary = 0;
        this.flush(false);
      },
      Math.min(msOf(summary), MAX_DELAY_MS),
    );
  }

  /** Delivers what is left, for as long as there is progress and until it is abandoned. */
  async drain(): Promise<void> {
    const startedAt = performance.now();
    clearInterval(this.summaryTimer);
    this.isEnding = true;
    this.changed.notifyAll();
    while (this.isBusy && !this.isAbandoned) {
      const left = PATIENCE_MS - Math.min(this.stalledMs, performance.now() - startedAt);
      if (left <= 0) break;
      await this.changed.wait(left);
    }
    this.abandon();
  }

  /** Stops all work. What waits, and what is offered later, is undelivered. */
  abandon(): void {
    if (this.isAbandoned) return;
    clearInterval(this.summaryTimer);
    this.counts.undelivered += this.queued;
    this.isAbandoned = true;
    this.release();
    this.changed.notifyAll();
  }

  protected get isBusy(): boolean {
    return this.queued > 0;
  }

  protected addSummary(record: LogRecord): void {
    this.addRecord(record);
  }

  protected abstract get queued(): number;
  /** How long it has been trying without progress. */
  protected abstract get stalledMs(): number;
  protected abstract addRecord(record: LogRecord): void;
  protected abstract addNotice(notice: Notice): void;
  protected abstract dispatch(isBacklog: boolean): Promise<void> | undefined;
  /** Like `barrier`. After `release` it holds only for what had gone by then. */
  protected abstract mark(): () => boolean;
  protected abstract release(): void;
}
