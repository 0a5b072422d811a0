/**
 * Draws only the lines that are in sight. It keeps to the last one unless the feed is paused, and fetches more
 * as either end comes near.
 */
import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import { useCallback, useLayoutEffect, useReducer, useRef, useState } from 'preact/hooks';
import type { LogLine } from '../layout';
import type { Session } from '../session';

const ROW_HEIGHT = 24;
/** Room for the line that says what lies beyond an end. */
const EDGE_HEIGHT = 28;
/** More records are fetched once an end is this near, in pixels. */
const NEAR = 600;
const MAX_SIZES = 20_000;

type List = Virtualizer<HTMLElement, HTMLElement>;

export function useScrolling(
  session: Session,
  lines: readonly LogLine[],
  scroller: { readonly current: HTMLElement | null },
): [List, () => void] {
  const { feed, destination } = session;
  const [, redraw] = useReducer<number, void>((drawn) => drawn + 1, 0);
  const lastTop = useRef(0);
  const options = {
    count: lines.length,
    getItemKey: useCallback((index: number) => lines[index].key, [lines]),
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
    paddingStart: EDGE_HEIGHT,
    // Room for the button that resumes.
    paddingEnd: feed.pause && feed.pause !== 'scrolled' ? 56 : 8,
    anchorTo: feed.pause ? ('end' as const) : ('start' as const),
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
    onChange: () => redraw(),
  };
  const [list] = useState((): List => new Virtualizer<HTMLElement, HTMLElement>(options));
  list.setOptions(options);
  // Drawing the end at once spares drawing the old place first, only to leave it.
  if (!feed.pause) list.scrollOffset = Math.max(0, list.getTotalSize() - (list.scrollRect?.height ?? 0));

  session.rowInSight = () => {
    const middle = list.getVirtualItemForOffset(
      (list.scrollOffset ?? 0) + (list.scrollRect?.height ?? 0) / 2,
    );
    const line = lines[middle?.index ?? -1];
    return feed.pause && line?.kind === 'row' ? line : undefined;
  };
  const fetchNearEnds = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current as HTMLElement;
    if (scrollTop < NEAR) session.loader.extend('earlier');
    if (scrollHeight - scrollTop - clientHeight < NEAR) session.loader.extend('later');
  };
  useLayoutEffect(() => list._didMount(), []);
  useLayoutEffect(() => {
    list._willUpdate();
    const element = scroller.current as HTMLElement;
    if (!feed.pause) element.scrollTop = element.scrollHeight;
    if (!feed.pause) lastTop.current = element.scrollTop;
    // It never forgets the size of an item, and a log has no end.
    if (list.itemSizeCache.size < MAX_SIZES + lines.length) return;
    const keys = new Set<unknown>(lines.map(({ key }) => key));
    for (const key of list.itemSizeCache.keys()) if (!keys.has(key)) list.itemSizeCache.delete(key);
  });
  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const { to } = destination ?? {};
    if (!to || !feed.pause) return;
    if (typeof to === 'string') list.scrollToOffset(to === 'start' ? 0 : element.scrollHeight);
    else list.scrollToIndex(lines.indexOf(to), { align: 'center' });
    lastTop.current = element.scrollTop;
    // The row that had the focus may be gone, and the keys have to go on working.
    if (document.activeElement === document.body) element.focus();
  }, [destination]);
  useLayoutEffect(() => {
    const frame = feed.pause || feed.beyond.earlier === 'more' ? requestAnimationFrame(fetchNearEnds) : 0;
    return () => cancelAnimationFrame(frame);
  }, [lines, feed.beyond.earlier, feed.beyond.later]);

  const onScroll = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current as HTMLElement;
    const isAtBottom = scrollHeight - scrollTop - clientHeight < 2;
    const moved = scrollTop - lastTop.current;
    lastTop.current = scrollTop;
    if (moved < 0 && !isAtBottom && !feed.pause) session.pause('scrolled');
    else if (moved > 0 && isAtBottom && feed.pause === 'scrolled' && feed.beyond.later === 'nothing')
      session.resume();
    if (feed.pause) fetchNearEnds();
  };
  return [list, onScroll];
}
