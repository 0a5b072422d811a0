/** One record: its first line, and when it is open its trace and its fields. */
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { lineEndIn, outlineOf } from '../outline';
import type { Row } from '../protocol';
import type { Session } from '../session';
import { storedScreenOf } from '../terminal';
import { agoOrDay, countOf, exact } from '../words';
import { Icon } from './controls';
import { Details } from './details';
import { RecordText } from './text';

interface Props {
  session: Session;
  row: Row;
  /** Undefined where there is only one. */
  source: string | undefined;
  now: number;
  isOpen?: boolean;
  isSelected?: boolean;
  /** An unfinished line cannot be opened. */
  onFlip?(): void;
}

export function RecordEntry({ session, row, source, now, isOpen = false, isSelected, onFlip }: Props): VNode {
  const { text, time, level } = row;
  const { more, parts, excerpt } = useMemo(() => outlineOf(row), [row]);
  const stored = useMemo(() => (isOpen ? storedScreenOf(row) : undefined), [row, isOpen]);
  const stamp = useMemo(() => (time === null ? '' : exact(time)), [time]);
  const onClick = (event: MouseEvent): void => {
    const isSelecting = getSelection()?.isCollapsed === false && !(event.target as Element).closest('button');
    if (!isSelecting) onFlip?.();
  };
  const showContext = (event: MouseEvent): void => {
    event.stopPropagation();
    session.showContext(row);
  };
  return (
    <article class={`entry ${level ?? 'none'}${isOpen ? ' open' : ''}${isSelected ? ' selected' : ''}`}>
      {/* biome-ignore lint/a11y: the button inside serves the keyboard, and its clicks arrive here */}
      <div class="line" onClick={onClick}>
        {onFlip ? (
          <button type="button" class="opener" aria-label="Details" aria-expanded={isOpen} tabIndex={-1} />
        ) : (
          <span />
        )}
        {time === null ? (
          <span class="time" />
        ) : (
          <time class="time" title={stamp} dateTime={new Date(time).toISOString()}>
            <span class="ago">{agoOrDay(time, now)}</span>{' '}
            <span class="clock">{stamp.split(' ')[1].slice(0, 8)}</span>
          </time>
        )}
        <span class="level">{level}</span>
        {source !== undefined && (
          <span class="source" title={row.source}>
            {source}
          </span>
        )}
        <div class="said">
          <div class="text">
            {stored ? (
              <RecordText screen={stored} from={0} to={lineEndIn(text)} />
            ) : (
              parts.map(({ role, ...part }) => (
                <span class={role}>
                  <RecordText {...part} />
                </span>
              ))
            )}
          </div>
          {more > 0 && !isOpen && <span class="more">+{countOf(more, 'line')}</span>}
          {row.isUnfinished && (
            <span class="more unfinished" title="This line has no line end yet">
              unfinished
            </span>
          )}
          {excerpt && !isOpen && (
            <div class="excerpt">
              ↳ <RecordText {...excerpt} />
            </div>
          )}
        </div>
        {onFlip && !isOpen && !session.context && (
          <button
            type="button"
            class="to-context"
            title="Show in context (C)"
            tabIndex={-1}
            onClick={showContext}
          >
            <Icon name="context" />
            Context
          </button>
        )}
      </div>
      {stored && (
        <div class="details">
          {more > 0 && (
            <pre class="trace-lines">
              <RecordText screen={stored} from={lineEndIn(text) + 1} to={text.length} />
            </pre>
          )}
          <Details session={session} row={row} />
        </div>
      )}
    </article>
  );
}
