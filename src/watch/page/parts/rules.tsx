/** The rules of a run under `--manage`. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RuleConfig } from '../../config/types';
import type { Client } from '../client';
import { count } from '../words';
import { CopyButton } from './controls';
import { RuleEditor } from './rule-editor';

export function Rules({ client }: { client: Client }): VNode {
  const [known, setKnown] = useState<{ rules: Record<string, RuleConfig>; yaml: string }>();
  /** With no name, a new rule. */
  const [edited, setEdited] = useState<{ name?: string }>();
  const [problem, setProblem] = useState<string>();
  const counts = client.status?.stats.rules ?? [];
  const load = async (): Promise<void> => {
    const [json, yaml] = await Promise.all(
      ['rules', 'rules?format=yaml'].map((path) => client.ask('GET', path)),
    );
    setKnown({ rules: (await json.json()).rules, yaml: await yaml.text() });
    setProblem(undefined);
  };
  const show = (error: Error): void => setProblem(error.message);
  // Another viewer, or a reload, may change them.
  useEffect(() => void load().catch(show), [counts.map(({ name }) => name).join('\n'), edited]);

  if (known && edited) {
    const onDone = (): void => {
      document.querySelector<HTMLElement>('.panel')?.focus();
      setEdited(undefined);
    };
    return <RuleEditor client={client} name={edited.name} rules={known.rules} onDone={onDone} />;
  }
  const remove = (name: string): Promise<void> =>
    client
      .ask('DELETE', `rules/${encodeURIComponent(name)}`)
      .then(load)
      .catch(show);
  return (
    <section aria-label="All rules">
      <p class="hint">
        Changes last until a restart or a reload. To keep them, copy the YAML into the config file.
      </p>
      <div class="actions">
        <button type="button" class="button primary" onClick={() => setEdited({})}>
          Add a rule
        </button>
        {known && <CopyButton text={known.yaml}>Copy as YAML</CopyButton>}
      </div>
      {problem && (
        <p class="trouble" role="alert">
          {problem}
        </p>
      )}
      <ul class="cards">
        {Object.entries(known?.rules ?? {}).map(([name, rule]) => (
          <li key={name}>
            <div class="card-head">
              <b>{name}</b>
              <span class="hint">{count(counts.find((each) => each.name === name)?.passed ?? 0)} passed</span>
              <button
                type="button"
                class="link"
                aria-label={`Edit ${name}`}
                onClick={() => setEdited({ name })}
              >
                Edit
              </button>
              <button type="button" class="link" aria-label={`Remove ${name}`} onClick={() => remove(name)}>
                Remove
              </button>
            </div>
            <dl class="terms">
              {Object.entries(rule).map(
                ([key, value]) =>
                  String(value) !== '' && (
                    <div key={key}>
                      <dt>{key}</dt>
                      <dd>{[value].flat().join(', ')}</dd>
                    </div>
                  ),
              )}
            </dl>
          </li>
        ))}
      </ul>
    </section>
  );
}
