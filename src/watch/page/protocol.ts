/**
 * What the page and the server say to each other.
 *
 * The server numbers records from 0 as they arrive, and holds the latest in memory. A subscription gets those in
 * `batch` frames. With `open`, it also gets what came before it, from the files on disk, in `page` frames.
 */
import type { Level, PlainNotice } from '../types';

export type Grade = Level | 'none';
/** The levels in order, and then that of a record without one. Lists of counts have this order. */
export const GRADES: readonly Grade[] = [
  'trace',
  'debug',
  'info',
  'notice',
  'warn',
  'error',
  'fatal',
  'none',
];

/** How the server closes a socket whose token is wrong. */
export const WRONG_TOKEN = 4401;

export const MAX_HELD_RECORDS = 100_000;

export type TimeRange = readonly [from: number, to: number];

/** One viewer's filter. */
export interface View {
  readonly search?: string;
  readonly regex?: boolean;
  readonly matchCase?: boolean;
  readonly hiddenLevels?: readonly string[];
  readonly hiddenSources?: readonly string[];
  /** The only source to show. */
  readonly source?: string;
  readonly period?: TimeRange;
  /** The zone of a time in `search` that names none, such as Europe/Paris. The server's, by default. */
  readonly zone?: string;
}

/** The numbers from `from` up to, but not including, `to`. */
export interface RecordRange {
  readonly from: number;
  readonly to: number;
}

/**
 * Where the log opens: at its end, at its first record, or round the record with that `link`. In a context, the
 * view is that record's source. `continue` is for a viewer that still has its rows, as after a lost connection.
 */
export type LogOpening =
  'end' | 'start' | 'continue' | { readonly link: string; readonly isContext?: boolean };

export type PageSide = 'earlier' | 'later';

/** Starts the stream, or starts it afresh. The first one also has the token. */
export interface Subscription {
  readonly token?: string;
  readonly view?: View;
  /** Answers repeat it, so that those for an earlier view can be told apart. */
  readonly serial?: number;
  readonly from?: number;
  /** The run that `from` counts in. Another run starts from its own first record, and leaves out history. */
  readonly run?: string;
  readonly open?: LogOpening;
  /** Starts to count this view's records. Without it, an earlier subscription's count goes on. */
  readonly count?: View;
  /** The viewer has cleared the log: only held records from this number on are searched. */
  readonly floor?: number;
}

/** Asks for the next page on one side of those that the subscription has had. */
export interface More {
  readonly more: PageSide;
}

/** Starts to count the values of a field among a view's records, or with null stops that. */
export interface TopRequest {
  readonly top: string | null;
  readonly view?: View;
  readonly floor?: number;
  readonly serial?: number;
}

/** Asks for records that were skipped. */
export interface Fill {
  readonly fill: RecordRange;
}

export interface Row {
  /** Its number, if it comes from the server's memory. */
  readonly id?: number;
  /** Leads back to the record. The routes call it `id`. */
  readonly link: string;
  /** The same for a record whether it comes from memory or from its file. */
  readonly place: string;
  /** Null for a line of a file that has no stamp, and that was there before the run. */
  readonly time: number | null;
  readonly level: Level | null;
  readonly source: string;
  readonly text: string;
  readonly fields: Readonly<Record<string, unknown>>;
  /** The text with its escape sequences, if it has any. */
  readonly ansi?: string;
  /** The start and end in `text` of each match of the search. */
  readonly marks?: readonly number[];
  /** The escape sequences of colours that the lines above have left on. */
  readonly carried?: string;
  /** The field `message`, or where in the first line it starts if it is the rest of that line. */
  readonly message: string | number;
  /** The name of its format, such as `access log`. */
  readonly format?: string;
  /** It has no line end yet. */
  readonly isUnfinished?: boolean;
}

/** The latest records of a range that pass a filter, oldest first. */
export interface Found extends RecordRange {
  readonly records: readonly Row[];
  /** How many more passed, before those. */
  readonly skipped: number;
  /** How many at the start of the range were let go before they could be tested. */
  readonly lost: number;
}

/** Records from before the subscription, to put on either side of those that the viewer has. */
export interface Page {
  /** Oldest first, on both sides. A record that the log opens round is the first of `later`. */
  readonly earlier: readonly Row[];
  readonly later: readonly Row[];
  readonly hasEarlier: boolean;
  readonly hasLater: boolean;
  /** The search goes on, and another frame will add to this page. */
  readonly isPartial: boolean;
  /** How many records of pipes and commands are no longer held. */
  readonly evicted: number;
}

