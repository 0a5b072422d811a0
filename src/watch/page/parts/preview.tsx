/** Which of the held records a rule matches. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RuleConfig } from '../../config/types';
import type { Client } from '../client';
import type { Found } from '../protocol';
import { storedScreenOf } from '../terminal';
import { count, countOf } from '../words';
import { RecordText } from './text';

const TYPING_MS = 250;
const SHOWN_LENGTH = 300;

export function RulePreview({ client, rule }: { client: Client; rule: RuleConfig }): VNode {
  const [answer, setAnswer] = useState<Found | { problem: string }>();
  useEffect(() => {
    const outdated = new AbortController();
    const ask = async (): Promise<void> => {
      const next = await client
        .ask('POST', 'preview', rule, outdated.signal)
        .then((response) => response.json())
        .catch((error) => ({ problem: error.message }));
      if (!outdated.signal.aborted) setAnswer(next);
    };
    const timer = setTimeout(ask, TYPING_MS);
    return () => {
      clearTimeout(timer);
      outdated.abort();
    };
  }, [JSON.stringify(rule)]);
  return (
    <section class="preview whole" aria-label="Preview">
      <h3>Preview</h3>
      {answer && 'problem' in answer ? (
        <p class="trouble">{answer.problem}</p>
      ) : (
        answer && (
          <>
            <p class="hint">
              It matches {count(answer.records.length + answer.skipped)} of the{' '}
              {countOf(answer.to - answer.from - answer.lost, 'record')} held.
              {rule.filter && ' Filters from plugins are not tried here.'}
            </p>
            <ul>
              {answer.records.toReversed().map((row) => (
                <li key={row.id}>
                  <RecordText
                    screen={storedScreenOf(row)}
                    from={0}
                    to={Math.min(row.text.length, SHOWN_LENGTH)}
                  />
                </li>
              ))}
            </ul>
          </>
        )
      )}
    </section>
  );
}
