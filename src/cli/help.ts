import { FLAGS, type Flag, GROUPS, longOf, type OptionName, placeholderOf } from '../options/flags';
import type { AnyFlag } from './getopt';

/** What a command's help and the generated parts of its man page are made of. */
export interface Manual {
  readonly command: string;
  readonly synopsis: readonly string[];
  readonly operands: string;
  readonly examples: readonly [command: string, purpose: string][];
  readonly groups: Record<string, readonly AnyFlag[]>;
  readonly statuses: readonly [status: number | string, meaning: string][];
}

export const SYNOPSIS = [
  'allor -i FILE [-m N] [-o -|+|PATH] [OPTION]... PATTERN',
  'allor [OPTION]... PATTERN [FILE]...',
];

export const EXAMPLES: [command: string, purpose: string][] = [
  ['allor -i app.log -m2 ERROR', 'Print from the second ERROR on'],
  ["allor -o+ --last 'Server started' app.log", 'Keep only the latest run, in place'],
  ["allor -o+ --until '^-- $' mail.txt", 'Remove a footer'],
  ["allor --from '^## 2.0' --until '^## ' NEWS", 'Print one section'],
  ['allor -o+ --at ^5$ --replace-with - nums <<<five', 'Replace one line'],
  ['allor -o+ --since 30d app.log', 'Keep the last 30 days'],
  ["allor --where 'status>=500' api.jsonl", 'Select by a field'],
  ['allor -o+ --live --tail 10000 app.log', 'Cap a log that is in use'],
  ['allor --wait ready --timeout 30 app.log', 'Wait for a line'],
];

export const STATUSES: [status: number, meaning: string][] = [
  [0, 'Matched, in every input'],
  [1, 'No match, in at least one input'],
  [2, 'Error'],
  [3, 'A line matched --fail-on'],
  [4, 'With --check, a file would change'],
  [124, 'Timed out'],
];

/** The options that most people need, which `-h` lists. */
const COMMON: OptionName[] = [
  ...['from', 'after', 'until', 'through', 'at', 'nth', 'last', 'only', 'exclude', 'tail'],
  ...[
    'complement',
    'replaceWith',
    'insert',
    'since',
    'where',
    'extendedRegexp',
    'input',
    'output',
    'diff',
    'follow',
  ],
] as OptionName[];

export const MANUAL: Manual = {
  command: 'allor',
  synopsis: SYNOPSIS,
  operands: 'With an option that says where to cut, every operand is a FILE. No FILE, or -, is stdin.',
  examples: EXAMPLES,
  groups: GROUPS,
  statuses: STATUSES,
};

export function helpText(
  { command, synopsis, operands, examples, groups, statuses } = MANUAL,
  lastLine = `The manual has the rest: man ${command}`,
): string {
  const sections: [string, string[]][] = [
    ['Examples', columns(examples)],
    ['Usage', [...synopsis, operands]],
    ...Object.entries(groups).map(([title, flags]): [string, string[]] => [
      title,
      flags.map((flag) => `${usageOf(flag).padEnd(29)} ${flag.help}`),
    ]),
    ['Exit status', columns(statuses)],
  ];
  const body = sections
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [title, ...lines.map((line) => `  ${line}`)].join('\n'));
  return `${body.join('\n\n')}\n\n${lastLine}`;
}

export function shortHelpText(): string {
  const groups = { 'Common options': FLAGS.filter(({ name }) => COMMON.includes(name)) };
  return helpText(
    { ...MANUAL, groups, statuses: [] },
    'allor --help lists every option. The manual: man allor',
  );
}

/** `-m, --nth N` */
export function usageOf(flag: AnyFlag): string {
  const placeholder = placeholderOf(flag as Flag);
  const value = flag.implied
    ? `[=${flag.name === 'color' ? 'WHEN' : placeholder}]`
    : placeholder
      ? ` ${placeholder}`
      : '';
  return `${flag.short ? `-${flag.short}, ` : ''}${longOf(flag.name)}${value}`;
}

function columns(rows: readonly [string | number, string][]): string[] {
  const width = Math.max(...rows.map(([left]) => String(left).length));
  return rows.map(([left, right]) => `${String(left).padEnd(width)}  ${right}`);
}
