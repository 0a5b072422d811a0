import { jsonBytes } from '../plain';
import type { LogRecord, Notice } from '../types';
import { type Entry, Queue } from './queue';
import type { Payload, Pending } from './transport';

/**
 * All that one outbox has not delivered yet: the notices and the records that wait, each with room of their
 * own, and those of the message that is in flight.
 */
export class OutboxQueue {
  private readonly notices = new Queue<Notice>();
  private readonly records = new Queue<LogRecord>();
  private sentNotices: Entry<Notice>[] = [];
  private sentRecords: Entry<LogRecord>[] = [];
  private serial = 0;

  get length(): number {
    return this.notices.length + this.records.length + this.inFlight;
  }

  get inFlight(): number {
    return this.sentNotices.length + this.sentRecords.length;
  }

  get noticesInFlight(): Notice[] {
    return this.sentNotices.map(({ item }) => item);
  }

  get hasNotices(): boolean {
    return this.notices.length > 0;
  }

  get waitingRecords(): number {
    return this.records.length;
  }

  get isOverfull(): boolean {
    return this.notices.isOverfull || this.records.isOverfull;
  }

  addNotice(notice: Notice): void {
    this.notices.add({ item: notice, bytes: jsonBytes(notice), serial: this.serial++ });
  }

  addRecord(record: LogRecord): void {
    this.records.add({ item: record.keep(), bytes: record.size, serial: this.serial++ });
  }

  addRecordInFront(record: LogRecord): void {
    const serial = Math.min(this.records.oldestSerial, this.serial);
    this.records.putBack([{ item: record, bytes: record.size, serial }]);
  }

  /** The front of what waits, notices first. */
  first(maxItems: number, maxRecords = maxItems): Omit<Pending, 'dropped'> {
    const notices = this.notices.first(maxItems);
    return { notices, records: this.records.first(Math.min(maxRecords, maxItems - notices.length)) };
  }

  /** What is in flight, and then what waits. */
  all(): Omit<Pending, 'dropped'> {
    return {
      notices: [...this.noticesInFlight, ...this.notices.first(Infinity)],
      records: [...this.sentRecords.map(({ item }) => item), ...this.records.first(Infinity)],
    };
  }

  /** What the payload stands for is in flight, until `finishSending` or `putBack`. */
  startSending(payload: Payload): void {
    this.sentNotices = this.notices.take(payload.notices);
    this.sentRecords = this.records.take(payload.records);
  }

  /** Returns how many notices and records the message stood for. */
  finishSending(): number {
    const count = this.inFlight;
    [this.sentNotices, this.sentRecords] = [[], []];
    return count;
  }

  /** This may overfill the queue, until it is trimmed or a message has gone. */
  putBack(change = (notice: Notice) => notice): void {
    this.notices.putBack(this.sentNotices.map((entry) => ({ ...entry, item: change(entry.item) })));
    this.records.putBack(this.sentRecords);
    this.finishSending();
  }

  /** Drops the oldest until the rest fit, and returns how many. */
  trim(): number {
    return this.notices.trim() + this.records.trim();
  }

  /** Gives a test of whether all that has been added until now has left. */
  mark(): () => boolean {
    const { serial, notices, records } = this;
    return () =>
      Math.min(notices.oldestSerial, records.oldestSerial) >= serial &&
      [...this.sentNotices, ...this.sentRecords].every((entry) => entry.serial >= serial);
  }
}
