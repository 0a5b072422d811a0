/** Says why the log shows nothing. */
import type { ComponentChildren, VNode } from 'preact';
import { isFiltering } from '../address';
import type { Session } from '../session';
import { percent } from '../words';

export function Empty({ session }: { session: Session }): VNode | null {
  const { client, view, floor, feed } = session;
  const freshCounts = session.counts.fresh;
  const isStale = session.loader.isStale;
  const say = (title: string, text: ComponentChildren, action?: string, onClick?: () => void): VNode => (
    <div class="empty">
      <h2>{title}</h2>
      <p>{text}</p>
      {action && (
        <button type="button" class="button" onClick={onClick}>
          {action}
        </button>
      )}
    </div>
  );
  if (session.problem) return say('No results', 'This search cannot be used as it stands.');
  if (!client.status || isStale || feed.waitingCount > 0) return null;
  const { total, sources } = client.status.stats;
  if (Object.values(feed.beyond).includes('loading')) {
    const { progress } = freshCounts ?? {};
    return say('Searching…', `Nothing so far${progress ? `, in ${percent(progress)} of the files` : ''}.`);
  }
  if (floor > 0)
    return say('Cleared', 'New records will appear here.', 'Bring the others back', () =>
      session.clear(false),
    );
  const hasFiles = sources.some(({ kind }) => kind === 'files');
  if (total > 0 && isFiltering(view)) {
    const where = hasFiles ? 'in the files, from their first line on,' : 'that is held';
    const text = `No record ${where} passes. New ones that do will appear here.`;
    return say('No results', text, 'Reset the filter', () => session.unfilter());
  }
  const failing = sources.find(({ state }) => state === 'failing');
  if (failing) return say('No records yet', `${failing.name}: ${failing.problem}`);
  if (sources.length > 0 && sources.every(({ state }) => state === 'ended'))
    return say('No records', 'The sources have ended, and nothing passed.');
  const isPiped = sources.some(({ kind, state }) => kind !== 'files' && state === 'reading');
  return say('No records yet', [
    'They will appear here as they are written.',
    isPiped && (
      <>
        {' '}
        Many programs buffer their output when it is not a terminal. Try <code>stdbuf -oL</code>,{' '}
        <code>python -u</code> or <code>grep --line-buffered</code>.
      </>
    ),
  ]);
}
