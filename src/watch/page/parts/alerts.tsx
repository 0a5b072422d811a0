/** What is firing, the latest notices, and the health of the sources and destinations. */
import type { VNode } from 'preact';
import type { NoticeSummary, Status } from '../protocol';
import { visible } from '../runs';
import { ago, bytes, count, countOf, exact } from '../words';

type Tone = 'good' | 'bad' | 'doubtful' | 'idle';

export function Alerts({ status }: { status: Status | undefined }): VNode | null {
  if (!status) return null;
  const { alerts, notices, sources, destinations } = status.stats;
  const noticeOf = ({ state, name, key, message }: NoticeSummary, iso: string, word: string): VNode => {
    const time = Date.parse(iso);
    const aside = (
      <time title={exact(time)}>
        {word} {ago(time, status.now)}
      </time>
    );
    const title = key === null ? name : `${name} · ${key}`;
    const what = message.replace(`${state.toUpperCase()} ${name}: `, '');
    return card(state === 'firing' ? 'bad' : 'good', title, aside, what);
  };
  // The notice that was sent says why it fired.
  const lastLike = (notice: NoticeSummary): NoticeSummary =>
    notices.find(
      ({ name, key, state }) => name === notice.name && key === notice.key && state === 'firing',
    ) ?? notice;
  const firing = alerts.flatMap((alert) => [
    ...alert.notices.map((notice) => noticeOf(lastLike(notice), notice.since, 'began')),
    ...(alert.firing > alert.notices.length
      ? [card('bad', alert.name, '', `and ${count(alert.firing - alert.notices.length)} more`)]
      : []),
  ]);
  const calm =
    alerts.length > 0 ? `Nothing is firing, of ${countOf(alerts.length, 'alert')}.` : 'No alerts are set.';
  return (
    <>
      {group('Firing', firing, calm)}
      {group(
        'Sources',
        sources.map(({ name, state, status: exit, problem, files, bytes: read }) => {
          const tone = ({ reading: 'good', failing: 'bad', ended: 'idle' } as const)[state];
          const facts = `${files > 0 ? `${countOf(files, 'file')}, ` : ''}${bytes(read)} read`;
          const word = state === 'ended' && exit !== undefined ? `ended with status ${exit}` : state;
          return card(
            state === 'ended' && exit ? 'bad' : tone,
            name,
            word,
            facts,
            state === 'reading' ? undefined : problem,
          );
        }),
        'None has started.',
      )}
      {group(
        'Destinations',
        destinations.map(({ name, kind, problem, delivered, queued, dropped }) => {
          const facts = `${count(delivered)} delivered, ${count(queued)} waiting, ${count(dropped)} dropped`;
          return card(
            problem ? 'bad' : dropped > 0 ? 'doubtful' : 'good',
            name,
            kind === name ? '' : kind,
            facts,
            problem,
          );
        }),
        'None is set.',
      )}
      {group(
        'Recent notices',
        notices.map((notice) => noticeOf(notice, notice.time, notice.state)),
        'None so far.',
      )}
    </>
  );
}

function group(title: string, cards: VNode[], ifNone: string): VNode {
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      {cards.length > 0 ? <ul class="cards">{cards}</ul> : <p class="hint">{ifNone}</p>}
    </section>
  );
}

function card(tone: Tone, title: string, aside: VNode | string, text: string, problem?: string): VNode {
  return (
    <li>
      <div class="card-head">
        <b class={`dotted ${tone}`}>{visible(title)}</b>
        <span class="hint">{aside}</span>
      </div>
      <p class="hint">{visible(text)}</p>
      {problem && <p class="trouble">{visible(problem)}</p>}
    </li>
  );
}