/** How far a search of the files has come. */
export interface ScanProgress {
  readonly doneBytes: number;
  readonly totalBytes: number;
}

/** The records of a view so far. Hidden levels are counted too, so that the page can offer them. */
export interface Counts {
  /** One for each grade. */
  readonly grades: readonly number[];
  readonly sources: readonly { readonly name: string; readonly total: number }[];
  readonly histogram: Histogram;
  /** Undefined once the files have been searched. */
  readonly progress?: ScanProgress;
  /** Some records came and went faster than they could be counted. */
  readonly isShort: boolean;
  /** Some of the records are of pipes or commands, which are searched only as far as they are held. */
  readonly hasPipes: boolean;
  /** Why a file could not be searched, for each such file. */
  readonly problems: readonly string[];
  /** The fields that the view tests and that no record has, and some that records do have. */
  readonly unknown?: { readonly fields: readonly string[]; readonly known: readonly string[] };
}

export interface TopValues {
  /** The most frequent first. `grade` is the gravest among a value's records. */
  readonly values: readonly { readonly value: string; readonly count: number; readonly grade: Grade }[];
  /** How many records have the field. */
  readonly total: number;
  readonly isExact: boolean;
  readonly progress?: ScanProgress;
}

/** The end of a command. */
export interface Exit {
  readonly source: string;
  readonly status: number;
  readonly restarts: boolean;
  readonly time: number;
  /** The number of the first record after it. */
  readonly before: number;
}

export interface Histogram {
  readonly start: number;
  /** Of a bar, in milliseconds. */
  readonly width: number;
  /** For each bar, a count for each grade. */
  readonly bars: readonly (readonly number[])[];
}

export interface NoticeSummary extends Omit<PlainNotice, 'records'> {
  readonly since: string;
  readonly message: string;
}

/** What `/api/stats` gives. */
export interface RunStats {
  readonly total: number;
  readonly held: number;
  /** Records a second. */
  readonly rate: number;
  readonly levels: Readonly<Record<Grade, number>>;
  /** By the `source` of records: a path, or a command's name. */
  readonly inputs: readonly { readonly name: string; readonly total: number }[];
  readonly sources: readonly {
    readonly name: string;
    readonly kind: 'files' | 'command' | 'stdin';
    readonly state: 'reading' | 'failing' | 'ended';
    /** The exit status of a command that is not running. */
    readonly status?: number;
    readonly problem?: string;
    readonly files: number;
    readonly bytes: number;
  }[];
  readonly rules: readonly { readonly name: string; readonly passed: number }[];
  readonly alerts: readonly {
    readonly name: string;
    /** How many of its keys are firing. `notices` has the first few of them. */
    readonly firing: number;
    readonly notices: readonly NoticeSummary[];
    readonly keys: number;
    readonly evicted: number;
  }[];
  /** The latest, newest first. */
  readonly notices: readonly NoticeSummary[];
  readonly destinations: readonly {
    readonly name: string;
    readonly kind: string;
    readonly problem?: string;
    readonly queued: number;
    readonly delivered: number;
    readonly dropped: number;
  }[];
}

export interface Status {
  readonly now: number;
  readonly stats: RunStats;
  /** Of all the records that have arrived in this run. */
  readonly histogram: Histogram;
  /** The latest, oldest first. */
  readonly exits: readonly Exit[];
}

export type Frame =
  | { readonly type: 'hello'; readonly run: string; readonly manage: boolean }
  | ({ readonly type: 'status' } & Status)
  | ({ readonly type: 'batch' | 'fill'; readonly serial: number } & Found)
  /** `from` is the number of the first record that a batch may bring. */
  | ({ readonly type: 'page'; readonly serial: number; readonly from: number } & Page)
  | { readonly type: 'unfinished'; readonly serial: number; readonly records: readonly Row[] }
  | ({ readonly type: 'counts'; readonly serial: number } & Counts)
  | ({ readonly type: 'top'; readonly serial: number } & TopValues)
  /** The record to open at is not there. No batch comes until the next subscription. */
  | { readonly type: 'gone'; readonly serial: number }
  /** A file was rotated or trimmed, so further pages need a new subscription. */
  | { readonly type: 'changed'; readonly serial: number }
  /** The filter cannot be used. No batch comes until the next subscription. */
  | { readonly type: 'problem'; readonly serial: number; readonly problem: string };
