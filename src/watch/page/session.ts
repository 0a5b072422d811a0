/** The state of one viewer. The parts read it, call its methods, and are drawn again after each change. */
import { readRecordLink, readView, tokenIn, writeAddress } from './address';
import { save } from './browser';
import { Client } from './client';
import { CountsState } from './counts';
import { RowFeed, type RowItem } from './feed';
import { Loader } from './loader';
import type { Frame, LogOpening, Row, View } from './protocol';
import { withoutTerm, withTerm } from './terms';
import { TopValuesState } from './top-values';

const TYPING_MS = 80;
const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
const NO_FILTER: View = {
  search: '',
  hiddenLevels: [],
  hiddenSources: [],
  source: undefined,
  period: undefined,
};
const GONE = 'That record is no longer there. Its file was rotated or trimmed, or the server has let it go.';

export class Session {
  readonly feed = new RowFeed();
  readonly client = new Client({
    connected: () => this.reconnect(),
    restarted: () => {
      this.feed.markRestart();
      this.floor = this.loader.cursor = 0;
    },
    heard: (frame) => this.hear(frame),
    changed: () => this.onChange(),
  });
  readonly loader = new Loader(this.feed, this.client, {
    subscribe: () => this.subscribe(),
    opened: (opening, row) => this.arrive(opening, row),
    missed: (keepsRows) => {
      if (!keepsRows) this.startOver();
      this.notice = GONE;
    },
  });
  readonly counts = new CountsState();
  readonly top = new TopValuesState(this.client);
  view = readView();
  /** Set while the log shows one record among the lines of its source, in place of the view. */
  context: { readonly link: string; readonly source?: string } | undefined;
  /** The row that was last opened, or reached with the keys. */
  selected: RowItem | undefined;
  /** What the log has to scroll to. It is a new object for each time. */
  destination: { readonly to: RowItem | 'start' | 'end' } | undefined;
  /** Why the filter cannot be used. */
  problem: string | undefined;
  /** What the user has to be told once. */
  notice: string | undefined;
  /** Clearing hides the records before this one. */
  floor = 0;
  onChange = (): void => {};
  /** The row in the middle of a log that has been scrolled away from its end. The log sets this function. */
  rowInSight = (): RowItem | undefined => undefined;
  private lastSerial = 0;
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

  /** @param isTyping More changes are likely to follow at once. */
  filter(change: View, isTyping = false): void {
    const before = this.view;
    this.view = { ...before, ...change };
    if (!before.search && change.search) this.selected = undefined;
    const kept = isWidening(before, change) ? (this.selected ?? this.rowInSight()) : undefined;
    this.context = undefined;
    this.counts.expire();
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
    if (!this.loader.reaches(end === 'start' ? 'earlier' : 'later')) {
      this.open(end);
      return;
    }
    if (end === 'start') this.feed.pause ??= 'scrolled';
    else this.feed.resume();
    this.selected = undefined;
    this.destination = { to: end };
    this.onChange();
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
    this.floor = hides ? this.loader.cursor : 0;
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
    this.counts.expire();
    if (link) this.floor = 0;
    this.open(link ? { link, isContext: true } : this.view.period ? 'start' : 'end');
  }

  private open(opening: LogOpening, isTyping = false): void {
    const apply = (): void => {
      writeAddress(this.view, this.context?.link);
      this.subscribe();
    };
    this.loader.prepare(opening);
    this.notice = undefined;
    clearTimeout(this.typing);
    if (isTyping) this.typing = setTimeout(apply, TYPING_MS);
    else apply();
    this.onChange();
  }

  private reconnect(): void {
    this.counts.serial = 0;
    this.top.forget();
    this.subscribe();
  }

  /** Asks for the rows, and for whichever of the counts are out of date. */
  private subscribe(): void {
    const { counts, loader, client, floor } = this;
    const serial = ++this.lastSerial;
    const count = counts.serial === 0 ? { ...this.view, zone: ZONE } : undefined;
    counts.serial ||= serial;
    client.subscribe({ ...loader.nextRequest(serial), view: this.viewOfRows, count, floor, run: client.run });
    this.updateTop();
  }

  private updateTop(): void {
    this.top.update({ ...this.view, zone: ZONE }, this.floor, ++this.lastSerial);
  }

  private hear(frame: Extract<Frame, { serial: number }>): void {
    const { loader, counts, top } = this;
    if (frame.type === 'problem') {
      if ([loader, counts, top].some(({ serial }) => serial === frame.serial)) this.problem = frame.problem;
    } else if (frame.type === 'top') {
      if (frame.serial === top.serial) top.values = frame;
    } else if (frame.type === 'counts') {
      if (frame.serial !== counts.serial || !counts.take(frame)) return;
      counts.serial = 0;
      this.subscribe();
    } else if (frame.serial === loader.serial) loader.hear(frame);
  }

  private arrive(opening: LogOpening, row: RowItem | undefined): void {
    this.problem = undefined;
    this.destination = { to: row ?? (opening === 'start' ? opening : 'end') };
    // A selection outlasts changes to a search, since deleting it letter by letter is a way of leaving it.
    if (row || !this.view.search) this.selected = row;
    if (row && this.context) this.context = { ...this.context, source: row.row.source };
  }

  private startOver(): void {
    this.context = this.selected = undefined;
    this.open('end');
  }
}

/** Whether a change only takes filters away. */
function isWidening(before: View, change: View): boolean {
  const isOff = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);
  const keys = Object.keys(change) as (keyof View)[];
  return keys.every((key) => isOff(change[key])) && keys.some((key) => !isOff(before[key]));
}
