/**
 * The queue of one service, command or plugin, and the loop that empties it. It sends one message at a time,
 * and packs it anew for each attempt, so that what came in the meantime joins it and notices stay first.
 */
import type { DestinationConfig } from '../config/types';
import { msOf } from '../config/values';
import type { LogRecord, Notice, Report } from '../types';
import { Destination, PATIENCE_MS } from './destination';
import { DropReports } from './drop-reports';
import type { FirstDeliveries } from './first-deliveries';
import { restoreRecord, type SavedQueue, saveRecord } from './leftovers';
import type { Limiter } from './limiter';
import { OutboxQueue } from './outbox-queue';
import { Retries } from './retries';
import type { Failure, Transport } from './transport';

/** The first `Retry-After`, up to this long, is the service's rate limit and not a stall. */
const EXCUSED_MS = 60_000;
/** A steady stream would otherwise cost both ends a request for every write to the log. */
const SPACING_MS = 5;
/** A state has to stay small enough to be opened. */
const MAX_LEFT_BYTES = 20 << 20;

/** Where an outbox sends to. A reload can replace it. */
export interface Route {
  readonly transport: Transport;
  readonly limiter: Limiter;
  /** Only a service that forgets alerts has these. */
  readonly firstDeliveries?: FirstDeliveries;
}

export class Outbox extends Destination {
  private readonly queue = new OutboxQueue();
  private readonly retries = new Retries();
  private readonly drops: DropReports;
  private readonly stop = new AbortController();
  private isPumping = false;
  /** How many readers of a backlog wait for room. While any does, nothing is dropped. */
  private blockedReaders = 0;
  private unmentionedDrops = 0;
  private batchStartedAt = 0;
  private sentAt = Number.NEGATIVE_INFINITY;
  private deliveredAt: number;
  /** When it began to try without progress, moved on by each wait for its rate limit. */
  private stalledFrom: number | undefined;

  constructor(
    name: string,
    config: DestinationConfig,
    report: Report,
    public route: Route,
    private readonly isOnce: boolean,
  ) {
    super(name, config, report);
    this.drops = new DropReports(name, report);
    // A short run from cron then sends one mail, at its end, instead of one at each end.
    this.deliveredAt = isOnce ? performance.now() : Number.NEGATIVE_INFINITY;
  }

  override get forgetsAlerts(): boolean {
    return this.route.firstDeliveries !== undefined;
  }

  /** What waits goes to the new address, which is how a wrong address is mended. */
  reroute(route: Route): void {
    this.route = route;
    this.retries.reset();
    this.changed.notifyAll();
  }

  override drain(): Promise<void> {
    this.retries.hurry();
    return super.drain();
  }

  /** After `abandon`: all that is undelivered. Undefined if more was offered since, or it is too large. */
  saveQueue(): SavedQueue | undefined {
    const { notices, records } = this.queue.all();
    const bytes = records.reduce((sum, { size }) => sum + size, 0);
    const isAll = notices.length + records.length === this.counts.undelivered && bytes <= MAX_LEFT_BYTES;
    return isAll ? { notices, records: records.map(saveRecord) } : undefined;
  }

  restoreQueue({ notices, records }: SavedQueue): void {
    for (const notice of notices) this.addNotice(notice);
    for (const record of records) this.addRecord(restoreRecord(record));
    this.flush(true);
  }

  protected get queued(): number {
    return this.isAbandoned ? 0 : this.queue.length;
  }

  protected get stalledMs(): number {
    return this.stalledFrom === undefined ? 0 : performance.now() - this.stalledFrom;
  }

  protected addRecord(record: LogRecord): void {
    if (this.queue.waitingRecords === 0) this.batchStartedAt = performance.now();
    this.queue.addRecord(record);
  }

  protected addNotice(notice: Notice): void {
    this.queue.addNotice(notice);
  }

  /** A summary goes to the front, where a chat message has room for it. */
  protected override addSummary(record: LogRecord): void {
    this.queue.addRecordInFront(record);
    this.batchStartedAt = Number.NEGATIVE_INFINITY;
  }

  protected dispatch(isBacklog: boolean): Promise<void> | undefined {
    if (this.queued === 0) return undefined;
    if (!this.isPumping) this.pump();
    else if (this.config.batchTimeout !== undefined || this.queue.isOverfull) this.changed.notifyAll();
    if (isBacklog && this.queue.isOverfull) return this.waitForRoom();
    this.trim();
    return undefined;
  }

  protected mark(): () => boolean {
    return this.queue.mark();
  }

  protected release(): void {
    this.stop.abort();
    this.drops.flush();
  }

  private async waitForRoom(): Promise<void> {
    this.blockedReaders++;
    while (this.queue.isOverfull && !this.isAbandoned && this.stalledMs < PATIENCE_MS) {
      await this.changed.wait(PATIENCE_MS - this.stalledMs);
    }
    this.blockedReaders--;
    if (this.isOnce && this.queue.isOverfull) this.abandon();
    this.trim();
  }

