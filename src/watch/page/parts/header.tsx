import type { ComponentChildren, VNode } from 'preact';
import type { Session } from '../session';
import { count } from '../words';
import { Icon, Tool } from './controls';
import { SearchBox } from './search';
import { RunState } from './state';

export type PanelName = 'Top values' | 'Alerts' | 'Rules';

export const openerIdOf = (panel: PanelName): string => `open-${panel.replace(' ', '-')}`;

interface Props {
  session: Session;
  firing: number;
  panel: PanelName | undefined;
  onPanel(panel: PanelName | undefined): void;
  /** The switches of this browser. */
  children: ComponentChildren;
}

export function Header({ session, firing, panel, onPanel, children }: Props): VNode {
  const { feed, client } = session;
  const { sources = [], destinations = [] } = client.status?.stats ?? {};
  const failing =
    sources.filter((source) => source.state === 'failing').length +
    destinations.filter(({ problem }) => problem).length;
  const opener = (name: PanelName, icon: 'top' | 'bell' | 'rules', badges?: VNode): VNode => (
    <button
      type="button"
      id={openerIdOf(name)}
      class="button flat"
      aria-expanded={panel === name}
      onClick={() => onPanel(panel === name ? undefined : name)}
    >
      <Icon name={icon} />
      <span class="wide-only">{name}</span>
      {badges}
    </button>
  );
  return (
    <header>
      <div class="brand">
        <img src="icon.svg" alt="" width="20" height="20" />
        <h1 class="wide-only">allor-watch</h1>
        <RunState session={session} />
      </div>
      <SearchBox session={session} />
      <div class="tools">
        {feed.pause ? (
          <Tool icon="play" label="Resume" onClick={() => session.resume()} />
        ) : (
          <Tool icon="pause" label="Pause" onClick={() => session.pause('asked')} />
        )}
        <Tool icon="clear" label="Clear" onClick={() => session.clear()} />
        <Tool icon="download" label="Download the view" onClick={() => session.download()} />
        <span class="divider" />
        {children}
        <span class="divider" />
      </div>
      <div class="openers">
        {opener('Top values', 'top')}
        {opener(
          'Alerts',
          'bell',
          <>
            {firing > 0 && (
              <span class="badge bad">
                {count(firing)} <span class="wide-only">firing</span>
              </span>
            )}
            {failing > 0 && (
              <span class="badge doubtful">
                {failing} <span class="wide-only">failing</span>
              </span>
            )}
          </>,
        )}
        {client.manage && opener('Rules', 'rules')}
      </div>
    </header>
  );
}
