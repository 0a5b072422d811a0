import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useReducer, useRef, useState } from 'preact/hooks';
import { chime, useSwitch } from '../browser';
import type { Session } from '../session';
import { count, shortNamer } from '../words';
import { Alerts } from './alerts';
import { Tool } from './controls';
import { Figures } from './figures';
import { Gate } from './gate';
import { Header, openerIdOf, type PanelName } from './header';
import { LogView } from './log';
import { Rules } from './rules';
import { Toggles } from './toggles';
import { Top } from './top';

export function App({ session }: { session: Session }): VNode {
  const [, redraw] = useReducer<number, void>((drawn) => drawn + 1, 0);
  session.onChange = redraw;
  const { client } = session;
  const [panel, setPanel] = useState<PanelName>();
  const [wraps, flipWrap] = useSwitch('wrap');
  const [sounds, flipSound] = useSwitch('sound');
  const [isOtherTheme, flipTheme] = useSwitch('other theme');
  const stats = client.status?.stats;
  const errors = stats && stats.levels.error + stats.levels.fatal;
  const firing = stats?.alerts.reduce((sum, alert) => sum + alert.firing, 0) ?? 0;
  const names = [...(stats?.inputs ?? []), ...(session.counts.latest?.sources ?? [])].map(({ name }) => name);
  const sources = [...new Set([...names, ...session.loader.unfinished.map(({ source }) => source)])].sort();
  const nameOf = useMemo(() => shortNamer(sources), [sources.join('\n')]);

  const errorsBefore = useRef(errors);
  useEffect(() => {
    if (sounds && (errors ?? 0) > (errorsBefore.current ?? Infinity)) chime();
    errorsBefore.current = errors;
  }, [errors]);
  useLayoutEffect(() => {
    document.documentElement.classList.toggle('other-theme', isOtherTheme);
  }, [isOtherTheme]);
  useEffect(() => {
    document.title = firing > 0 ? `(${count(firing)} firing) allor-watch` : 'allor-watch';
  }, [firing]);

  if (client.state === 'locked' || client.state === 'denied') return <Gate client={client} />;
  const onSound = (): void => {
    // A browser lets a page sound only once a click has led to it.
    if (!sounds) chime();
    flipSound();
  };
  return (
    <>
      <Header session={session} firing={firing} panel={panel} onPanel={setPanel}>
        <Tool icon="wrap" label="Wrap long lines" isOn={wraps} onClick={flipWrap} />
        <Tool icon="sound" label="Sound at an error" isOn={sounds} onClick={onSound} />
        <Tool icon="theme" label="Switch light and dark" onClick={flipTheme} />
      </Header>
      <div class="body">
        <main>
          <Figures session={session} onErrors={() => setPanel('Top values')} />
          <Toggles session={session} sources={sources} nameOf={nameOf} />
          <LogView session={session} wraps={wraps} sources={sources} nameOf={nameOf} />
        </main>
        {panel && (
          <Panel key={panel} title={panel} onClose={() => setPanel(undefined)}>
            {panel === 'Top values' && <Top session={session} hasSources={sources.length > 1} />}
            {panel === 'Alerts' && <Alerts status={client.status} />}
            {panel === 'Rules' && <Rules client={client} />}
          </Panel>
        )}
      </div>
    </>
  );
}

/** It takes the focus as it opens, and gives it back. */
function Panel({
  title,
  onClose,
  children,
}: {
  title: PanelName;
  onClose(): void;
  children: ComponentChildren;
}): VNode {
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => panel.current?.focus(), []);
  const close = (): void => {
    document.getElementById(openerIdOf(title))?.focus();
    onClose();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    close();
  };
  return (
    <aside class="panel" aria-label={title} tabIndex={-1} ref={panel} onKeyDown={onKeyDown}>
      <div class="panel-head">
        <h2>{title === 'Alerts' ? 'Alerts and health' : title}</h2>
        <Tool icon="close" label="Close" onClick={close} />
      </div>
      {children}
    </aside>
  );
}
