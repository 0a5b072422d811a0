/** stdout and files. They lose nothing: a slow or failing one holds the reading back. */
import { reasonOf } from '../../system/errno';
import type { DestinationConfig } from '../config/types';
import type { Format } from '../formats/format';
import { noticeText } from '../formats/notice';
import type { LogRecord, Notice, Report } from '../types';
import { backoffMs, MAX_DELAY_MS } from '../waiting';
import { Destination, PATIENCE_MS } from './destination';
import type { Chunk, Sink } from './sinks';

export class Writer extends Destination {
  private records: LogRecord[] = [];
  private readonly chunks: (Chunk & { readonly count: number })[] = [];
  private added = 0;
  private isWriting = false;
  private failingSince: number | undefined;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    name: string,
    config: DestinationConfig,
    report: Report,
    private readonly format: Format,
    private readonly sink: Sink,
    private readonly isOnce: boolean,
  ) {
    super(name, config, report);
    this.isBare = format.isBare ?? false;
    if (format.everyMs)
      this.timer = setInterval(() => this.endPeriod(false), Math.min(format.everyMs, MAX_DELAY_MS));
  }

  override async drain(): Promise<void> {
    clearInterval(this.timer);
    this.endPeriod(true);
    // A table without rows still has its header.
    if (this.config.kind === 'stdout' && this.added === 0) this.push('', 0, this.format.header);
    this.flush(false);
    await super.drain();
  }

  protected override get isBusy(): boolean {
    return this.isWriting;
  }

  protected get queued(): number {
    return this.isAbandoned ? 0 : this.added - this.counts.delivered;
  }

  /** A reader that takes its time, such as a pager, is not a failure. */
  protected get stalledMs(): number {
    return this.failingSince === undefined ? 0 : performance.now() - this.failingSince;
  }

  protected addRecord(record: LogRecord): void {
    this.records.push(record);
  }

  protected addNotice(notice: Notice): void {
    const { notice: textOf = noticeText } = this.format;
    if (textOf) this.push(textOf(notice), 1);
  }

  protected dispatch(): Promise<void> | undefined {
    const { records } = this;
    if (records.length > 0) this.pushRecords(records);
    this.records = [];
    if (!this.isWriting) this.pump();
    return this.isWriting ? this.idle() : undefined;
  }

  protected mark(): () => boolean {
    const { added } = this;
    return () => this.counts.delivered >= added;
  }

  protected release(): void {
    clearInterval(this.timer);
    this.sink.close();
  }

  private endPeriod(isLast: boolean): void {
    if (!this.format.period) return;
    this.push(this.format.period(isLast), 0);
    this.flush(false);
  }

  private pushRecords(records: readonly LogRecord[]): void {
    const { format } = this;
    if (this.config.rollBytes === undefined) {
      this.push(format.records(records), records.length, format.header);
      return;
    }
    const parts = records.map((record) => bytesOf(format.records([record])));
    const recordEnds: number[] = [];
    for (const { length } of parts) recordEnds.push((recordEnds.at(-1) ?? 0) + length);
    this.push(Buffer.concat(parts), records.length, format.header, recordEnds);
  }

  private push(output: Buffer | string, count: number, header?: string, recordEnds?: number[]): void {
    this.added += count;
    this.chunks.push({ bytes: bytesOf(output), count, header, recordEnds });
  }

  private async idle(): Promise<void> {
    while (this.isWriting && !this.isAbandoned) await this.changed.wait();
  }

  private async pump(): Promise<void> {
    const { chunks, sink } = this;
    this.isWriting = true;
    for (let failures = 0; chunks.length > 0 && !this.isAbandoned; ) {
      const [chunk] = chunks;
      try {
        const writing = sink.write(chunk);
        const written = typeof writing === 'number' ? writing : await writing;
        if (this.isAbandoned) break;
        if (written === chunk.bytes.length) this.counts.delivered += chunks.splice(0, 1)[0].count;
        else chunks[0] = { ...chunk, ...restOf(chunk, written) };
        [failures, this.failingSince, this.problem] = [0, undefined, undefined];
      } catch (error) {
        this.problem = reasonOf(error);
        this.failingSince ??= performance.now();
        if (failures === 0) this.report(sink.name, `cannot write: ${this.problem}; trying again`);
        if (this.isOnce && this.stalledMs >= PATIENCE_MS) this.abandon();
        else await this.changed.wait(Math.min(backoffMs(++failures), PATIENCE_MS / 4));
      }
    }
    this.isWriting = false;
    this.changed.notifyAll();
  }
}

function bytesOf(output: Buffer | string): Buffer {
  return typeof output === 'string' ? Buffer.from(output) : output;
}

function restOf({ bytes, recordEnds }: Chunk, written: number): Chunk {
  return { bytes: bytes.subarray(written), recordEnds: recordEnds?.map((end) => end - written) };
}
