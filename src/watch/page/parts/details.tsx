/** An open record's fields. A click on one filters by it. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { addressOfRecord } from '../address';
import type { Row } from '../protocol';
import { visible } from '../runs';
import type { Session } from '../session';
import { flattened, testOf } from '../terms';
import { countOf, exact } from '../words';
import { CopyButton, Icon } from './controls';

const MAX_FIELDS = 200;

export function Details({ session, row }: { session: Session; row: Row }): VNode {
  const { time, level, source, text, fields } = row;
  const iso = time === null ? null : new Date(time).toISOString();
  const link = useLastingLink(session, row);
  const narrow = (test: string) => (): void => session.narrow(test);
  const field = (name: string, shown: string, onClick?: () => void): VNode => (
    <div>
      <dt>{visible(name)}</dt>
      <dd>
        {onClick ? (
          <button type="button" title={`Filter by ${name}`} onClick={onClick}>
            {visible(shown)}
          </button>
        ) : (
          visible(shown)
        )}
      </dd>
    </div>
  );
  // Those two are given as allor read them, which is also what a test of them sees.
  const own = flattened(fields).filter(([name]) => name !== 'time' && !(name === 'level' && level));
  return (
    <>
      <dl class="fields">
        {time !== null && field('time', exact(time), narrow(`time=${iso}`))}
        {level && field('level', level, narrow(`level=${level}`))}
        {field('source', source, () => session.filter({ source }))}
        {own.slice(0, MAX_FIELDS).map(([name, value]) => {
          const test = testOf(name, value);
          const shown = typeof value === 'string' && value !== '' ? value : JSON.stringify(value);
          return field(name, shown, test ? narrow(test) : undefined);
        })}
        {own.length > MAX_FIELDS && field('…', countOf(own.length - MAX_FIELDS, 'more field'))}
      </dl>
      <div class="actions">
        <button type="button" class="button" onClick={() => session.showContext({ ...row, link })}>
          <Icon name="context" />
          Show in context
        </button>
        <CopyButton icon="link" text={addressOfRecord(link)}>
          Copy link
        </CopyButton>
        <CopyButton text={text}>Copy</CopyButton>
        <CopyButton text={JSON.stringify({ time: iso, level, source, text, fields })}>
          Copy as JSON
        </CopyButton>
      </div>
    </>
  );
}

/**
 * The link of a live record is made without reading its file. The server has a better one, which also finds the
 * record among others of the same text once the file has been trimmed.
 */
function useLastingLink({ client }: Session, { id, link }: Row): string {
  const [better, setBetter] = useState<string>();
  useEffect(() => {
    if (id === undefined) return;
    client
      .ask('POST', 'link', { link })
      .then(async (response) => setBetter((await response.json()).link))
      // The link that it has still serves.
      .catch(() => {});
  }, [link]);
  return better ?? link;
}
