/** The most frequent values of a field among the hits. A click on one filters by it. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { isFiltering } from '../address';
import type { TopValues } from '../protocol';
import { visible } from '../runs';
import type { Session } from '../session';
import { flattened, testOf, withoutTerm } from '../terms';
import { count, countOf, percent } from '../words';

/** The fields of so many of the latest rows are offered. */
const SAMPLED_ROWS = 200;
const MAX_FIELDS = 100;

export function Top({ session, hasSources }: { session: Session; hasSources: boolean }): VNode {
  const { field = 'template', values: latest, picked } = session.top;
  const { view } = session;
  useLayoutEffect(() => {
    session.countValues(field);
    return () => session.countValues(undefined);
  }, []);
  const offered = useRef(new Set(['template', 'message', 'level'])).current;
  if (hasSources) offered.add('@source');
  useLayoutEffect(() => {
    for (const { row } of session.feed.rows.slice(-SAMPLED_ROWS))
      for (const [name] of flattened(row.fields)) if (offered.size < MAX_FIELDS && name) offered.add(name);
  }, [session.feed.items]);
  // The values hold still under a pointer that is choosing among them.
  const shown = useRef<{ values?: TopValues; isPointedAt?: boolean }>({}).current;
  if (!shown.isPointedAt || !latest || !shown.values || shown.values.progress) shown.values = latest;
  const { values } = shown;
  const point = (isPointedAt: boolean) => (event: PointerEvent) =>
    Object.assign(shown, { isPointedAt: isPointedAt && event.pointerType === 'mouse' });

  return (
    <section class="top" aria-label="Values">
      <label>
        Field
        <select value={field} onChange={({ currentTarget }) => session.countValues(currentTarget.value)}>
          {[...offered].map((name) => (
            <option key={name} value={name}>
              {visible(name)}
            </option>
          ))}
        </select>
      </label>
      <p class="hint">
        {session.problem ??
          summaryOf(values, isFiltering({ ...view, search: withoutTerm(view.search ?? '', picked) }))}
      </p>
      <ul onPointerEnter={point(true)} onPointerLeave={point(false)}>
        {values?.values.map(({ value, count: times, grade }) => {
          const test = testOf(field, value);
          const share = `${(100 * times) / values.values[0].count}%`;
          return (
            <li key={value}>
              <button
                type="button"
                class={grade}
                style={{ '--share': share }}
                title={test ? `Filter by ${field}` : 'It is too long to filter by'}
                disabled={!test}
                aria-pressed={test !== undefined && test === picked}
                onClick={() => test && session.pickValue(test)}
              >
                <span class="value">{value === '' ? '""' : visible(value)}</span>{' '}
                <span class="number">{count(times)}</span>
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function summaryOf(values: TopValues | undefined, isSearch: boolean): string {
  if (!values) return 'Counting…';
  const { total, progress, isExact } = values;
  const noun = isSearch ? 'hit' : 'record';
  if (progress) return `Counting: ${percent(progress)} of the files, and ${countOf(total, noun)} so far`;
  if (total === 0) return `No ${noun} has this field.`;
  return `Among ${countOf(total, noun)}.${isExact ? '' : ' There are so many values that the counts are estimates.'}`;
}
