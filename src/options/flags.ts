/** The one table of options. The parser, the library's checks, the help, the manual and the completions all read it. */
import type { Options } from './types';

export type OptionName = Exclude<keyof Options, 'signal'>;

/** What an option takes. A list stands for a choice among its words. */
export type Takes =
  | 'P'
  | 'N'
  | 'N|SIZE'
  | 'GLOB'
  | 'TIME'
  | 'ZONE'
  | 'FORMAT'
  | 'TEST'
  | 'NTH'
  | 'PID'
  | 'T'
  | 'FILE'
  | 'PATH'
  | 'NAME'
  | 'SUFFIX'
  | readonly string[];

export interface Flag {
  readonly name: OptionName;
  readonly short?: string;
  /** Further spellings, with their dashes. */
  readonly aliases?: readonly string[];
  readonly takes?: Takes;
  /** The value when none is attached with `=`. Only a flag that has this may go without one. */
  readonly implied?: string;
  /** It may be given more than once, and the values add up. */
  readonly repeats?: boolean;
  /** It says what to keep, so the first operand is a file and not PATTERN. */
  readonly selects?: boolean;
  readonly help: string;
}

const PATTERN = { takes: 'P', repeats: true, selects: true } as const;
const LINES = { takes: 'N', selects: true } as const;

