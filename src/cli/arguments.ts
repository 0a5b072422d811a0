/** The command line, by getopt's rules, to options. It opens no file. */
import { existsSync } from 'node:fs';
import { AllorError } from '../errors';
import { FLAGS, type Flag, longOf } from '../options/flags';
import { nearest } from '../options/nearest';
import { missingPattern } from '../options/rules';
import type { Options } from '../options/types';
import type { SeparateValue } from '../run/context';
import { getopt } from './getopt';

const IGNORE_CASE_HINT =
  'the first -i names the input; to ignore case, use --ignore-case or a second -i, and to edit in place as with sed -i, use -o+';

/** The options that keep a file from harm. */
const SAFETY_OPTION = /^--(dry-run|diff|check|strict|backup|save-removed)(=|$)/;

/** grep's options that allor does not have. */
const GREP_ONLY = `-b --byte-offset -c --count -d --directories -D --devices --no-filename -H --with-filename -I
  -l --files-with-matches -L --files-without-match -r --recursive -R --dereference-recursive -T --initial-tab
  -u -V -Z --null --binary-files --exclude-dir --exclude-from --group-separator --include --label
  --no-ignore-case --only-matching -0 -1 -2 -3 -4 -5 -6 -7 -8 -9`;

type Values = Partial<Record<Flag['name'], unknown>>;

export interface Invocation {
  readonly options: Options;
  /** Words that were taken for files and may have been meant otherwise, each with what to add if there is no such file. */
  readonly doubts: ReadonlyMap<string, string>;
  /** The values that were words of their own. After an unset variable, such a word was meant for something else. */
  readonly separateValues: readonly SeparateValue[];
  /** Those of them that spell a safety option. */
  readonly swallowed: readonly SeparateValue[];
  /** The operand that `--follow` took for the PATTERN. It may have been meant as a file. */
  readonly followsFrom: string | undefined;
  /** It asks about allor itself, as `--help` does. */
  readonly isQuestion: boolean;
  /** The question is `-h`. */
  readonly wantsShortHelp: boolean;
}

export function parseArguments(argv: readonly string[]): Invocation {
  const values: Values = {};
  const separateValues: SeparateValue[] = [];
  let wantsShortHelp = false;
  const operands = getopt(argv, {
    flags: FLAGS,
    letterFor: (letter) => (letter === 'i' && values.input !== undefined ? 'y' : letter),
    set: (flag, spelling, text, isSeparate) => {
      set(flag, spelling, text, values);
      if (isSeparate && text !== undefined) separateValues.push({ name: flag.name, spelling, word: text });
      if (flag.name === 'help') wantsShortHelp = spelling === '-h';
    },
    unknown,
  }).flat();
  // A script that means grep's -h must not get the help in place of its lines, and status 0.
  if (wantsShortHelp && (operands.length > 0 || values.input !== undefined || selectorIn(values)))
    throw new AllorError('USAGE', '-h', 'this option of grep is not supported; on its own, -h prints help');
  const doubts = doubtsOf(operands, values);
  const swallowed = separateValues.filter(({ name, word }) => name !== 'regexp' && SAFETY_OPTION.test(word));
  const isQuestion =
    (values.help ?? values.version ?? values.listSpinners ?? values.completions) !== undefined;
  const [first] = operands;
  if (!isQuestion) assignOperands(operands, values);
  const followsFrom = values.follow && ![values.input].flat().includes(first) ? first : undefined;
  return {
    options: values as Options,
    doubts,
    separateValues,
    swallowed,
    followsFrom,
    isQuestion,
    wantsShortHelp,
  };
}

