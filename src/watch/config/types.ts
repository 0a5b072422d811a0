/** The one description of a run. The flags, a file, logtail's file and the library's caller each give one. */

/** Seconds, or text such as `500ms`, `10s` or `1h30m`. */
export type Duration = number | string;
export type OneOrMore = string | readonly string[];

/** How patterns are read, under the names of allor's options. */
export interface PatternSyntax {
  readonly basicRegexp?: boolean;
  readonly extendedRegexp?: boolean;
  readonly fixedStrings?: boolean;
  readonly perlRegexp?: boolean;
  readonly ignoreCase?: boolean;
  readonly wordRegexp?: boolean;
  readonly lineRegexp?: boolean;
}

/** A record passes if all of these hold. */
export interface Filter extends PatternSyntax {
  /** One of these patterns matches. */
  readonly only?: OneOrMore;
  readonly exclude?: OneOrMore;
  readonly where?: OneOrMore;
  /** It has every one of these texts, which are plain and case-sensitive whatever the syntax. */
  readonly contains?: OneOrMore;
  readonly notContains?: OneOrMore;
  /** Plugins' filters, as `NAME:ARGUMENT`. */
  readonly filter?: OneOrMore;
}

/** It has one of `files`, `command` and `commandsFrom`. The syntax is that of `recordStart`. */
export interface SourceConfig extends PatternSyntax {
  /** Files, folders and globs. `-` is stdin. */
  readonly files?: OneOrMore;
  /** Globs for files of a folder or glob that are not read. A glob without a slash matches a file's name. */
  readonly skip?: OneOrMore;
  /** Folders with more files than this are passed over. */
  readonly maxFolderFiles?: number;
  /** Text is run by `sh -c`, and a list without a shell. */
  readonly command?: OneOrMore;
  /** A command that prints commands, one a line. */
  readonly commandsFrom?: string;
  /** If false, the run ends when the command does, with its status. */
  readonly restart?: boolean;
  /** An unfinished last line counts after 500 ms of quiet, and only once. */
  readonly partial?: boolean;
  /** Perl-style patterns, whatever the syntax, whose named groups become fields. */
  readonly fields?: OneOrMore;
  readonly records?: boolean;
  readonly recordStart?: OneOrMore;
  readonly encoding?: string;
  readonly tz?: string;
  readonly timeFormat?: string;
}

/** `threshold`, `absent` or `resolve` makes it an alert. */
export interface RuleConfig extends Filter {
  /** By default, all. */
  readonly sources?: OneOrMore;
  readonly to?: OneOrMore;
  readonly threshold?: number;
  readonly window?: Duration;
  readonly repeat?: Duration;
  readonly by?: string;
  readonly absent?: Duration;
  /** The alert stays firing until a record matches one of these patterns, instead of until it is quiet. */
  readonly resolve?: OneOrMore;
}

export interface DestinationConfig {
  /**
   * `stdout`, `file`, `exec`, `mail`, `webhook`, `slack`, `discord`, `dingtalk`, `lark`, `telegram`,
   * `alertmanager`, or a plugin's.
   */
  readonly kind: string;
  readonly url?: string;
  readonly path?: string;
  readonly command?: string;
  /** The addresses of `mail`, with commas between them, or what a plugin's destination is given. */
  readonly target?: string;
  /** The mail server's URL. By default it is `ALLOR_WATCH_SMTP`, and without that, mail goes to `sendmail`. */
  readonly smtp?: string;
  /** The sender of mail, by default `allor-watch@HOST`. */
  readonly from?: string;
  /** More exit statuses, HTTP statuses or SMTP reply codes after which a message is tried again. */
  readonly retry?: number | readonly number[];
  /** A text webhook gets an alert's log lines as well as its headline. */
  readonly samples?: boolean;
  readonly secret?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** What each chat message, or a mail's subject, starts with. */
  readonly prefix?: string;
  /** `text`, `json`, `csv`, `rate` or a plugin's. A webhook and `exec` take `json` and `text`. */
  readonly format?: string;
  readonly columns?: OneOrMore;
  readonly every?: Duration;
  /** Whether text starts with `SOURCE:`. By default it does where there can be several. */
  readonly showSource?: boolean;
  /** Write `PATH-YYYYMMDDhhmmss.log`, and start another after so many bytes. */
  readonly rollBytes?: number;
  /** Messages a second. */
  readonly rate?: number;
  readonly burst?: number;
  readonly batchSize?: number;
  /** How long records wait for a batch to fill. */
  readonly batchTimeout?: Duration;
  /** Send a message in each such period, with how many records there were. */
  readonly summary?: Duration;
}

export interface ServeConfig {
  readonly host?: string;
  readonly port?: number;
  readonly manage?: boolean;
}

export interface Config {
  readonly sources: Readonly<Record<string, SourceConfig>>;
  /** What a record has to pass before any rule, or the page, sees it. */
  readonly filters?: Filter;
  readonly rules?: Readonly<Record<string, RuleConfig>>;
  readonly destinations?: Readonly<Record<string, DestinationConfig>>;
  readonly plugins?: OneOrMore;
  readonly state?: string;
  readonly serve?: ServeConfig;
  readonly fromStart?: boolean;
  readonly once?: boolean;
  /** With `once` and `state`: a source's first run reads from the end, so that it sends no history. */
  readonly new?: boolean;
  readonly dryRun?: boolean;
}
