/**
 * The queue of one service, command or plugin, and the loop that empties it. It sends one message at a time,
 * and packs it anew for each attempt, so that what came in the meantime joins it and notices stay first.
 */
import type { DestinationConfig } from '../config/types';
import { msOf } from '../config/values';
import { jsonBytes } from '../plain';
import type { LogRecord, Notice, Report } from '../types';
import { Destination, PATIENCE_MS } from './destination';
import { DropReports } from './drop-reports';
import type { FirstDeliveries } from './first-deliveries';
import { restoreRecord, type SavedQueue, saveRecord } from './leftovers';
import type { Limiter } from './limiter';
import { type Entry, Queue } from './queue';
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

/** What one message stands for. */
interface Message {
  readonly notices: readonly Entry<Notice>[];
  readonly records: readonly Entry<LogRecord>[];
}

const NO_MESSAGE: Message = { notices: [], records: [] };

export class Outbox extends Destination {
  private readonly notices = new Queue<Notice>();
  private readonly records = new Queue<LogRecord>();
  private readonly retries = new Retries();
  private readonly drops: DropReports;
  private readonly stop = new AbortController();
  private serial = 0;
  private inFlight = NO_MESSAGE;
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
    this.bell.ring();
  }

  override drain(): Promise<void> {
    this.retries.hurry();
    return super.drain();
  }

  /** After `abandon`: all that is undelivered. Undefined if more was offered since, or it is too large. */
  saveQueue(): SavedQueue | undefined {
    const notices = [...this.inFlight.notices.map(({ item }) => item), ...this.notices.first(Infinity)];
    const records = [...this.inFlight.records.map(({ item }) => item), ...this.records.first(Infinity)];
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
    return this.isAbandoned ? 0 : this.notices.length + this.records.length + sizeOf(this.inFlight);
  }

  protected get stalledMs(): number {
    return this.stalledFrom === undefined ? 0 : performance.now() - this.stalledFrom;
  }

  protected addRecord(record: LogRecord): void {
    if (this.records.length === 0) this.batchStartedAt = performance.now();
    this.records.add({ item: record.keep(), bytes: record.size, serial: this.serial++ });
  }

  protected addNotice(notice: Notice): void {
    this.notices.add({ item: notice, bytes: jsonBytes(notice), serial: this.serial++ });
  }

  /** A summary goes to the front, where a chat message has room for it. */
  protected override addSummary(item: LogRecord): void {
    this.records.putBack([
      { item, bytes: item.size, serial: Math.min(this.records.oldestSerial, this.serial) },
    ]);
    this.batchStartedAt = Number.NEGATIVE_INFINITY;
  }

  protected dispatch(isBacklog: boolean): Promise<void> | undefined {
    if (this.queued === 0) return undefined;
    if (!this.isPumping) this.pump();
    else if (this.config.batchTimeout !== undefined || this.isOverfull) this.bell.ring();
    if (isBacklog && this.isOverfull) return this.waitForRoom();
    this.trim();
    return undefined;
  }

  protected mark(): () => boolean {
    const { serial, notices, records } = this;
    return () =>
      Math.min(notices.oldestSerial, records.oldestSerial) >= serial &&
      [...this.inFlight.notices, ...this.inFlight.records].every((entry) => entry.serial >= serial);
  }

  protected release(): void {
    this.stop.abort();
    this.drops.flush();
  }

  private get isOverfull(): boolean {
    return this.notices.isOverfull || this.records.isOverfull;
  }

  private async waitForRoom(): Promise<void> {
    this.blockedReaders++;
    while (this.isOverfull && !this.isAbandoned && this.stalledMs < PATIENCE_MS) {
      await this.bell.wait(PATIENCE_MS - this.stalledMs);
    }
    this.blockedReaders--;
    if (this.isOnce && this.isOverfull) this.abandon();
    this.trim();
  }

  private trim(): void {
    if (this.blockedReaders > 0 || this.isAbandoned || !this.isOverfull) return;
    const count = this.notices.trim() + this.records.trim();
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
      if (ownWait > 0) await this.bell.wait(ownWait);
      else if (limitWait > 0) await this.waitWithoutStalling(limitWait);
      else await this.attempt();
    }
    this.stalledFrom = undefined;
    this.isPumping = false;
  }

  private batchWaitMs(now: number): number {
    const { batchTimeout, batchSize = Number.POSITIVE_INFINITY } = this.config;
    const isReady =
      this.isEnding || this.isOverfull || this.notices.length > 0 || this.records.length >= batchSize;
    return batchTimeout === undefined || isReady ? 0 : this.batchStartedAt + msOf(batchTimeout) - now;
  }

  /** Under `--once`, waiting with a full queue would send just as many mails, and only take longer. */
  private intervalWaitMs(now: number): number {
    const { intervalMs = 0 } = this.route.transport;
    return this.isEnding || (this.isOnce && this.isOverfull) ? 0 : this.deliveredAt + intervalMs - now;
  }

  private async waitWithoutStalling(ms: number): Promise<void> {
    const stalled = this.stalledMs;
    this.stalledFrom = undefined;
    await this.bell.wait(ms);
    if (stalled > 0) this.stalledFrom = performance.now() - stalled;
  }

  private async attempt(): Promise<void> {
    const { transport, limiter, firstDeliveries } = this.route;
    const { maxItems } = this.retries;
    const dropped = this.unmentionedDrops;
    const notices = this.notices.first(maxItems);
    const records = this.records.first(
      Math.min(this.config.batchSize ?? Infinity, maxItems - notices.length),
    );
    const payload = transport.pack({ notices, records, dropped });
    const message = {
      notices: this.notices.take(payload.notices),
      records: this.records.take(payload.records),
    };
    this.inFlight = message;
    this.sentAt = performance.now();
    this.stalledFrom ??= this.sentAt;
    const answered = limiter.spend();
    const outcome = await transport.send(payload, this.stop.signal);
    answered();
    if (this.isAbandoned) return;
    this.inFlight = NO_MESSAGE;
    if (outcome.verdict === 'delivered') {
      firstDeliveries?.add(message.notices.map(({ item }) => item));
      this.onDelivered(message, dropped);
    } else if (this.retries.shouldRetry(outcome, [this.config.retry ?? []].flat()))
      this.postpone(message, outcome);
    else if (outcome.verdict !== 'too large' || !this.shrink(message)) this.drop(message, outcome);
    this.bell.ring();
  }

  private onDelivered(message: Message, mentionedDrops: number): void {
    this.counts.delivered += sizeOf(message);
    this.unmentionedDrops -= mentionedDrops;
    this.deliveredAt = performance.now();
    if (this.problem !== undefined) this.report(this.name, 'it takes messages again');
    this.problem = undefined;
    this.retries.nextMessage();
    this.onProgress();
  }

  private postpone(message: Message, { problem, afterMs = 0 }: Failure): void {
    if (this.problem === undefined) this.report(this.name, `${problem}; trying again`);
    this.problem = problem;
    this.putBack(message);
    const isRateLimit = afterMs > 0 && afterMs <= EXCUSED_MS && this.retries.isFirstFailure;
    if (isRateLimit) this.route.limiter.pause(afterMs);
    // The limiter's wait does not count as a stall, and so the outbox's own must not stand in for it.
    this.retries.backOff(isRateLimit ? SPACING_MS : afterMs);
  }

  /** Halves the next message, or takes the samples out of a single notice. False if it cannot get smaller. */
  private shrink(message: Message): boolean {
    const [notice] = message.notices;
    if (sizeOf(message) > 1) {
      this.putBack(message);
      this.retries.split(sizeOf(message));
    } else if (notice?.item.records.length > 0) {
      this.notices.putBack([{ ...notice, item: { ...notice.item, records: [] } }]);
    } else return false;
    this.onProgress();
    return true;
  }

  private drop(message: Message, { verdict, problem }: Failure): void {
    this.problem = problem;
    this.countDrops(sizeOf(message));
    this.drops.refused(sizeOf(message), problem);
    this.retries.nextMessage();
    // Discord bans an address that keeps calling a URL which denies it.
    if (verdict === 'denied') this.retries.backOff();
    else this.onProgress();
  }

  /** This may overfill the queue, until the next batch trims it or a message has gone. */
  private putBack({ notices, records }: Message): void {
    this.notices.putBack(notices);
    this.records.putBack(records);
  }

  private onProgress(): void {
    this.retries.reset();
    this.stalledFrom = undefined;
  }
}

function sizeOf({ notices, records }: Message): number {
  return notices.length + records.length;
}
