import { AllorError } from '../../errors';
import { suggest } from '../config/origin';
import type { RuleConfig } from '../config/types';

const REPEATING = ['pattern', 'where', 'resolve'];
const KEYS = [...REPEATING, 'threshold', 'window', 'repeat', 'by', 'absent', 'name'];
/** Only where a word and `=` follow, so that `a{1,3}` needs no escape. */
const SEPARATOR = /(?<!\\),(?=\s*[A-Za-z_]\w*=)/;

/** `--alert KEY=VALUE,…` as a rule and its name. */
export function parseAlert(spec: string): [name: string, rule: RuleConfig] {
  const values = new Map<string, string[]>();
  for (const pair of spec.split(SEPARATOR)) {
    const [, key, value] = /^\s*(\w+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined) throw wrong(`'${pair}' is not KEY=VALUE; did you mean pattern=${pair}?`);
    if (!KEYS.includes(key)) throw wrong(`${key} is an unknown key; ${suggest(key, KEYS)}`);
    if (value === '') throw wrong(`${key} needs a value`);
    if (values.has(key) && !REPEATING.includes(key)) throw wrong(`${key} is given twice`);
    values.set(key, [...(values.get(key) ?? []), value.replaceAll('\\,', ',')]);
  }
  const [threshold, window, repeat, by, absent, name] = KEYS.slice(REPEATING.length).map(
    (key) => values.get(key)?.[0],
  );
  if (threshold !== undefined && !/^0*[1-9]\d{0,14}$/.test(threshold)) {
    throw wrong(`threshold: '${threshold}' is not a count of 1 or more`);
  }
  const [only, where, resolve] = REPEATING.map((key) => values.get(key));
  const count = threshold === undefined && absent !== undefined ? undefined : Number(threshold ?? 1);
  return [
    name ?? (only ?? where ?? ['records']).join(', '),
    { only, where, threshold: count, window, repeat, by, absent, resolve },
  ];
}

function wrong(problem: string): AllorError {
  return new AllorError('USAGE', '--alert', problem);
}
