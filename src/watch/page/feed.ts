/**
 * The stretch of the log that the page has, and the records that wait while it is paused. Pages from the files
 * extend it at both ends, and live records at the bottom. Whatever is left out in between has a gap in its place.
 */
import type { Found, Page, PageSide, Row } from './protocol';

const MAX_ITEMS = 5000;
const MAX_CHARACTERS = 8 << 20;

export type RowItem = { readonly key: number; readonly kind: 'row'; readonly row: Row };
export type GapItem = {
  readonly key: number;
  readonly kind: 'gap';
  readonly skipped: number;
  readonly lost: number;
};
export type Item = RowItem | GapItem | { readonly key: number; readonly kind: 'restart' };

/**
 * What lies beyond one end of the items. `more` can be asked for. After `cut`, the server does not know where
 * this end is, so the log has to be opened again round the row at that end. `gone` is
 * when that has failed.
 */
export type Beyond = 'nothing' | 'more' | 'loading' | 'cut' | 'gone';

export class RowFeed {
  items: readonly Item[] = [];
  readonly beyond: Record<PageSide, Beyond> = { earlier: 'nothing', later: 'nothing' };
  /** A pause that the user has asked for outlasts a new search. One that scrolling began ends at the bottom. */
  pause: 'asked' | 'reading' | 'scrolled' | undefined;
  /** How many records have come during the pause. */
  waitingCount = 0;
  /** How many records of pipes and commands the server no longer holds. */
  evicted = 0;
  private waiting: readonly Item[] = [];
  private lastKey = 0;
  /** The keys of the rows before `reset`, by place. A row that comes again stays put, and stays open. */
  private formerKeys = new Map<string, number>();

  get rows(): RowItem[] {
    return this.items.filter((item) => item.kind === 'row');
  }

  reset(): void {
    this.formerKeys = new Map(this.rows.map(({ row, key }) => [row.place, key]));
    this.items = this.waiting = [];
    this.waitingCount = this.evicted = 0;
    this.beyond.earlier = this.beyond.later = 'loading';
  }

  addPage({ earlier, later, hasEarlier, hasLater, isPartial, evicted }: Page): void {
    const { beyond } = this;
    const itemOf = (row: Row): Item => {
      const key = this.formerKeys.get(row.place) ?? ++this.lastKey;
      this.formerKeys.delete(row.place);
      return { kind: 'row', key, row };
    };
    const takes = (side: PageSide): boolean => beyond[side] === 'loading';
    const above = takes('earlier') ? earlier.map(itemOf) : [];
    const below = takes('later') ? later.map(itemOf) : [];
    const next = (hasMore: boolean): Beyond => (!hasMore ? 'nothing' : isPartial ? 'loading' : 'more');
    if (takes('earlier')) beyond.earlier = next(hasEarlier);
    if (takes('later')) beyond.later = next(hasLater);
    this.evicted = evicted;
    if (above.length + below.length > 0)
      this.keep([...above, ...this.items, ...below], above.length > 0 ? 'earlier' : 'later');
  }

  append({ records, skipped, lost }: Found): void {
    const items = records.map((row): Item => ({ kind: 'row', key: ++this.lastKey, row }));
    if (skipped + lost > 0) items.unshift({ kind: 'gap', key: ++this.lastKey, skipped, lost });
    if (this.pause) this.waitingCount += records.length + skipped;
    this.push(items);
  }

  markRestart(): void {
    this.push([{ kind: 'restart', key: ++this.lastKey }]);
  }

  /** The server has forgotten where the ends are. */
  cut(): void {
    for (const side of ['earlier', 'later'] as const)
      if (this.beyond[side] === 'more' || this.beyond[side] === 'loading') this.beyond[side] = 'cut';
  }

  /** Call it only when nothing lies beyond the bottom. */
  resume(): void {
    this.pause = undefined;
    this.push(this.waiting);
    this.waiting = [];
    this.waitingCount = 0;
  }

  private push(items: readonly Item[]): void {
    if (items.length === 0) return;
    if (this.pause) this.waiting = this.withOldestInGap(this.waiting.concat(items));
    else this.keep(this.items.concat(items), 'later');
  }

  /** Keeps as many of the items as fit, at that side. */
  private keep(items: Item[], side: PageSide): void {
    const count = countThatFit(side === 'later' ? items.toReversed() : items);
    this.items = side === 'later' ? items.slice(-count) : items.slice(0, count);
    if (count === items.length) return;
    this.beyond[side === 'later' ? 'earlier' : 'later'] = 'cut';
    // Live records cannot be added below a cut.
    if (side === 'earlier') this.pause ??= 'scrolled';
  }

  private withOldestInGap(items: Item[]): Item[] {
    const start = items.length - countThatFit(items.toReversed());
    if (start <= 1) return items;
    const gap = { kind: 'gap' as const, key: ++this.lastKey, skipped: 0, lost: 0 };
    const restarts: Item[] = [];
    for (const item of items.slice(0, start)) {
      if (item.kind === 'restart') restarts[0] = item;
      else gap.skipped += item.kind === 'gap' ? item.skipped : 1;
      if (item.kind === 'gap') gap.lost += item.lost;
    }
    return [...restarts, gap, ...items.slice(start)];
  }
}

function countThatFit(items: readonly Item[]): number {
  let count = 0;
  for (
    let characters = 0;
    count < Math.min(items.length, MAX_ITEMS) && characters < MAX_CHARACTERS;
    count++
  ) {
    const item = items[count];
    if (item.kind === 'row') characters += item.row.text.length;
  }
  return count;
}
