/** What flows through a run: records from the sources, and notices from the alerts. */

export type Level = 'trace' | 'debug' | 'info' | 'notice' | 'warn' | 'error' | 'fatal';

/**
 * A line, or a line with its trace. It shares its memory with the rest of its batch, so whoever holds on to one
 * calls `keep`. Its text and fields are worked out when they are asked for.
 */
export interface LogRecord {
  /** The path, `-`, or the command's name. */
  readonly source: string;
  /** The name, in the config, of the source that read it. */
  readonly origin: string;
  /** The file that holds the record, as `DEVICE:INODE`. Undefined for a pipe, a command or a compressed file. */
  readonly file?: string;
  /** Where the record starts in that file, in stored bytes. */
  readonly offset?: number;
  /** As it was written, in UTF-8, with its colour codes and any last line end. */
  readonly bytes: Uint8Array;
  /** The length of `bytes`. */
  readonly size: number;
  /** Without colour codes or the last line end. */
  readonly text: string;
  /** Milliseconds since 1970, if the record has a time of its own. */
  readonly ownTime: number | undefined;
  /** Its own time, or else its arrival. */
  readonly time: number;
  readonly level: Level | null;
  readonly fields: Readonly<Record<string, unknown>>;
  /** The value of a field, found as `--where` finds it. Undefined if it is not there. */
  field(name: string): unknown;
  /** The same record, holding no memory but its own. */
  keep(): LogRecord;
}

/** A record as `--format json` writes it. */
export interface PlainRecord {
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly level: Level | null;
  readonly source: string;
  readonly text: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** An alert's change of state, or a reminder of it, as a webhook gets it. */
export interface PlainNotice {
  readonly name: string;
  readonly state: 'firing' | 'resolved';
  /** The records that fired it, or those since the last notice. */
  readonly count: number;
  /** The value of the `by` field, as text. */
  readonly key: string | null;
  readonly time: string;
  /** The last few that counted. */
  readonly records: readonly PlainRecord[];
}

export interface Notice extends PlainNotice {
  /** The field that `key` is a value of. */
  readonly by: string | undefined;
  /** When it began to fire. */
  readonly since: string;
  /** `FIRING NAME: what happened` */
  readonly message: string;
  /** The machine that raised it. */
  readonly host?: string;
  /** The sources of the records that counted. */
  readonly sources?: readonly string[];
  /** Labels for Alertmanager, beside the alert's name and its `by` field. */
  readonly labels?: Readonly<Record<string, string>>;
}

/** What a plugin's destination is handed. */
export interface Delivery {
  readonly records: readonly PlainRecord[];
  readonly alerts: readonly (PlainNotice & { readonly host: string })[];
  /** How many were dropped since the last delivery. */
  readonly dropped: number;
}

/** The default export of a plugin's module. */
export interface Plugin {
  readonly filters?: Record<string, (argument: string) => (record: PlainRecord) => boolean>;
  readonly formats?: Record<string, (record: PlainRecord) => string>;
  readonly destinations?: Record<string, (target: string) => (batch: Delivery) => Promise<void> | void>;
}

/** Tells the user of a problem that does not end the run. */
export type Report = (subject: string, problem: string) => void;
