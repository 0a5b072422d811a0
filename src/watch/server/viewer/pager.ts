/** Sends a viewer what came before its subscription, a page at a time on either side of where its log opens. */
import type { LogOpening, PageSide, Row } from '../../page/protocol';
import { type HitMerge, PORTION_BYTES, rowsOf, sizeOf } from '../search/merge';
import type { LogSearch } from '../search/search';
import type { Channel } from './channel';

const PAGE_RECORDS = 300;
/** What a slow search has found is sent this often. */
const PARTIAL_MS = 80;
/** A slow search ends its page once it has found this many. So does the first page, which someone is waiting for. */
const SCREENFUL = 100;

export class Pager {
  private readonly evicted: number;
  private isBusy = false;

  /** @param merges A side that has none is at the end of the log. */
  constructor(
    private readonly channel: Channel,
    readonly search: LogSearch,
    private readonly merges: Partial<Record<PageSide, HitMerge>>,
  ) {
    this.evicted = search.snapshot.countEvicted();
  }

  /** Undefined if the record to open at is not there. */
  static async open(
    channel: Channel,
    search: LogSearch,
    opening: Exclude<LogOpening, 'continue'>,
  ): Promise<Pager | undefined> {
    if (opening === 'end') return new Pager(channel, search, { earlier: search.merge('up') });
    if (opening === 'start') return new Pager(channel, search, { later: search.merge('down') });
    const id = channel.searcher.ids.decode(opening.link);
    const positions = id && (await search.run(() => search.positionsOf(id)));
    const merges = { later: search.merge('down', positions), earlier: search.merge('up', positions) };
    return positions && new Pager(channel, search, merges);
  }

  /** @param onBegun Is called once the first frame has left. */
  sendFirst(onBegun: () => void): Promise<void> {
    const sides = Object.keys(this.merges) as PageSide[];
    return this.send(sides, sides.length > 1 ? PAGE_RECORDS : SCREENFUL, onBegun);
  }

  /** A viewer asks for one page at a time. */
  askFor(side: PageSide): void {
    if (this.isBusy) return;
    this.isBusy = true;
    this.channel.start(() => this.send([side], PAGE_RECORDS));
  }

  private async send(sides: readonly PageSide[], count: number, onBegun?: () => void): Promise<void> {
    const { search, channel, merges, evicted } = this;
    const left = new Map(sides.map((side) => [side, { count, bytes: PORTION_BYTES }]));
    for (let isFirst = true; left.size > 0; isFirst = false) {
      const rows: Record<PageSide, Row[]> = { earlier: [], later: [] };
      await search.run(async () => {
        for (const [side, limits] of left) {
          const merge = merges[side];
          // The viewer takes the first later row for the one that its log opens at, so it waits for that.
          const isAwaited = isFirst && side === 'later' && sides.length > 1;
          const hits = isAwaited ? ((await merge?.take({ count: 1 })) ?? []) : [];
          const deadline = performance.now() + PARTIAL_MS;
          hits.push(...((await merge?.take({ ...limits, deadline })) ?? []));
          rows[side] = await rowsOf(hits);
          limits.count -= hits.length;
          limits.bytes -= hits.reduce((sum, hit) => sum + sizeOf(hit), 0);
          if (!merge || merge.isDone || limits.count <= count - SCREENFUL || limits.bytes <= 0)
            left.delete(side);
        }
      });
      const isPartial = left.size > 0;
      if (isPartial && !isFirst && rows.earlier.length + rows.later.length === 0) continue;
      const [hasEarlier, hasLater] = [merges.earlier, merges.later].map((merge) => merge?.isDone === false);
      const from = search.snapshot.held.to;
      const { serial } = channel;
      // The viewer may ask again as soon as it has this frame.
      this.isBusy &&= isPartial;
      await channel.send({ type: 'page', serial, from, ...rows, hasEarlier, hasLater, isPartial, evicted });
      if (isFirst) onBegun?.();
    }
  }
}
