import type { Writable } from 'node:stream';
import type { Input } from '../input/input';
import type { WarningCode } from '../input/warnings';

/** A pattern in the run's syntax or a RegExp, or several, of which any may match. */
export type Patterns = string | RegExp | readonly (string | RegExp)[];

export type { Input, WarningCode };

/** Seconds, or text such as `500ms`, `30s`, `2m` or `1h`. */
export type Duration = number | string;

/** What to keep. These are the command's long options in camelCase. */
export interface SelectOptions {
  /** Always keep this many lines at the top, and apply all else to the rest. */
  header?: number;
  /** Drop this many lines from the top, before anything else. */
  dropFirst?: number;
  /** Drop this many lines from the bottom, before anything else. */
  dropLast?: number;
  /** Start at the matching line. */
  from?: Patterns;
  /** The same as `from`. */
  regexp?: Patterns;
  /** Start at a line that matches a pattern from this file, which has one on each line. */
  file?: string | readonly string[];
  /** Start just after the matching line. */
  after?: Patterns;
  /** End just before the matching line. */
  until?: Patterns;
  /** End just after the matching line. */
  through?: Patterns;
  /** Start and end at the matching line, so that the range is that line alone. */
  at?: Patterns;
  /** With `from` and `through`: the end may be on the start's own line, after the start's match. */
  sameLine?: boolean;
  /** Which matching line is the start, or the end where there is no start. Negative counts from the bottom. */
  nth?: number;
  /** The same as `nth`. */
  maxCount?: number;
  /** The same as `nth: -1`. */
  last?: boolean;
  /** Which matching line after the start is the end. */
  endNth?: number;
  /** The match that `nth` counts has to be in this many first lines, or for a negative count last lines. */
  within?: number;
  /** Take every range from a start to an end. */
  each?: boolean;
  /** Take an end that is not found to be the end of the input. */
  openEnd?: boolean;
  /** Move the start up by this many lines. With `only`, lines of context before each match. */
  beforeContext?: number;
  /** Move the end down by this many lines. With `only`, lines of context after each match. */
  afterContext?: number;
  /** Both `beforeContext` and `afterContext`. */
  context?: number;
  /** Put no `--` line between groups of context. */
  noGroupSeparator?: boolean;
  /** Keep only the lines that match. */
  only?: Patterns;
  /** Leave out the lines that match. */
  exclude?: Patterns;
  /** Keep the first lines of what is left: so many, or as many as fit in a size such as `10MB`. */
  head?: number | string;
  /** Keep the last lines of what is left: so many, or as many as fit in a size such as `10MB`. */
  tail?: number | string;
  /** Keep exactly the lines that would have been removed. */
  complement?: boolean;
  /** No cut. */
  all?: boolean;
  /** What is kept when there is no match. The default is `all`. `append` and `prepend` add new content. */
  or?: 'all' | 'none' | 'append' | 'prepend';

  /** Start at the first line dated this time or later: a Date, or text such as `7d`, `14:05` or `2026-03-02`. */
  since?: Date | string;
  /** End where `since` with this time would start. */
  before?: Date | string;
  /** The times never go back, so a file may be bisected. */
  sorted?: boolean;
  /** The zone of times that state none: an IANA name, `UTC` or an offset. The default is the local one. */
  tz?: string;
  /** The layout of the stamps, such as `%d/%m/%Y %H:%M:%S`, for a log that is not recognised. */
  timeFormat?: string;
  /** Count and match records instead of lines, so that a stack trace stays with its first line. */
  records?: boolean;
  /** Records start at the lines that match. */
  recordStart?: Patterns;
  /** Keep only the lines whose fields pass every test, such as `status>=500` or `level>=warn`. */
  where?: string | readonly string[];
  /** Perl-style patterns, whatever the syntax of the others, whose named groups become fields for `where`. */
  fields?: Patterns;
  /** Fail with the code `STRICT`, and change no file, where there would be a warning. */
  strict?: boolean;

  /** String patterns are grep's basic expressions. This is the default. */
  basicRegexp?: boolean;
  /** String patterns are grep's extended expressions. */
  extendedRegexp?: boolean;
  /** String patterns are plain text. */
  fixedStrings?: boolean;
  /** String patterns are Perl-style expressions. */
  perlRegexp?: boolean;
  /** Match letters in either case. */
  ignoreCase?: boolean;
  /** Match only whole words. */
  wordRegexp?: boolean;
  /** Match only whole lines. */
  lineRegexp?: boolean;
  /** Invert the pattern that `nth` counts. */
  invertMatch?: boolean;
  /** Patterns do not see colours and other escape sequences. */
  ignoreColor?: boolean;

  /** Lines end in NUL. */
  nullData?: boolean;
  /** Detect nothing: no compression, byte-order mark, UTF-16, CR or CRLF, and no other spelling of an accent. */
  binary?: boolean;
  /** The WHATWG label of the encoding of an input that has no byte-order mark. */
  encoding?: string;
  /** Stops the call, which then fails with the code `ABORTED`. A file being changed stays whole. */
  signal?: AbortSignal;
}