export const GROUPS: Record<string, readonly Flag[]> = {
  'Where to cut': [
    { name: 'header', takes: 'N', help: 'Always keep the first N lines, and cut only the rest' },
    { name: 'dropFirst', ...LINES, help: 'First drop N lines from the top' },
    { name: 'dropLast', ...LINES, help: 'First drop N lines from the bottom' },
    { name: 'from', ...PATTERN, help: 'Start at the matching line, as PATTERN does' },
    { name: 'regexp', short: 'e', ...PATTERN, help: 'The same as --from' },
    {
      name: 'file',
      short: 'f',
      ...PATTERN,
      takes: 'FILE',
      help: 'The same, with one pattern on each line of FILE',
    },
    { name: 'after', ...PATTERN, help: 'Start just after the matching line' },
    { name: 'until', ...PATTERN, help: 'End just before the matching line' },
    { name: 'through', ...PATTERN, help: 'End just after the matching line' },
    { name: 'at', ...PATTERN, help: 'Start and end at the matching line' },
    { name: 'sameLine', help: "The end may be on the start's own line" },
    { name: 'nth', short: 'm', takes: 'NTH', help: 'Use the Nth match; negative counts from the bottom' },
    { name: 'maxCount', takes: 'NTH', help: 'The same as --nth' },
    { name: 'last', help: 'Use the last match' },
    { name: 'endNth', short: 'M', takes: 'NTH', help: 'End at the Nth match after the start' },
    { name: 'within', takes: 'N', help: 'The match must be in the first N lines; with --last, the last N' },
    { name: 'each', help: 'Take every range from a start to an end, not just one' },
    { name: 'openEnd', help: 'If the end is not found, go to the end of the input' },
    {
      name: 'beforeContext',
      short: 'B',
      takes: 'N',
      help: 'Move the start N lines up; with --only, context',
    },
    { name: 'afterContext', short: 'A', takes: 'N', help: 'Move the end N lines down; with --only, context' },
    { name: 'context', short: 'C', takes: 'N', help: 'Both -B and -A' },
    { name: 'noGroupSeparator', help: 'Put no -- line between groups of context' },
    { name: 'only', ...PATTERN, help: 'Then keep only the lines that match' },
    { name: 'exclude', ...PATTERN, help: 'Then leave out the lines that match' },
    {
      name: 'head',
      ...LINES,
      takes: 'N|SIZE',
      help: 'Then keep the first N lines, or as many as fit in SIZE',
    },
    {
      name: 'tail',
      ...LINES,
      takes: 'N|SIZE',
      help: 'Then keep the last N lines, or as many as fit in SIZE',
    },
    { name: 'complement', help: 'Keep exactly the lines that would be removed' },
    { name: 'replaceWith', takes: 'FILE', help: 'Keep everything, with FILE in the place of start to end' },
    {
      name: 'insert',
      takes: 'FILE',
      help: 'Keep everything, with FILE above the --from or below the --after line',
    },
    { name: 'all', selects: true, help: 'No cut' },
    {
      name: 'or',
      takes: ['all', 'none', 'append', 'prepend'],
      help: 'With no match: output all or none, or add the new content',
    },
  ],
  'Times, records and fields': [
    {
      name: 'since',
      takes: 'TIME',
      selects: true,
      help: 'Start at the first line that is dated TIME or later',
    },
    { name: 'before', takes: 'TIME', selects: true, help: 'End where --since TIME would start' },
    { name: 'sorted', help: 'The times never go back, so a file may be bisected' },
    { name: 'tz', takes: 'ZONE', help: 'The zone of times that state none; by default the local one' },
    { name: 'timeFormat', takes: 'FORMAT', help: "The layout of the stamps, such as '%d/%m/%Y %H:%M:%S'" },
    { name: 'records', help: 'Count and match records: a dated line and those that follow it' },
    { name: 'recordStart', takes: 'P', repeats: true, help: 'Records start at the lines that match' },
    {
      name: 'where',
      takes: 'TEST',
      repeats: true,
      selects: true,
      help: "Then keep only the lines with such a field, as in 'status>=500'",
    },
    {
      name: 'fields',
      takes: 'P',
      repeats: true,
      help: 'Take fields from the named groups of a Perl-style pattern',
    },
  ],
  Patterns: [
    { name: 'basicRegexp', short: 'G', help: 'Basic expressions (the default)' },
    { name: 'extendedRegexp', short: 'E', help: 'Extended expressions' },
    { name: 'fixedStrings', short: 'F', help: 'Plain text' },
    { name: 'perlRegexp', short: 'P', help: 'Perl-style expressions' },
    { name: 'ignoreCase', short: 'y', help: 'Match either case; a second -i does the same' },
    { name: 'wordRegexp', short: 'w', help: 'Match only whole words' },
    { name: 'lineRegexp', short: 'x', help: 'Match only whole lines' },
    { name: 'invertMatch', short: 'v', help: 'Invert the pattern that -m counts' },
    {
      name: 'ignoreColor',
      aliases: ['--ignore-colour'],
      help: 'Hide colours and other escape sequences from patterns',
    },
  ],
  Input: [
    { name: 'input', short: 'i', takes: 'FILE', help: 'Read FILE; the operand is then PATTERN' },
    {
      name: 'missingFile',
      takes: ['skip', 'create'],
      help: 'Pass over a FILE that does not exist, or create it',
    },
    { name: 'encoding', takes: 'NAME', help: 'The code page of the input, such as windows-1252' },
    { name: 'nullData', short: 'z', help: 'Lines end in NUL' },
    { name: 'binary', short: 'U', help: 'Do not detect compression, encodings, CRLF or accents' },
  ],
  Output: [
    { name: 'output', short: 'o', takes: 'PATH', help: 'Write to PATH; - is stdout and + is in place' },
    { name: 'append', help: 'Add to the end of PATH' },
    { name: 'dryRun', help: 'Change nothing; say what would be kept and removed' },
    { name: 'json', help: 'Print a report for each input instead of text' },
    { name: 'quiet', short: 'q', aliases: ['--silent'], help: 'Print no text' },
    { name: 'lineNumber', short: 'n', help: 'Prefix lines with their numbers' },
    {
      name: 'color',
      aliases: ['--colour'],
      takes: ['auto', 'always', 'never'],
      implied: 'auto',
      help: 'Highlight matches',
    },
  ],
  'Changing a file': [
    { name: 'inPlace', help: 'Write over the input, as -o+ does' },
    {
      name: 'backup',
      takes: 'SUFFIX',
      implied: '.bak',
      help: 'Keep the old content as FILE.bak, or FILE + SUFFIX',
    },
    { name: 'saveRemoved', takes: 'PATH', help: 'Append the removed lines to PATH' },
    { name: 'diff', help: 'Change nothing; print the change as a unified diff' },
    { name: 'check', help: 'Change nothing; name the files that would change, and exit 4' },
    { name: 'strict', help: 'Refuse a change instead of warning about it' },
    { name: 'allowEmpty', help: 'Allow emptying a file, and an empty pattern' },
    { name: 'write', takes: ['auto', 'rename', 'overwrite'], help: 'Force a way of changing the file' },
    { name: 'live', help: 'Trim the top of a log in use, losing no line' },
    { name: 'recover', takes: 'FILE', help: 'Finish a rewrite of FILE that was killed' },
  ],
  Following: [
    { name: 'follow', help: 'Go on reading as the file grows or is rotated' },
    { name: 'wait', ...PATTERN, help: 'Follow until a line matches, and print that line' },
    { name: 'glob', takes: 'GLOB', repeats: true, help: 'Also read the files that match, now or later' },
    { name: 'new', help: 'Ignore what is there at first' },
    { name: 'timeout', takes: 'T', help: 'Exit 124 after T, such as 30, 500ms, 2m or 1h' },
    { name: 'idleTimeout', takes: 'T', help: 'Exit 124 after T without a new line' },
    { name: 'pid', takes: 'PID', help: 'Stop once that process has ended' },
    { name: 'failOn', takes: 'P', repeats: true, help: 'Exit 3 at a line that matches' },
    { name: 'partial', help: 'Let --wait and --fail-on match an unfinished line, such as a prompt' },
    { name: 'idle', takes: 'T', help: 'Say so on stderr after T without a new line' },
    { name: 'spinner', takes: 'NAME', help: 'Turn a spinner on the terminal while lines arrive' },
    { name: 'timestamps', help: 'Prefix lines with the time at which they were seen' },
    { name: 'state', takes: 'FILE', help: 'Read only what the last run with FILE did not' },
  ],
  Other: [
    { name: 'text', short: 'a', help: 'Changes nothing; accepted as grep does' },
    { name: 'noMessages', short: 's', help: 'Changes nothing; accepted as grep does' },
    { name: 'lineBuffered', help: 'Changes nothing; accepted as grep does' },
    { name: 'listSpinners', help: 'List the names for --spinner' },
    { name: 'completions', takes: ['bash', 'zsh', 'fish'], help: 'Print the completion script for a shell' },
    { name: 'help', short: 'h', help: 'Print the common options (-h) or all of them (--help)' },
    { name: 'version', help: 'Print the version' },
  ],
};

export const FLAGS: readonly Flag[] = Object.values(GROUPS).flat();

export function longOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The option as a message names it: `-m/--nth`. */
export function spell(name: OptionName): string {
  const short = FLAGS.find((flag) => flag.name === name)?.short;
  return short ? `-${short}/${longOf(name)}` : longOf(name);
}

/** The word for a flag's value in the help: `N`, `all|none`. */
export function placeholderOf({ takes }: Flag): string | undefined {
  return typeof takes === 'object' ? takes.join('|') : takes === 'NTH' ? 'N' : takes;
}
