/** Fills the feed: it opens the log at some place, extends it at its ends, and adds the live records. */
import type { Client } from './client';
import type { RowFeed, RowItem } from './feed';
import type { Frame, LogOpening, PageSide, Row, Subscription } from './protocol';

export interface LoaderHost {
  /** Sends a subscription, with the loader's `nextRequest`. */
  subscribe(): void;
  /** The first rows are in the feed. @param row The one that the log has opened round, if it has. */
  opened(opening: LogOpening, row: RowItem | undefined): void;
  /** The record to open at is gone. @param keepsRows The log goes on with the rows that it has. */
  missed(keepsRows: boolean): void;
}

/** A subscription that has not been answered yet. */
interface Pending {
  readonly opening: LogOpening;
  /** The log is opened again only to extend it, so what is on the screen has to stay where it is. */
  readonly isSeamless?: boolean;
  /** The end that it is to extend. */
  readonly side?: PageSide;
}

export class Loader {
  unfinished: readonly Row[] = [];
  /** Of the subscription whose rows are wanted. */
  serial = 0;
  /** The number of the first live record that has not been answered for. */
  cursor = 0;
  private pending: Pending | undefined;

  constructor(
    private readonly feed: RowFeed,
    private readonly client: Client,
    private readonly host: LoaderHost,
  ) {}

  /** The rows are still those from before the last change. */
  get isStale(): boolean {
    return this.pending !== undefined && !this.pending.isSeamless;
  }

  /** Whether the feed has the log's very end on that side. */
  reaches(side: PageSide): boolean {
    return !this.pending && this.feed.beyond[side] === 'nothing';
  }

  /** The next subscription opens the log there. Answers to the last one are no longer wanted. */
  prepare(opening: LogOpening): void {
    this.pending = { opening };
    this.serial = 0;
  }

  nextRequest(serial: number): Pick<Subscription, 'open' | 'from' | 'serial'> {
    const { feed } = this;
    this.serial = serial;
    // A search that was broken off before it had filled the screen begins again.
    if (feed.beyond.earlier === 'loading' && (!feed.pause || feed.rows.length === 0))
      this.pending ??= { opening: 'end' };
    if (this.pending) return { serial, open: this.pending.opening };
    feed.cut();
    return { serial, open: 'continue', from: this.cursor };
  }

  /** Fetches the records beyond one end of the feed, if there are any. */
  extend(side: PageSide): void {
    const { beyond } = this.feed;
    if (this.pending || beyond.earlier === 'loading' || beyond.later === 'loading') return;
    const edge = beyond[side] === 'cut' && this.feed.rows.at(side === 'earlier' ? 0 : -1);
    if (edge) this.reopenAt(edge, side);
    if (beyond[side] !== 'more') return;
    beyond[side] = 'loading';
    this.client.send({ more: side });
  }

  /** Fetches the records round a row afresh, which also fills a gap beside it. */
  reopenAt({ row }: RowItem, side?: PageSide): void {
    this.pending = { opening: { link: row.link }, isSeamless: true, side };
    this.host.subscribe();
  }

  hear(frame: Frame): void {
    if (frame.type === 'page') this.takePage(frame);
    else if (frame.type === 'unfinished') this.unfinished = frame.records;
    else if (frame.type === 'gone') this.takeGone();
    else if (frame.type === 'changed') this.takeChange();
    else if (frame.type === 'batch') {
      this.feed.append(frame);
      this.cursor = frame.to;
    }
  }

  private takePage(frame: Extract<Frame, { type: 'page' }>): void {
    const { feed, pending } = this;
    if (pending) feed.reset();
    feed.addPage(frame);
    if (!pending) return;
    const { opening, isSeamless } = pending;
    this.pending = undefined;
    this.cursor = frame.from;
    this.unfinished = [];
    if (isSeamless) feed.pause ??= 'scrolled';
    else {
      if (feed.pause !== 'asked') feed.pause = opening === 'end' ? undefined : 'reading';
      const row =
        typeof opening === 'string' ? undefined : (feed.rows[frame.earlier.length] ?? feed.rows.at(-1));
      this.host.opened(opening, row);
    }
  }

  /** A file was rotated or trimmed under the page that was being fetched. */
  private takeChange(): void {
    const { feed } = this;
    const side = feed.beyond.earlier === 'loading' ? 'earlier' : 'later';
    feed.cut();
    if (!this.pending && feed.rows.length > 0) this.extend(side);
    else {
      this.pending ??= { opening: 'end' };
      this.host.subscribe();
    }
  }

  private takeGone(): void {
    const { isSeamless = false, side } = this.pending ?? {};
    this.pending = undefined;
    if (side) this.feed.beyond[side] = 'gone';
    else this.host.missed(isSeamless);
    // The rows that the page has may be all that is left of them, so they stay.
    if (isSeamless) this.host.subscribe();
  }
}
