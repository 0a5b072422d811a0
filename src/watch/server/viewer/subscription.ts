/** Answers one subscription of a viewer: its pages, its live records, and the counts that it asks for. */
import { isDeepStrictEqual } from 'node:util';
import type { LogOpening, PageSide, RecordRange, View } from '../../page/protocol';
import type { ColumnTest } from '../held/store';
import { floorOf, type Message, openingOf, recordRangeOf, viewOf } from '../messages';
import { queryOfView } from '../search/query';
import { LogSearch } from '../search/search';
import type { Channel } from './channel';
import { Counter } from './counter';
import { sendLive } from './live';
import { Pager } from './pager';

const MAX_FILLS = 16;

const isNoHistory: ColumnTest = ({ areHistory }, index) => !areHistory[index];

export class ViewerSubscription {
  /** Undefined until it has been checked. */
  view: View | undefined;
  private readonly fills: RecordRange[] = [];
  private pager: Pager | undefined;

  /** @param counts Set if the message asks for counts. They outlast the rows. */
  constructor(
    private readonly message: Message,
    private readonly rows: Channel,
    counts: Channel | undefined,
  ) {
    if (counts && message.open === 'end' && isDeepStrictEqual(message.view, message.count)) {
      counts.start(() => this.sendRowsAndCounts(counts));
      return;
    }
    rows.start(() => this.sendRows());
    counts?.start(async () => (await this.counterFor(counts)).run());
  }

  fill(range: RecordRange): void {
    if (this.fills.length < MAX_FILLS) this.fills.push(range);
  }

  more(side: PageSide): void {
    this.pager?.askFor(side);
  }

  private get isOfOtherRun(): boolean {
    const { run } = this.message;
    return run !== undefined && run !== this.rows.searcher.monitor.run;
  }

  /** The numbers of another run mean nothing in this one. */
  private get floor(): number {
    return this.isOfOtherRun ? 0 : floorOf(this.message);
  }

  private async sendRows(): Promise<void> {
    const { message, rows: channel, fills, isOfOtherRun } = this;
    const { searcher, signal, serial } = channel;
    const opening = openingOf(message.open);
    const context = await this.contextOf(opening);
    this.view = context ?? viewOf(message.view);
    const query = queryOfView(this.view);
    if (opening === undefined || opening === 'continue') {
      const { from } = recordRangeOf(isOfOtherRun ? {} : message, searcher.monitor.store.end);
      const includes = isOfOtherRun ? isNoHistory : undefined;
      return sendLive(channel, { query, from, includes, fills, withUnfinished: opening !== undefined });
    }
    const snapshot = await searcher.snapshot(query, signal, context ? 0 : this.floor);
    const pager = await Pager.open(channel, new LogSearch(searcher, snapshot, query, signal), opening);
    await (pager ? this.sendPages(pager) : channel.send({ type: 'gone', serial }));
  }

  /** The search for the first page is the beginning of the count, so that no part of a file is searched twice. */
  private async sendRowsAndCounts(counts: Channel): Promise<void> {
    const { rows } = this;
    const counter = await this.counterFor(counts);
    const search = new LogSearch(rows.searcher, counter.snapshot, counter.query, rows.signal);
    const merge = search.merge('up');
    merge.onStep = (log, hits) => counter.addStep(log, hits);
    const paged = rows.start(() => this.sendPages(new Pager(rows, search, { earlier: merge })));
    const rest = paged.then(() => {
      merge.onStep = undefined;
      return merge.rest;
    });
    await counter.run(rest);
  }

  /** Resolves once the first page has been sent. */
  private async sendPages(pager: Pager): Promise<void> {
    const { rows: channel, fills } = this;
    const { query, snapshot } = pager.search;
    const setup = { query, snapshot, from: snapshot.held.to, fills, withUnfinished: true };
    await pager.sendFirst(() => channel.start(() => sendLive(channel, setup)));
    this.pager = pager;
  }

  private async counterFor(channel: Channel): Promise<Counter> {
    const view = viewOf(this.message.count);
    const query = queryOfView(view);
    const snapshot = await channel.searcher.snapshot(query, channel.signal, this.floor);
    return new Counter(channel, snapshot, query, view.period);
  }

  /** The view of a context. A link that leads nowhere gives one that has no records. */
  private async contextOf(opening: LogOpening | undefined): Promise<View | undefined> {
    if (typeof opening !== 'object' || !opening.isContext) return undefined;
    const { searcher } = this.rows;
    const id = searcher.ids.decode(opening.link);
    return { source: (id && (await searcher.sourceOf(id))) ?? '' };
  }
}