/** How lines are shown. */
export interface ShowOptions {
  /** Prefix each line with its number in the input. */
  lineNumber?: boolean;
  /** Highlight matches. `auto`, the default, does so on a terminal unless NO_COLOR is set. */
  color?: 'auto' | 'always' | 'never';
}

/** Putting new text in. */
export interface ReplaceOptions {
  /** A path or a stream whose content takes the place of the lines from start to end. All others are kept. */
  replaceWith?: Input;
  /** A path or a stream whose content goes above the `from` line or below the `after` line, unless it is there. */
  insert?: Input;
  /** Allow a replacement that is empty, a result that empties a file, and an empty pattern. */
  allowEmpty?: boolean;
}

/** Options of `locate`. */
export interface LocateOptions extends SelectOptions {
  /** What to read. */
  input: Input;
}

/** Options of `createCutStream`. */
export interface CutStreamOptions extends SelectOptions, ReplaceOptions, ShowOptions {}

/** Options of `follow`. */
export interface FollowOptions extends SelectOptions, ShowOptions {
  /** What to follow. With several files, each line is prefixed with `FILE:`. */
  input?: Input | readonly string[];
  /** The files that match, now or later, are inputs too, and each line is prefixed. `**` crosses folders. */
  glob?: string | readonly string[];
  /** Give only the `nth` matching line, and end. */
  wait?: Patterns;
  /** Ignore what is there at first. */
  new?: boolean;
  /** Fail with the code `TIMEOUT` after this long in all. */
  timeout?: Duration;
  /** Fail with the code `TIMEOUT` after this long without a new line. */
  idleTimeout?: Duration;
  /** Once this process has ended, read what is left and stop. */
  pid?: number;
  /** Fail with the code `FAIL_ON` at a line that matches. */
  failOn?: Patterns;
  /** An unfinished line counts for `wait` and `failOn` once it matches, and any byte for `idleTimeout`. */
  partial?: boolean;
  /** Prefix each line with the time at which it was seen. */
  timestamps?: boolean;
  /** A file in which to remember how far the input has been read, so that the next call goes on from there. */
  state?: string;
}

/** Options of `cut`. */
export interface CutOptions extends Omit<FollowOptions, 'input'>, ReplaceOptions {
  /** What to cut. Several files are each cut on their own. */
  input?: Input | readonly string[];
  /** A path, `+` for in place, `-` for stdout, or a Writable, which is left open. Without it nothing is written. */
  output?: string | Writable;
  /** Write the result over the input. */
  inPlace?: boolean;
  /** Add the result to the end of `output`. */
  append?: boolean;
  /** Keep the old content of a file that changes, under its name plus this suffix. `true` means `.bak`. */
  backup?: boolean | string;
  /** Append the removed lines to this file. */
  saveRemoved?: string;
  /** Force a way of changing the file. */
  write?: 'auto' | 'rename' | 'overwrite';
  /** Trim the top of a log that is in use. */
  live?: boolean;
  /** Finish the interrupted rewrite of this file, instead of cutting. */
  recover?: string;
  /** Change nothing, and report what would happen. */
  dryRun?: boolean;
  /** In place: change nothing, and give the change as a unified diff in the result's `diff`. */
  diff?: boolean;
  /** In place: change nothing. The result's `changed` tells whether the file would change. */
  check?: boolean;
  /** Pass over an input that does not exist, or create it with the content that `or` adds. */
  missingFile?: 'skip' | 'create';
  /** Write no text to a Writable or to stdout. */
  quiet?: boolean;
  /** Go on reading as the input grows. */
  follow?: boolean;
}

/** What became of one input. The command's `--json` prints the same. */
export interface CutResult {
  /** The input's name as it was given; `-` for stdin or a stream. */
  file: string;
  /** Whether every start and end was found, and `only` left a line. */
  matched: boolean;
  /** Whether a file was written. */
  changed: boolean;
  /** How it was written. */
  method: 'none' | 'rename' | 'truncate' | 'overwrite' | 'collapse' | 'append';
  /** What was not found, if anything. With `each`, it is `end` also where only the last start has no end. */
  missed?: 'start' | 'end' | 'lines';
  /** The codes of the warnings about this input, each once. */
  warnings: WarningCode[];
  /** The size of the input, uncompressed. Of a stream whose end was not needed, as much as was read. */
  bytesIn: number;
  /** How many of those bytes were kept. A replacement does not count. */
  bytesKept: number;
  /** With the library's `diff`: the change as text. It is empty if there is none. */
  diff?: string;
}

/** Where a cut lies. */
export interface Location {
  /** Whether every start and end was found, and `only` left a line. */
  matched: boolean;
  /** The bytes that `cut` would keep, in order, as offsets into the uncompressed input. `end` is exclusive. */
  ranges: { start: number; end: number }[];
}

/** Everything that a run can be told, by the command or the library. */
export interface Options extends CutOptions {
  json?: boolean;
  idle?: Duration;
  spinner?: string;
  text?: boolean;
  noMessages?: boolean;
  lineBuffered?: boolean;
  help?: boolean;
  version?: boolean;
  listSpinners?: boolean;
  completions?: string;
}
