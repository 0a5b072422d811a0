import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Session } from '../session';
import { Icon } from './controls';
import { goToHits } from './keys';
import { SYNTAX_ID, SyntaxHelp } from './syntax';

export function SearchBox({ session }: { session: Session }): VNode {
  const { view, problem } = session;
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.isComposing || (event.key === 'Escape' && document.querySelector(':popover-open'))) return;
      if (event.key.toLowerCase() === 'k' && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        input.current?.focus();
        input.current?.select();
      } else if (event.key === 'Escape' && session.context) session.leaveContext();
      else if (event.key === 'Escape' && session.view.search) session.filter({ search: '' });
      else if (event.key === 'Escape') document.getElementById('log')?.focus();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    if (session.context) session.filter({});
    goToHits();
  };
  const option = (key: 'matchCase' | 'regex', sign: string, label: string): VNode => (
    <button
      type="button"
      class="tool sign"
      title={label}
      aria-label={`${sign} ${label}`}
      aria-pressed={view[key] === true}
      onClick={() => session.filter({ [key]: !view[key] })}
    >
      {sign}
    </button>
  );
  return (
    <search class={problem ? 'search wrong' : 'search'}>
      <Icon name="search" />
      <input
        ref={input}
        type="text"
        aria-label="Search"
        aria-invalid={problem !== undefined}
        placeholder="Search, or status>=500"
        maxLength={2000}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={view.search}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => session.filter({ search: currentTarget.value }, true)}
      />
      <kbd>{view.search ? 'Esc' : 'Ctrl K'}</kbd>
      {option('matchCase', 'Aa', 'Match case')}
      {option('regex', '.*', 'Regular expressions')}
      <button
        type="button"
        class="tool sign"
        title="Search syntax"
        aria-label="? Search syntax"
        popovertarget={SYNTAX_ID}
      >
        ?
      </button>
      <SyntaxHelp />
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </search>
  );
}
