/**
 * What the sources and the rest of a run tell each other. The sources read, split and select, and make a record
 * object only for what some rule wants. Plugins' filters, counting and delivery are not their job.
 */

import type { InputName } from '../rules/inputs';
import type { Batch } from '../rules/router';
import type { Report } from '../types';
import type { SavedSource } from './saved-source';

/** The settings that hold for a whole run. */
export interface RunSettings {
  /** Everything is a backlog, stdin and commands too. Files are read to their end, and nothing is restarted. */
  readonly once: boolean;
  /** A file that is there at the start, and of which the state knows nothing, is read from its end. */
  readonly startsAtEnd: boolean;
  /** A later run will go on from this one, so an unfinished last line is left for that. */
  readonly keepsState: boolean;
  readonly saved: Readonly<Record<string, SavedSource>>;
  /** How many records of history to hand over for each file. */
  readonly history: number;
  /** The run serves the page, so a command with `restart: false` does not end the other sources. */
  readonly staysUp: boolean;
}

/** Takes what the sources read. */
export interface Intake {
  /** Awaited once `save` says where each file starts, and before the first batch, so that a kill skips nothing. */
  opened(): Promise<void>;
  /** If it returns a promise, that input waits for it before it hands over more. It never rejects. */
  readonly take: (batch: Batch) => Promise<void> | undefined;
  /** The backlog is over, or there was none. In a run with alerts, no live batch comes before this. */
  caughtUp(): void;
  /** A command has ended by itself, and its last records have been handed over. */
  exited(exit: CommandExit): void;
  readonly report: Report;
}

export interface CommandExit extends InputName {
  /** As a shell would give it. */
  readonly status: number;
  readonly restarts: boolean;
}

/** What follows the last line end of an input, as UTF-8. */
export interface UnfinishedLine extends InputName {
  readonly bytes: Buffer;
}

export interface SourceHealth {
  readonly name: string;
  readonly kind: 'files' | 'command' | 'stdin';
  readonly state: 'reading' | 'failing' | 'ended';
  readonly problem: string | undefined;
  /** The exit status of a command that is not running. */
  readonly status: number | undefined;
  readonly files: number;
  readonly bytes: number;
}

export interface Ending {
  /** The exit status of a command whose end ended the run. */
  readonly status?: number;
  /** With `once`, a source could not be read. */
  readonly hasFailed: boolean;
}
