import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { isFiltering } from '../address';
import type { RowItem } from '../feed';
import { type LogLine, linesOf, timeAbove } from '../layout';
import type { Exit } from '../protocol';
import type { Session } from '../session';
import { count, isSameDay, isSameYear } from '../words';
import { Banners } from './banners';
import { Icon } from './controls';
import { Empty } from './empty';
import { RecordEntry } from './entry';
import { useLogKeys } from './keys';
import { DayMark, Edge, ExitMark, GapMark, RestartMark } from './marks';
import { useScrolling } from './scrolling';

const MAX_SOURCE_WIDTH = 20;

interface Props {
  session: Session;
  wraps: boolean;
  sources: readonly string[];
  nameOf(source: string): string;
}

export function LogView({ session, wraps, sources, nameOf }: Props): VNode {
  const { feed, client, context } = session;
  const unfinished = session.loader.unfinished;
  const { items, beyond } = feed;
  const exits = exitsToMark(session);
  const lines = useMemo(
    () =>
      linesOf(items, exits, beyond.later === 'nothing' && feed.waitingCount === 0 ? unfinished : undefined),
    [items, exits.length, exits.at(-1)?.time, beyond.later, feed.waitingCount === 0, unfinished],
  );
  const scroller = useRef<HTMLElement>(null);
  const [list, onScroll] = useScrolling(session, lines, scroller);
  const onKeyDown = useLogKeys(session, lines, scroller);
  const [opened, flip] = useOpened(session, lines, scroller);
  const now = client.state === 'connected' && client.status ? client.status.now : Date.now();
  const hasSources = sources.length > 1 && !context && session.view.source === undefined;
  const widths = sources.map((source) => nameOf(source).length);
  const style = {
    height: `${list.getTotalSize()}px`,
    '--source-width': hasSources ? `${Math.min(Math.max(5, ...widths), MAX_SOURCE_WIDTH) + 2}ch` : '0px',
  };

  const draw = (line: LogLine, index: number): VNode => {
    if (line.kind === 'restart') return <RestartMark session={session} />;
    if (line.kind === 'exit') return <ExitMark exit={line.exit} />;
    if (line.kind === 'gap') {
      const below = lines.slice(index).find((each) => each.kind === 'row');
      return <GapMark session={session} gap={line} below={below} />;
    }
    const { row } = line;
    const entry = { session, row, now, source: hasSources ? nameOf(row.source) : undefined };
    if (line.kind === 'unfinished') return <RecordEntry {...entry} />;
    const above = timeAbove(lines, index) ?? (index === 0 && beyond.earlier === 'nothing' ? now : row.time);
    return (
      <>
        {row.time !== null && !isSameDay(above ?? now, row.time) && <DayMark time={row.time} />}
        <RecordEntry
          {...entry}
          isOpen={opened.includes(line.key)}
          isSelected={session.selected?.key === line.key}
          onFlip={() => flip(line)}
        />
      </>
    );
  };
  const inSight = list.getVirtualItems();
  const columns = useMemo(() => columnClassesOf(lines, now), [lines]);
  const isEmpty = lines.every(({ kind }) => kind === 'exit');
  const classes = ['log', wraps && 'wraps', ...columns];
  return (
    <div class="log-frame">
      <Banners session={session} nameOf={nameOf} />
      <section
        id="log"
        aria-label="Log"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls has to be reachable by keyboard
        tabIndex={0}
        class={classes.filter(Boolean).join(' ')}
        aria-busy={session.loader.isStale && !session.problem}
        ref={scroller}
        onScroll={onScroll}
        onKeyDown={onKeyDown}
      >
        <div class="sheet" style={style} hidden={isEmpty}>
          {!isEmpty && <Edge session={session} side="earlier" />}
          <div style={{ transform: `translateY(${inSight[0]?.start ?? 0}px)` }}>
            {(isEmpty ? [] : inSight).map(({ index }) => (
              <div key={lines[index].key} data-index={index} ref={list.measureElement}>
                {draw(lines[index], index)}
              </div>
            ))}
          </div>
          {!isEmpty && <Edge session={session} side="later" />}
        </div>
        {isEmpty && lines.slice(-1).map(draw)}
        {isEmpty && <Empty session={session} />}
      </section>
      {feed.pause && (
        <button type="button" class="waiting" onClick={() => session.resume()}>
          <Icon name="down" />
          {feed.waitingCount > 0 ? `${count(feed.waitingCount)} waiting` : 'Paused'}
          <b>Resume</b>
        </button>
      )}
    </div>
  );
}

/** The keys of the rows that are open, and a way to open or close one. */
function useOpened(
  session: Session,
  lines: readonly LogLine[],
  scroller: { readonly current: HTMLElement | null },
): [readonly number[], (item: RowItem) => void] {
  const [opened, setOpened] = useState<readonly number[]>([]);
  const countBefore = useRef(0);
  useEffect(() => {
    const index = lines.findIndex(({ key }) => key === opened.at(-1));
    // A record that opens at the foot would do so out of sight. The next frame has its size.
    const reveal = (): void =>
      scroller.current?.querySelector(`[data-index="${index}"]`)?.scrollIntoView({ block: 'nearest' });
    if (opened.length > countBefore.current) requestAnimationFrame(reveal);
    countBefore.current = opened.length;
  }, [opened]);
  // An open record would hide the lines round it, which are what the user has gone somewhere else to see.
  useLayoutEffect(() => setOpened([]), [session.destination]);
  const flip = (item: RowItem): void => {
    const wasOpen = opened.includes(item.key);
    if (!wasOpen) session.select(item);
    setOpened(wasOpen ? opened.filter((key) => key !== item.key) : [...opened, item.key]);
  };
  return [opened, flip];
}

/** A search shows only that a command has ended for good, and not each of its restarts. */
function exitsToMark({ client, context, view, floor }: Session): Exit[] {
  const only = context ? context.source : view.source;
  const isSearch = !context && isFiltering(view);
  return (client.status?.exits ?? []).filter(
    ({ source, restarts, before }) =>
      source === (only ?? source) && !(isSearch && restarts) && before >= floor,
  );
}

/** Classes that size the columns. One that no row has anything in takes no room. */
function columnClassesOf(lines: readonly LogLine[], now: number): (string | false)[] {
  const rows = lines.flatMap((line) => (line.kind === 'row' ? line.row : []));
  const first = rows.find(({ time }) => time !== null)?.time ?? undefined;
  return [
    first === undefined ? 'no-times' : !isSameYear(first, now) && 'with-years',
    !rows.some(({ level }) => level !== null) && 'no-levels',
  ];
}
