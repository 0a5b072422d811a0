/** Which options go together. An option with nothing to act on is an error, because it is probably a slip. */
import { AllorError } from '../errors';
import { isStdin } from '../input/input';
import { FLAGS, type OptionName, spell } from './flags';
import { copiesBytes } from './modes';
import type { Input, Options } from './types';
import { checkValues, listOf, usageError } from './values';

/** The options, the condition that any of them needs, and what to say if it does not hold. */
type Rule = [names: OptionName[], holds: unknown, problem: string];
/** The first of the options that is set. */
type Finder = (...names: OptionName[]) => OptionName | undefined;

const FROM: OptionName[] = ['from', 'regexp', 'file'];
const START: OptionName[] = [...FROM, 'after', 'at', 'wait'];
const END: OptionName[] = ['until', 'through'];
const NTH: OptionName[] = ['nth', 'maxCount', 'last'];
const SYNTAXES: OptionName[] = ['basicRegexp', 'extendedRegexp', 'fixedStrings', 'perlRegexp'];
const CONTEXT: OptionName[] = ['beforeContext', 'afterContext', 'context'];
const NOT_REPLACED: OptionName[] = ['dropFirst', 'dropLast', 'only', 'exclude', 'head', 'tail', 'complement'];
const CONTENT: OptionName[] = ['replaceWith', 'insert'];
const TIMES: OptionName[] = ['since', 'before'];
const ONLY: OptionName[] = ['only', 'where'];
const CUTS = FLAGS.filter((flag) => flag.selects && flag.name !== 'all').map((flag) => flag.name);
const ALL_BUT_REPORTS = FLAGS.map((flag) => flag.name).filter(
  (name) => !['recover', 'json', 'quiet'].includes(name),
);

/** No two of the groups in a row may be used together. */
const EXCLUSIVE: OptionName[][][] = [
  [['recover'], ALL_BUT_REPORTS],
  [FROM, ['after'], ['at'], ['wait']],
  [['until'], ['through'], ['at']],
  [['replaceWith'], ['insert']],
  [['insert'], [...END, 'at', 'each']],
  [['sameLine'], ['invertMatch']],
  [['diff'], ['json', 'nullData']],
  [['missingFile'], ['follow', 'wait']],
  [['head'], ['tail']],
  [['all'], [...CUTS, 'complement', 'saveRemoved']],
  [['wait'], [...END, ...CONTEXT, 'only', 'where', 'exclude', 'head', 'tail', 'complement']],
  [['each'], ['wait']],
  [['header'], ['live', 'state', 'follow', 'wait']],
  [
    CONTENT,
    [...NOT_REPLACED, ...TIMES, ...CONTEXT, 'where', 'header', 'lineNumber', 'live', 'follow', 'wait'],
  ],
  [['append'], ['live'], ['write']],
  [
    ['quiet', 'json'],
    ['lineNumber', 'timestamps'],
  ],
  NTH.map((name) => [name]),
  SYNTAXES.map((name) => [name]),
];

/** Returns the options that are set, or throws. */
export function checkOptions(given: Options): Options {
  const options = checkValues(given);
  const has: Finder = (...names) => names.find((name) => options[name] !== undefined);
  for (const groups of EXCLUSIVE) {
    const [one, other] = groups.map((group) => has(...group)).filter((name) => name !== undefined);
    if (other) throw usageError(other, `it cannot be used with ${spell(one)}`);
  }
  if (has('recover')) return options;
  if (!has(...CUTS, 'all', 'follow', 'state')) throw missingPattern();
  if (listOf(options.input).length + listOf(options.glob).length === 0)
    throw usageError('input', 'there is nothing to read; name a file');
  for (const [names, holds, problem] of [
    cutRules,
    rangeRules,
    contentRules,
    logRules,
    fileRules,
    followRules,
  ].flatMap((rules) => rules(has, options))) {
    const name = holds ? undefined : has(...names);
    if (name) throw usageError(name, problem);
  }
  return options;
}

export function missingPattern(): AllorError {
  return new AllorError('USAGE', 'PATTERN', 'missing; say where to cut, or see allor --help');
}

function cutRules(has: Finder, options: Options): Rule[] {
  const anchor = has(...START, ...END);
  const style: OptionName[] = [...SYNTAXES, 'ignoreCase', 'wordRegexp', 'lineRegexp', 'ignoreColor'];
  return [
    [
      style,
      anchor ?? has(...ONLY, 'exclude', 'failOn', 'recordStart'),
      'there is no pattern for it to apply to',
    ],
    [NTH, anchor, 'there is no start or end to count; give one with --from, or limit --only with --head'],
    [['invertMatch'], anchor, 'there is no start or end to invert; to leave lines out, use --exclude'],
    [['endNth', 'openEnd'], !has('at'), '--at is its own end'],
    [['endNth', 'openEnd'], has(...END), 'there is no end; add --until or --through'],
    [['endNth'], has(...START) ?? !has(...NTH), 'without a start, -m counts the end too; use one of them'],
    [['beforeContext'], has(...START, ...ONLY), 'there is no start to move; add one, or --only'],
    [
      ['afterContext'],
      has(...END, 'at', ...ONLY),
      'there is no end to move; add --until, --through or --only',
    ],
    [['context'], anchor ?? has(...ONLY), 'there is no start or end to move; add one, or --only'],
    [['or'], anchor ?? has(...ONLY, ...TIMES), 'there is no pattern that could fail to match'],
    [['complement', 'saveRemoved'], has(...CUTS), 'there is no cut, so no line is removed'],
    [['encoding'], !copiesBytes(options), '--all copies bytes without reading them as text'],
  ];
}

