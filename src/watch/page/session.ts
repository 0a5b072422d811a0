/** The state of one viewer. The parts read it, call its methods, and are drawn again after each change. */
import { readRecordLink, readView, tokenIn, writeAddress } from './address';
import { save } from './browser';
import { Client } from './client';
import { Feed, type RowItem } from './feed';
import type { Counts, Frame, Opening, Row, Side, View } from './protocol';
import { withoutTerm, withTerm } from './terms';
import { TopValuesState } from './top-values';

const TYPING_MS = 120;
/** Counts that a flood has left short are taken again, but no more often than this. */
const RECOUNT_MS = 3000;
const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
const NO_FILTER: View = {
  search: '',
  hiddenLevels: [],
  hiddenSources: [],
  source: undefined,
  period: undefined,
};
const GONE = 'That record is no longer there. Its file was rotated or trimmed, or the server has let it go.';

/** A subscription that has not been answered yet. */
interface Pending {
  readonly open: Opening;
  /** The log is opened again only to extend it, so what is on the screen has to stay where it is. */
  readonly isSeamless?: boolean;
  /** The end that it is to extend. */
  readonly side?: Side;
}

export class Session {
  readonly feed = new Feed();
  readonly client = new Client({
    connected: () => this.reconnect(),
    restarted: () => {
      this.feed.markRestart();
      this.floor = this.cursor = 0;
    },
    heard: (frame) => this.hear(frame),
    changed: () => this.onChange(),
  });
  view = readView();
  /** Set while the log shows one record among the lines of its source, in place of the view. */
  context: { readonly link: string; readonly source?: string } | undefined;
  /** The row that was last opened, or reached with the keys. */
  selected: RowItem | undefined;
  /** What the log has to scroll to. It is a new object for each time. */
  destination: { readonly to: RowItem | 'start' | 'end' } | undefined;
  counts: Counts | undefined;
  readonly top = new TopValuesState(this.client);
  unfinished: readonly Row[] = [];
  /** Why the filter cannot be used. */
  problem: string | undefined;
  /** What the user has to be told once. */
  notice: string | undefined;
  /** Clearing hides the records before this one. */
  floor = 0;
  onChange = (): void => {};
  /** The row in the middle of a log that has been scrolled away from its end. The log sets this function. */
  rowInSight = (): RowItem | undefined => undefined;
  private pending: Pending | undefined = { open: 'end' };
  private lastSerial = 0;
  /** The serials of the requests whose answers are wanted. The counts have none while a new view waits. */
  private readonly serials = { rows: 0, counts: 0 };
  private countedAt = 0;
  /** The first record that has not been answered for. */
  private cursor = 0;
  private typing: number | undefined;

  constructor() {
    const token = tokenIn(location.hash);
    this.followAddress();
    this.client.unlock(token);
    addEventListener('hashchange', () => {
      const given = tokenIn(location.hash);
      if (!given || readRecordLink()) this.followAddress();
      else writeAddress(this.view, this.context?.link);
      if (given) this.client.unlock(given);
    });
  }

  /** The rows are still those from before the last change. */
  get isStale(): boolean {
    return this.pending !== undefined && !this.pending.isSeamless;
  }

  /** Undefined while the counts are still those of the view before. */
  get freshCounts(): Counts | undefined {
    return this.countedAt > 0 ? this.counts : undefined;
  }

  /** @param isTyping More changes are likely to follow at once. */
  filter(change: View, isTyping = false): void {
    const before = this.view;
    this.view = { ...before, ...change };
    if (!before.search && change.search) this.selected = undefined;
    const kept = isWidening(before, change) ? (this.selected ?? this.rowInSight()) : undefined;
    this.context = undefined;
    this.serials.counts = this.countedAt = 0;
    this.open(kept ? { link: kept.row.link } : this.view.period ? 'start' : 'end', isTyping);
  }

  unfilter(): void {
    this.filter(NO_FILTER);
  }

