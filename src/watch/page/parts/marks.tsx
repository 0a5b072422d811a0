/** What stands between the records of the log, and at its ends. */
import type { VNode } from 'preact';
import { isFiltering } from '../address';
import type { GapItem, RowItem } from '../feed';
import type { Exit, PageSide } from '../protocol';
import { visible } from '../runs';
import type { Session } from '../session';
import { countOf, exact, fullDay } from '../words';

export function DayMark({ time }: { time: number }): VNode {
  return <p class="day">{fullDay(time)}</p>;
}

export function RestartMark({ session }: { session: Session }): VNode {
  return (
    <p class="break marked">
      <span>allor-watch was restarted. Records from meanwhile may be missing here.</span>
      <button type="button" class="link" onClick={() => session.filter({})}>
        Show what it holds now
      </button>
    </p>
  );
}

/** @param below The row after the gap. Opening the log again round it fills the gap. */
export function GapMark({ session, gap, below }: { session: Session; gap: GapItem; below?: RowItem }): VNode {
  const parts = [
    gap.lost > 0 && `${countOf(gap.lost, 'record')} went by unseen`,
    gap.skipped > 0 && `${countOf(gap.skipped, 'record')} skipped to keep up`,
  ];
  return (
    <p class="break marked">
      <span>{parts.filter(Boolean).join(', and ')}</span>
      <button
        type="button"
        class="link"
        onClick={() => (below ? session.loader.reopenAt(below) : session.filter({}))}
      >
        Show
      </button>
    </p>
  );
}

export function ExitMark({ exit: { source, status, restarts, time } }: { exit: Exit }): VNode {
  return (
    <p class={status === 0 ? 'break exit' : 'break exit failed'} title={exact(time)}>
      <span>
        <code>{visible(source)}</code> ended with status {status}
        {restarts && ', and is started again'}
      </span>
    </p>
  );
}

/** Says what lies beyond the first or the last row. */
export function Edge({ session, side }: { session: Session; side: PageSide }): VNode | null {
  const { feed, floor, context, view } = session;
  const isSearch = !context && isFiltering(view);
  const say = (text: string): VNode => <p class={`edge ${side}`}>{text}</p>;
  if (feed.beyond[side] === 'gone') return say(`The ${side} records have been rotated or trimmed away`);
  if (feed.beyond[side] !== 'nothing')
    return say(`${isSearch ? 'Searching for' : 'Loading'} ${side} records…`);
  if (side === 'later') return null;
  if (floor > 0) return say('Earlier records are cleared');
  if (feed.evicted > 0)
    return say(`${countOf(feed.evicted, 'earlier record')} of pipes and commands no longer held`);
  return say(isSearch ? 'No earlier hits' : 'Start of the log');
}