function rangeRules(has: Finder, options: Options): Rule[] {
  const { endNth = 1 } = options;
  return [
    [['within', 'replaceWith'], has(...START, ...END), 'there is no start or end; add one, such as --from'],
    [['each'], has('at') ?? (has(...START) && has(...END)), 'it needs both a start and an end, or --at'],
    [['each'], countOf(options) > 0 && endNth > 0, 'it goes from the top down, so counts cannot be negative'],
    [['sameLine'], has(...FROM) && has('through'), 'it needs --from and --through'],
  ];
}

function contentRules(has: Finder, options: Options): Rule[] {
  const { or, endNth = 1, missingFile } = options;
  const adds = or === 'append' || or === 'prepend';
  const isFoundAgain =
    has('insert', 'at') ?? (has(...FROM) && (has('through') ?? (has('until') && has('openEnd'))));
  return [
    [['insert'], has(...START), 'there is no line to insert at; add --from or --after'],
    [['or'], !adds || has(...CONTENT), `there is nothing to ${or}; add --replace-with or --insert`],
    [
      ['or'],
      !adds || isFoundAgain,
      `${or} needs --from and --through, --from with --until and --open-end, or --at, so that the next run finds what was added`,
    ],
    [
      ['or'],
      !adds || (Math.abs(countOf(options)) === 1 && endNth > 0 && !(or === 'append' && has('within'))),
      `with that count or --within, ${or} would add the content again on every run`,
    ],
    [
      ['missingFile'],
      missingFile !== 'create' || (adds && isInPlace(options)),
      'create needs -o+, and --or append or --or prepend',
    ],
  ];
}

function countOf({ nth, maxCount, last }: Options): number {
  return nth ?? maxCount ?? (last ? -1 : 1);
}

function isInPlace({ inPlace, output }: Options): boolean {
  return inPlace ?? output === '+';
}

function logRules(has: Finder): Rule[] {
  const readsTimes = has(...TIMES, 'where', 'records');
  return [
    [['sorted'], has(...TIMES), 'there is no time to seek; add --since or --before'],
    [['fields'], has('where'), 'no field is being tested; add --where'],
    [['tz', 'timeFormat'], readsTimes, 'no time is being read; add --since, --before, --where or --records'],
    [['records', 'recordStart'], has(...CUTS, 'header'), 'there is nothing that counts or matches records'],
  ];
}

function fileRules(has: Finder, options: Options): Rule[] {
  const { input, output, color, file, saveRemoved, replaceWith, insert } = options;
  const inPlace = isInPlace(options);
  const toPath = typeof output === 'string' && output !== '-' && output !== '+';
  const toStdout = !inPlace && (!toPath || output === '/dev/stdout');
  const noFile = 'no file is being changed; add -o+ or -o PATH';
  const inputs = listOf<Input>(input);
  const areFiles = inputs.every((each) => typeof each === 'string' && each !== '-');
  return [
    [['inPlace'], output === undefined || output === '+', 'it cannot be used with -o PATH'],
    [['inPlace', 'output'], !inPlace || areFiles, 'a stream cannot be changed in place; name a file'],
    [['append'], toPath, 'there is no file to add to; add -o PATH'],
    [['backup', 'write', 'live'], !toStdout, noFile],
    [['allowEmpty'], !toStdout || has(...CONTENT, ...TIMES), noFile],
    [['lineNumber'], toStdout, 'it is for stdout only; redirect stdout instead of using -o'],
    [['color'], toStdout || has('diff') || color === 'never', 'it is for stdout only'],
    [
      ['saveRemoved'],
      saveRemoved !== '-' && saveRemoved !== '+',
      'name a file, or a device such as /dev/stderr',
    ],
    [['state'], areFiles, 'a stream has no position to remember; name a file'],
    [['state'], !inPlace, 'it cannot be used with -o+'],
    [['file'], !(inputs.some(isStdin) && listOf(file).some(isStdin)), 'stdin cannot be the input too'],
    [
      CONTENT,
      !isStdin(replaceWith ?? insert ?? '') || ![...inputs, ...listOf(file)].some(isStdin),
      'stdin cannot be an input too; name the file to change',
    ],
  ];
}

function followRules(has: Finder, { output, nth, maxCount, endNth = 1, or }: Options): Rule[] {
  const follows = has('follow', 'wait');
  const waits: OptionName[] = ['timeout', 'idleTimeout', 'pid', 'failOn', 'idle', 'spinner', 'timestamps'];
  const needsEnd = 'needs the end of the input, which a followed file does not have';
  return [
    [[...waits, 'partial'], follows, 'nothing is being followed; add --follow or --wait'],
    [
      ['partial'],
      has('wait', 'failOn', 'idle', 'idleTimeout'),
      'it needs --wait, --fail-on, --idle or --idle-timeout',
    ],
    [['new', 'glob'], follows ?? has('state'), 'nothing is being followed; add --follow, --wait or --state'],
    [['inPlace', 'dropLast', 'dryRun', 'saveRemoved', 'backup'], !follows, `it ${needsEnd}`],
    [['output'], !follows || output !== '+', `in place ${needsEnd}`],
    [['endNth'], !follows || endNth > 0, `a negative count ${needsEnd}`],
    [
      NTH,
      !follows || (has(...START) ?? (nth ?? maxCount ?? -1) > 0),
      `a negative count for the end ${needsEnd}`,
    ],
    [['or'], !follows || or === 'none', 'lines go out as they arrive, so only --or none is possible'],
  ];
}