  /** Adds a term to the search. */
  narrow(term: string): void {
    this.filter({ search: withTerm(this.view.search ?? '', term) });
  }

  /** Filters by one of the top values in place of the last, or if it is the last takes that away. */
  pickValue(test: string): void {
    const { top } = this;
    const search = withoutTerm(this.view.search ?? '', top.picked);
    top.picked = top.picked === test ? undefined : test;
    this.filter({ search: top.picked ? withTerm(search, test) : search });
  }

  showContext({ link, source }: Row): void {
    this.context = { link, source };
    this.open({ link, isContext: true });
  }

  /** Goes back to the view, at the record whose context was shown. */
  leaveContext(): void {
    const { link } = this.context ?? {};
    this.context = undefined;
    if (link) this.open({ link });
  }

  goTo(end: 'start' | 'end'): void {
    const isThere = this.feed.beyond[end === 'start' ? 'earlier' : 'later'] === 'nothing' && !this.pending;
    if (!isThere) {
      this.open(end);
      return;
    }
    if (end === 'start') this.feed.pause ??= 'scrolled';
    else this.feed.resume();
    this.selected = undefined;
    this.destination = { to: end };
    this.onChange();
  }

  /** Fetches the records beyond one end of the feed, if there are any. */
  extend(side: Side): void {
    const { beyond, rows } = this.feed;
    if (this.pending || beyond.earlier === 'loading' || beyond.later === 'loading') return;
    const edge = rows.at(side === 'earlier' ? 0 : -1);
    if (beyond[side] === 'cut' && edge) this.reopenAt(edge, side);
    if (beyond[side] !== 'more') return;
    beyond[side] = 'loading';
    this.client.send({ more: side });
    this.onChange();
  }

  /** Fetches the records round a row afresh, which also fills a gap beside it. */
  reopenAt({ row }: RowItem, side?: Side): void {
    this.pending = { open: { link: row.link }, isSeamless: true, side };
    this.subscribe();
  }

  select(item: RowItem): void {
    this.selected = item;
    this.pause('reading');
  }

  pause(cause: 'asked' | 'reading' | 'scrolled'): void {
    if (this.feed.pause !== 'asked' && (cause !== 'scrolled' || !this.feed.pause)) this.feed.pause = cause;
    this.onChange();
  }

  resume(): void {
    this.feed.pause &&= 'scrolled';
    this.goTo('end');
  }

  /** Hides what has come so far, or with false brings it back. */
  clear(hides = true): void {
    this.floor = hides ? this.cursor : 0;
    this.selected = undefined;
    this.filter({});
  }

  /** Counts the values of a field, or with undefined stops that. */
  countValues(field: string | undefined): void {
    Object.assign(this.top, { field, picked: undefined });
    this.updateTop();
    this.onChange();
  }

  async download(): Promise<void> {
    try {
      const body = { view: this.viewOfRows, whole: true, floor: this.floor };
      save(await (await this.client.ask('POST', 'text', body)).blob());
    } catch (error) {
      this.tell(`The download failed: ${(error as Error).message}`);
    }
  }

  tell(notice: string | undefined): void {
    this.notice = notice;
    this.onChange();
  }

  private get viewOfRows(): View {
    return this.context ? { source: this.context.source } : { ...this.view, zone: ZONE };
  }

  private followAddress(): void {
    const link = readRecordLink();
    this.view = readView();
    this.context = link === undefined ? undefined : { link };
    this.serials.counts = this.countedAt = 0;
    if (link) this.floor = 0;
    this.open(link ? { link, isContext: true } : this.view.period ? 'start' : 'end');
  }

  private open(open: Opening, isTyping = false): void {
    const apply = (): void => {
      writeAddress(this.view, this.context?.link);
      this.subscribe();
    };
    this.pending = { open };
    this.notice = undefined;
    this.serials.rows = 0;
    clearTimeout(this.typing);
    if (isTyping) this.typing = setTimeout(apply, TYPING_MS);
    else apply();
    this.onChange();
  }