function set(
  { name, takes, repeats }: Flag,
  spelling: string,
  text: string | undefined,
  values: Values,
): void {
  if (name === 'output' && values.output !== undefined) {
    throw new AllorError(
      'USAGE',
      spelling,
      "there is an output already, and grep's -o (--only-matching) is not supported",
    );
  }
  if (name === 'input' && values.input !== undefined) {
    throw new AllorError('USAGE', spelling, 'there is an input already; give several files as operands');
  }
  if (takes && text === undefined) {
    throw new AllorError(
      'USAGE',
      spelling,
      name === 'input' ? `it needs a file: ${IGNORE_CASE_HINT}` : 'it needs a value',
    );
  }
  if (name === 'tail' && text?.startsWith('+')) {
    throw new AllorError(
      'USAGE',
      spelling,
      "tail's +N is not supported; to start at a line, use --drop-first",
    );
  }
  const isNumber = ['N', 'N|SIZE', 'NTH', 'PID'].includes(String(takes)) && /^-?\d+$/.test(text ?? '');
  // No input has more lines than a number can count exactly.
  const value = isNumber ? Math.max(Math.min(Number(text), 2 ** 53), -(2 ** 53)) : (text ?? true);
  values[name] = repeats ? [...((values[name] as unknown[] | undefined) ?? []), value] : value;
}

function assignOperands(operands: string[], values: Values): void {
  if (values.recover !== undefined) {
    if (operands.length > 0)
      throw new AllorError('USAGE', operands[0], '--recover takes one file and no pattern');
    return;
  }
  const hasInput = values.input !== undefined;
  const takesPattern = hasInput || !selectorIn(values);
  const pattern = takesPattern ? operands.shift() : undefined;
  if (hasInput && operands.length > 0) {
    throw new AllorError(
      'USAGE',
      operands[0],
      `with -i FILE the only operand is PATTERN: ${IGNORE_CASE_HINT}`,
    );
  }
  // With `allor -o+ --insert licence *.sh`, the first file would be sought in the others.
  if (pattern !== undefined && !hasInput && values.insert !== undefined && existsSync(pattern))
    throw new AllorError(
      'USAGE',
      '--insert',
      `there is no line to insert at, since ${pattern} is a file; add --from or --after`,
    );
  const rival = (['after', 'wait'] as const).find((name) => values[name] !== undefined);
  if (pattern !== undefined && rival)
    throw new AllorError('USAGE', longOf(rival), `it cannot be used with the PATTERN '${pattern}'`);
  if (pattern !== undefined) values.from = [pattern, ...((values.from as string[] | undefined) ?? [])];
  else if (takesPattern && !hasInput && values.glob === undefined) throw missingPattern();
  values.input ??= operands.length > 0 ? operands : undefined;
}

function selectorIn(values: Values): Flag | undefined {
  return FLAGS.find(({ name, selects }) => selects && values[name] !== undefined);
}

function doubtsOf(operands: readonly string[], values: Values): Invocation['doubts'] {
  const doubts = new Map<string, string>();
  const selector = selectorIn(values);
  if (typeof values.input === 'string') doubts.set(values.input, IGNORE_CASE_HINT);
  else if (selector && operands.length > 1)
    doubts.set(
      operands[0],
      `with ${longOf(selector.name)} every operand is a file; give a start with --from`,
    );
  for (const name of ['replaceWith', 'insert'] as const) {
    const text = values[name];
    if (typeof text === 'string')
      doubts.set(
        text,
        `${longOf(name)} takes a file; for the text itself, write ${longOf(name)} - <<<${quoted(text)}`,
      );
  }
  return doubts;
}

/** As a shell takes it literally. */
function quoted(text: string): string {
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

function unknown(spelling: string): AllorError {
  if (GREP_ONLY.split(/\s+/).includes(spelling)) {
    return new AllorError('USAGE', spelling, 'this option of grep is not supported; see allor --help');
  }
  const known = FLAGS.map(({ name }) => longOf(name));
  const remedy = spelling.startsWith('--')
    ? `did you mean ${nearest(spelling, known)}?`
    : 'for a pattern that starts with -, use -e';
  return new AllorError('USAGE', spelling, `unknown option; ${remedy}`);
}