  private trim(): void {
    if (this.blockedReaders > 0 || this.isAbandoned || !this.queue.isOverfull) return;
    const count = this.queue.trim();
    this.countDrops(count);
    if (count > 0) this.drops.overflowed(count);
  }

  private countDrops(count: number): void {
    this.counts.dropped += count;
    this.unmentionedDrops += count;
  }

  private async pump(): Promise<void> {
    this.isPumping = true;
    while (this.queued > 0) {
      const now = performance.now();
      const ownWait = Math.max(this.retries.waitMs, this.sentAt + SPACING_MS - now, this.batchWaitMs(now));
      const limitWait = Math.max(this.route.limiter.waitMs(), this.intervalWaitMs(now));
      if (ownWait > 0) await this.changed.wait(ownWait);
      else if (limitWait > 0) await this.waitWithoutStalling(limitWait);
      else await this.attempt();
    }
    this.stalledFrom = undefined;
    this.isPumping = false;
  }

  private batchWaitMs(now: number): number {
    const { batchTimeout, batchSize = Number.POSITIVE_INFINITY } = this.config;
    const isReady =
      this.isEnding ||
      this.queue.isOverfull ||
      this.queue.hasNotices ||
      this.queue.waitingRecords >= batchSize;
    return batchTimeout === undefined || isReady ? 0 : this.batchStartedAt + msOf(batchTimeout) - now;
  }

  /** Under `--once`, waiting with a full queue would send just as many mails, and only take longer. */
  private intervalWaitMs(now: number): number {
    const { intervalMs = 0 } = this.route.transport;
    return this.isEnding || (this.isOnce && this.queue.isOverfull) ? 0 : this.deliveredAt + intervalMs - now;
  }

  private async waitWithoutStalling(ms: number): Promise<void> {
    const stalled = this.stalledMs;
    this.stalledFrom = undefined;
    await this.changed.wait(ms);
    if (stalled > 0) this.stalledFrom = performance.now() - stalled;
  }

  private async attempt(): Promise<void> {
    const { queue, retries, config, unmentionedDrops: dropped } = this;
    const { transport, limiter, firstDeliveries } = this.route;
    const payload = transport.pack({ ...queue.first(retries.maxItems, config.batchSize), dropped });
    queue.startSending(payload);
    this.sentAt = performance.now();
    this.stalledFrom ??= this.sentAt;
    const answered = limiter.spend();
    const outcome = await transport.send(payload, this.stop.signal);
    answered();
    if (this.isAbandoned) return;
    if (outcome.verdict === 'delivered') {
      firstDeliveries?.add(queue.noticesInFlight);
      this.onDelivered(dropped);
    } else if (retries.shouldRetry(outcome, [config.retry ?? []].flat())) this.postpone(outcome);
    else if (outcome.verdict !== 'too large' || !this.shrink()) this.drop(outcome);
    this.changed.notifyAll();
  }

  private onDelivered(mentionedDrops: number): void {
    this.counts.delivered += this.queue.finishSending();
    this.unmentionedDrops -= mentionedDrops;
    this.deliveredAt = performance.now();
    if (this.problem !== undefined) this.report(this.name, 'it takes messages again');
    this.problem = undefined;
    this.retries.nextMessage();
    this.onProgress();
  }

  private postpone({ problem, afterMs = 0 }: Failure): void {
    if (this.problem === undefined) this.report(this.name, `${problem}; trying again`);
    this.problem = problem;
    this.queue.putBack();
    // A rate limit is waited out in the limiter, where it holds for the whole URL and is no stall.
    const isRateLimit = afterMs > 0 && afterMs <= EXCUSED_MS && this.retries.isFirstFailure;
    if (isRateLimit) this.route.limiter.pause(afterMs);
    this.retries.backOff(isRateLimit ? SPACING_MS : afterMs);
  }

  /** Halves the next message, or takes the samples out of a single notice. False if it cannot get smaller. */
  private shrink(): boolean {
    const { queue } = this;
    if (queue.inFlight > 1) {
      this.retries.split(queue.inFlight);
      queue.putBack();
    } else if (queue.noticesInFlight[0]?.records.length > 0) {
      queue.putBack((notice) => ({ ...notice, records: [] }));
    } else return false;
    this.onProgress();
    return true;
  }

  private drop({ verdict, problem }: Failure): void {
    const count = this.queue.finishSending();
    this.problem = problem;
    this.countDrops(count);
    this.drops.refused(count, problem);
    this.retries.nextMessage();
    // Discord bans an address that keeps calling a URL which denies it.
    if (verdict === 'denied') this.retries.backOff();
    else this.onProgress();
  }

  private onProgress(): void {
    this.retries.reset();
    this.stalledFrom = undefined;
  }
}
