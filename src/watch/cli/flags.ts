/** allor-watch's table of options. Its parser, help, manual and completions all read it. */
import type { AnyFlag } from '../../cli/getopt';
import type { Manual } from '../../cli/help';

const GROUPS = {
  Sources: [
    { name: 'fromStart', help: 'Read files whole, and then follow them' },
    { name: 'once', help: 'Read files whole, and stop' },
    { name: 'state', takes: 'FILE', help: 'Go on from the last run with FILE, alerts included' },
    { name: 'new', help: "With --once --state, read a source's first run from the end" },
    { name: 'skip', takes: 'GLOB', repeats: true, help: 'Do not read these files of a folder or glob' },
    { name: 'partial', help: 'Count an unfinished last line after 500 ms of quiet' },
    {
      name: 'fields',
      takes: 'P',
      repeats: true,
      help: "Take fields from a Perl-style pattern's named groups",
    },
    { name: 'records', help: 'Keep a trace with its first line' },
    { name: 'recordStart', takes: 'P', repeats: true, help: 'Start a record at each line that matches' },
    { name: 'encoding', takes: 'NAME', help: 'The code page of the logs, such as windows-1252' },
    { name: 'tz', takes: 'ZONE', help: 'The zone of times that state none' },
    { name: 'timeFormat', takes: 'F', help: 'The layout of a stamp that is not recognised' },
  ],
  Filters: [
    { name: 'only', takes: 'P', repeats: true, help: 'Keep only the records that match' },
    { name: 'exclude', takes: 'P', repeats: true, help: 'Leave out the records that match' },
    { name: 'where', takes: 'TEST', repeats: true, help: 'Keep only those for which TEST holds' },
    {
      name: 'filter',
      takes: 'NAME:ARGUMENT',
      repeats: true,
      help: "Keep only those that a plugin's filter does",
    },
    { name: 'basicRegexp', short: 'G', help: 'Basic expressions (the default)' },
    { name: 'extendedRegexp', short: 'E', help: 'Extended expressions' },
    { name: 'fixedStrings', short: 'F', help: 'Plain text' },
    { name: 'perlRegexp', short: 'P', help: 'Perl-style expressions' },
    { name: 'ignoreCase', short: 'i', help: 'Match either case' },
    { name: 'wordRegexp', short: 'w', help: 'Match only whole words' },
    { name: 'lineRegexp', short: 'x', help: 'Match only whole lines' },
  ],
  Output: [
    { name: 'format', takes: 'NAME', help: "text (the default), json, csv, rate or a plugin's" },
    { name: 'columns', takes: 'FIELD,...', repeats: true, help: 'The fields for csv' },
    { name: 'every', takes: 'T', help: 'The period for rate, by default 1s' },
    { name: 'quiet', short: 'q', aliases: ['--silent'], help: 'Print no records' },
  ],
  'Alerts and destinations': [
    {
      name: 'alert',
      takes: 'KEY=VALUE,...',
      repeats: true,
      help: 'Keys: pattern where threshold window repeat by absent resolve name',
    },
    {
      name: 'to',
      takes: 'KIND:TARGET',
      repeats: true,
      help: 'Kinds: file exec mail webhook slack discord dingtalk lark telegram alertmanager',
    },
    { name: 'dryRun', help: 'Print what would be sent; send and save nothing' },
  ],
  'The page': [
    { name: 'serve', help: 'Show it all in a browser' },
    { name: 'host', takes: 'HOST', help: 'Listen there, instead of on 127.0.0.1' },
    { name: 'port', takes: 'N', help: 'Listen on this port, instead of PORT or 3080; 0 picks one' },
    { name: 'manage', help: 'Let the page add, change and remove rules' },
  ],
  Other: [
    { name: 'config', takes: 'FILE', help: 'Take sources, rules and destinations from YAML or JSON' },
    { name: 'check', help: 'Only check the config or the options' },
    {
      name: 'plugin',
      takes: 'FILE',
      repeats: true,
      help: 'Load filters, formats and destinations from a module',
    },
    { name: 'completions', takes: ['bash', 'zsh', 'fish'], help: 'Print the completion script for a shell' },
    { name: 'help', help: 'Print a summary of the options' },
    { name: 'version', help: 'Print the version' },
  ],
} as const satisfies Record<string, readonly AnyFlag[]>;

type Row = (typeof GROUPS)[keyof typeof GROUPS][number];

/** The options that were given. */
export type Options = {
  readonly [R in Row as R['name']]?: R extends { repeats: true }
    ? string[]
    : R extends { takes: unknown }
      ? string
      : true;
};

export const FLAGS: readonly AnyFlag[] = Object.values(GROUPS).flat();

export const WATCH_MANUAL: Manual = {
  command: 'allor-watch',
  synopsis: [
    'allor-watch [OPTION]... [FILE|FOLDER|GLOB]... [-- COMMAND [ARG]...]',
    'allor-watch --config FILE [OPTION]...',
  ],
  operands: 'No source, or -, is stdin. Files that are there at the start are read from their end.',
  examples: [
    ['allor-watch app.log --records --only ERROR', 'Print errors with their traces'],
    ['allor-watch logs --only OOM --to "slack:$HOOK"', 'Send them to a chat'],
    ['allor-watch app.log --alert pattern=OOM,threshold=3', 'Say when they come in a burst'],
    ['allor-watch --serve -- npm run dev', "Read a command's log in a browser"],
    ['allor-watch --config watch.yaml --once --dry-run', 'Try rules on an old log'],
  ],
  groups: GROUPS,
  statuses: [
    [0, 'The sources ended, or SIGINT or SIGTERM came'],
    [2, 'Error, or something was never delivered'],
    ['other', 'The status of COMMAND'],
  ],
};
