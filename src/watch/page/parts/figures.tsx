/** The counts of what the search finds, and its histogram. */
import type { VNode } from 'preact';
import { gradesBut } from '../address';
import { GRADES } from '../protocol';
import type { Session } from '../session';
import { count } from '../words';
import { HistogramChart } from './histogram';

const ERRORS = ['error', 'fatal'] as const;

export function Figures({ session, onErrors }: { session: Session; onErrors(): void }): VNode {
  const { view, client } = session;
  const counts = session.counts.latest;
  const { rate = 0 } = client.status?.stats ?? {};
  const { grades = [] } = counts ?? {};
  const total = grades.reduce((sum, each) => sum + each, 0);
  const errors = ERRORS.reduce((sum, grade) => sum + (grades[GRADES.indexOf(grade)] ?? 0), 0);
  const figure = (name: string, value: number): VNode => (
    <div>
      <dt>{name}</dt>
      <dd>{counts ? count(value) : '–'}</dd>
    </div>
  );
  const showErrors = (): void => {
    session.filter({ hiddenLevels: gradesBut(ERRORS) });
    onErrors();
  };
  return (
    <section class="figures" aria-label="Figures">
      <dl>
        {figure(view.search?.trim() ? 'Hits' : 'Total', total)}
        {figure('Per second', rate < 10 ? Math.round(rate * 10) / 10 : Math.round(rate))}
        {errors === 0 ? (
          figure('Errors', 0)
        ) : (
          <div class="bad">
            <dt>Errors</dt>
            <dd>
              <button type="button" title="Show the most frequent errors" onClick={showErrors}>
                {count(errors)}
              </button>
            </dd>
          </div>
        )}
      </dl>
      <HistogramChart
        histogram={counts?.histogram}
        hidden={view.hiddenLevels ?? []}
        onPick={(period) => session.filter({ period })}
      />
    </section>
  );
}
