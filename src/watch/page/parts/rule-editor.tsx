/** A form for one rule. Keys that it has no place for stay as they are. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { RuleConfig } from '../../config/types';
import type { Client } from '../client';
import { RulePreview } from './preview';

const SYNTAXES = {
  basicRegexp: 'Basic',
  extendedRegexp: 'Extended',
  perlRegexp: 'Perl',
  fixedStrings: 'Plain text',
};
const SYNTAX_KEYS = Object.keys(SYNTAXES) as (keyof typeof SYNTAXES)[];
const KINDS: Record<string, [string, RuleConfig]> = {
  records: ['Send the records', { repeat: undefined, by: undefined }],
  threshold: ['Alert when there are many', { threshold: 1, window: '1m' }],
  absent: ['Alert when there are none', { absent: '5m' }],
};

interface Props {
  client: Client;
  name: string | undefined;
  rules: Readonly<Record<string, RuleConfig>>;
  onDone(): void;
}

export function RuleEditor({ client, name: oldName, rules, onDone }: Props): VNode {
  const [name, setName] = useState(oldName ?? '');
  const [draft, setDraft] = useState<RuleConfig>(oldName === undefined ? {} : rules[oldName]);
  const [problem, setProblem] = useState<string>();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.querySelector('input')?.focus(), []);
  const set = (change: RuleConfig): void => setDraft({ ...draft, ...change });
  const rule = withoutBlanks(draft);
  const counts = draft.threshold !== undefined || draft.resolve !== undefined;
  const kind = draft.absent !== undefined ? 'absent' : counts ? 'threshold' : 'records';

  const save = async (event: Event): Promise<void> => {
    event.preventDefault();
    try {
      if (oldName === undefined && Object.hasOwn(rules, name))
        throw new Error('A rule has that name already.');
      await client.ask('PUT', `rules/${encodeURIComponent(name)}`, rule);
      onDone();
    } catch (error) {
      setProblem((error as Error).message);
    }
  };
  const lines = (key: 'only' | 'exclude' | 'where' | 'resolve', label: string, example: string): VNode => (
    <label class="whole">
      {label}
      <textarea
        rows={1}
        spellcheck={false}
        placeholder={`such as ${example}`}
        value={[draft[key] ?? []].flat().join('\n')}
        onInput={({ currentTarget }) => set({ [key]: currentTarget.value.split('\n') })}
      />
    </label>
  );
  const word = (
    key: 'threshold' | 'window' | 'absent' | 'repeat' | 'by',
    label: string,
    example: string,
  ): VNode => (
    <label key={key}>
      {label}
      <input
        type="text"
        inputMode={key === 'threshold' ? 'numeric' : 'text'}
        required={key === kind && rule.resolve === undefined}
        placeholder={`such as ${example}`}
        value={draft[key] ?? ''}
        onInput={({ currentTarget: { value } }) =>
          set({ [key]: key === 'threshold' && /^\d+$/.test(value) ? Number(value) : value })
        }
      />
    </label>
  );
  const choices = (
    key: 'sources' | 'to',
    legend: string,
    all: readonly { name: string }[] = [],
  ): VNode | false => {
    const chosen = [draft[key] ?? []].flat();
    const flipped = (each: string): string[] =>
      chosen.includes(each) ? chosen.filter((other) => other !== each) : [...chosen, each];
    return (
      all.length > 0 && (
        <fieldset class="whole">
          <legend>{legend}</legend>
          {all.map(({ name: each }) => (
            <label class="check" key={each}>
              <input
                type="checkbox"
                checked={chosen.includes(each)}
                onChange={() => set({ [key]: flipped(each) })}
              />
              {each}
            </label>
          ))}
        </fieldset>
      )
    );
  };
  return (
    <form class="editor" ref={form} onSubmit={save}>
      <label class="whole">
        Name
        <input
          type="text"
          required
          readOnly={oldName !== undefined}
          value={name}
          onInput={({ currentTarget }) => setName(currentTarget.value)}
        />
      </label>
      {lines('only', 'Only, a pattern on each line', 'OutOfMemory')}
      {lines('exclude', 'Exclude', 'healthcheck')}
      {lines('where', 'Where, a test on each line', 'level>=error')}
      <label>
        Syntax
        <select
          value={SYNTAX_KEYS.find((key) => draft[key]) ?? 'basicRegexp'}
          onChange={({ currentTarget }) =>
            set(Object.fromEntries(SYNTAX_KEYS.map((key) => [key, key === currentTarget.value])))
          }
        >
          {SYNTAX_KEYS.map((key) => (
            <option key={key} value={key}>
              {SYNTAXES[key]}
            </option>
          ))}
        </select>
      </label>
      <label class="check">
        <input
          type="checkbox"
          checked={draft.ignoreCase}
          onChange={() => set({ ignoreCase: !draft.ignoreCase })}
        />
        Ignore case
      </label>
      {choices('sources', 'Sources; all if none is ticked', client.status?.stats.sources)}
      <label class="whole">
        Action
        <select
          value={kind}
          onChange={({ currentTarget }) =>
            set({
              threshold: undefined,
              window: undefined,
              absent: undefined,
              resolve: undefined,
              ...KINDS[currentTarget.value][1],
            })
          }
        >
          {Object.entries(KINDS).map(([key, [label]]) => (
            <option key={key} value={key}>
              {label}
            </option>
          ))}
        </select>
      </label>
      {kind === 'threshold' && [word('threshold', 'Threshold', '3'), word('window', 'Window', '1m')]}
      {kind === 'threshold' && lines('resolve', 'Stay firing until, a pattern on each line', 'link up')}
      {kind === 'absent' && word('absent', 'Absent for', '5m')}
      {kind !== 'records' && [word('by', 'Count by field', 'source'), word('repeat', 'Remind every', '15m')]}
      {choices('to', 'Destinations', client.status?.stats.destinations)}
      {problem && (
        <p class="trouble whole" role="alert">
          {problem}
        </p>
      )}
      <div class="actions whole">
        <button type="submit" class="button primary">
          Save
        </button>
        <button type="button" class="button" onClick={onDone}>
          Cancel
        </button>
      </div>
      <RulePreview client={client} rule={rule} />
    </form>
  );
}

function withoutBlanks(rule: RuleConfig): RuleConfig {
  const entries = Object.entries(rule).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.filter(Boolean) : value,
  ]);
  return Object.fromEntries(
    entries.filter(([, value]) => value !== undefined && value !== false && String(value) !== ''),
  );
}
