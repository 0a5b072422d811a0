/** The keyboard in the log: the arrows select a record, C shows its context, and Home and End go there. */
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { LogLine } from '../layout';
import type { Session } from '../session';

/** Asks the log to select the newest hit, as soon as the search has one. */
const TO_HITS = 'tohits';

export function goToHits(): void {
  document.getElementById('log')?.dispatchEvent(new Event(TO_HITS));
}

/** Returns the log's handler of keys. */
export function useLogKeys(
  session: Session,
  lines: readonly LogLine[],
  scroller: { readonly current: HTMLElement | null },
): (event: KeyboardEvent) => void {
  const awaitsHits = useRef(false);
  const log = (): HTMLElement => scroller.current as HTMLElement;
  const openers = (): HTMLElement[] => [...log().querySelectorAll<HTMLElement>('.opener')];
  const inSight = (): HTMLElement[] => {
    const { top, bottom } = log().getBoundingClientRect();
    const isInside = (box: DOMRect): boolean => box.top >= top && box.bottom <= bottom;
    return openers().filter((opener) => isInside(opener.getBoundingClientRect()));
  };
  const select = (opener: HTMLElement | undefined): void => {
    const line = lines[Number(opener?.closest<HTMLElement>('[data-index]')?.dataset.index)];
    if (!opener || line.kind !== 'row') return;
    session.select(line);
    opener.focus({ preventScroll: true });
    opener.scrollIntoView({ block: 'nearest' });
  };

  useLayoutEffect(() => {
    const onAsked = (): void => {
      awaitsHits.current = true;
      session.onChange();
    };
    const onKey = (event: KeyboardEvent): void => {
      const isElsewhere = (event.target as Element).closest('input, textarea, select, aside');
      if (isElsewhere || event.altKey || (event.key !== 'Home' && event.key !== 'End')) return;
      event.preventDefault();
      if (event.key === 'Home') session.goTo('start');
      else session.resume();
    };
    const onInput = (): void => {
      awaitsHits.current = false;
    };
    log().addEventListener(TO_HITS, onAsked);
    addEventListener('keydown', onKey);
    addEventListener('input', onInput);
    return () => {
      removeEventListener('keydown', onKey);
      removeEventListener('input', onInput);
    };
  }, []);
  useLayoutEffect(() => {
    if (!awaitsHits.current || session.loader.isStale) return;
    // A period opens at its start, and any other search at its end.
    const hit = inSight().at(session.view.period ? 0 : -1);
    awaitsHits.current = !hit && session.feed.beyond.earlier === 'loading';
    select(hit);
  });

  return (event) => {
    const { selected } = session;
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === 'c' && selected) session.showContext(selected.row);
    if (!step) return;
    event.preventDefault();
    const all = openers();
    const at = all.findIndex((opener) => opener.closest('.selected'));
    select(at < 0 ? inSight().at(-1) : all[at + step]);
  };
}