  private reconnect(): void {
    this.feed.cut();
    this.serials.counts = 0;
    this.top.forget();
    this.subscribe();
  }

  /** Asks for the rows, and for whichever of the counts are out of date. */
  private subscribe(): void {
    const { serials, pending, floor } = this;
    const serial = ++this.lastSerial;
    const count = serials.counts === 0 ? { ...this.view, zone: ZONE } : undefined;
    serials.rows = serial;
    serials.counts ||= serial;
    const place = pending ? { open: pending.open } : { open: 'continue' as const, from: this.cursor };
    this.client.subscribe({ ...place, view: this.viewOfRows, serial, count, floor, run: this.client.run });
    this.updateTop();
  }

  private updateTop(): void {
    this.top.update({ ...this.view, zone: ZONE }, this.floor, ++this.lastSerial);
  }

  private hear(frame: Extract<Frame, { serial: number }>): void {
    const { serials, feed, top } = this;
    if (frame.type === 'counts' && frame.serial === serials.counts) this.takeCounts(frame);
    if (frame.type === 'top' && frame.serial === top.serial) top.values = frame;
    if (frame.type === 'problem' && [serials.rows, serials.counts, top.serial].includes(frame.serial))
      this.problem = frame.problem;
    if (frame.serial !== serials.rows) return;
    if (frame.type === 'page') this.takePage(frame);
    else if (frame.type === 'unfinished') this.unfinished = frame.records;
    else if (frame.type === 'gone') this.takeGone();
    else if (frame.type === 'changed') {
      const side = feed.beyond.earlier === 'loading' ? 'earlier' : 'later';
      feed.cut();
      if (feed.rows.length > 0 && !this.pending) this.extend(side);
      else this.open(this.pending?.open ?? 'end');
    } else if (frame.type === 'batch') {
      feed.append(frame);
      this.cursor = frame.to;
    }
  }

  private takeCounts(counts: Counts): void {
    this.counts = counts;
    this.countedAt ||= Date.now();
    if (!counts.isShort || counts.progress || Date.now() - this.countedAt < RECOUNT_MS) return;
    this.countedAt = Date.now();
    this.serials.counts = 0;
    this.feed.cut();
    this.subscribe();
  }

  private takePage(frame: Extract<Frame, { type: 'page' }>): void {
    const { feed, pending } = this;
    if (pending) feed.reset();
    feed.addPage(frame);
    if (!pending) return;
    const { open, isSeamless } = pending;
    this.pending = this.problem = undefined;
    this.cursor = frame.from;
    this.unfinished = [];
    if (feed.pause !== 'asked' && !isSeamless) feed.pause = open === 'end' ? undefined : 'reading';
    if (isSeamless) feed.pause ??= 'scrolled';
    else if (typeof open === 'string') {
      this.destination = { to: open === 'start' ? open : 'end' };
      if (!this.view.search) this.selected = undefined;
    } else {
      this.selected = feed.rows[frame.earlier.length] ?? feed.rows.at(-1);
      this.destination = { to: this.selected ?? 'end' };
      if (this.context) this.context = { ...this.context, source: this.selected?.row.source };
    }
  }

  /** The record that the log was to open at is gone. */
  private takeGone(): void {
    const { isSeamless, side } = this.pending ?? {};
    if (isSeamless) {
      // The rows that the page has may be all that is left of them, so they stay.
      this.feed.cut();
      if (side) this.feed.beyond[side] = 'gone';
      else this.notice = GONE;
      this.pending = undefined;
      this.subscribe();
      return;
    }
    this.context = this.selected = undefined;
    this.open('end');
    this.notice = GONE;
  }
}

/** Whether a change only takes filters away. */
function isWidening(before: View, change: View): boolean {
  const isOff = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);
  const keys = Object.keys(change) as (keyof View)[];
  return keys.every((key) => isOff(change[key])) && keys.some((key) => !isOff(before[key]));
}
