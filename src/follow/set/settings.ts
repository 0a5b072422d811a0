import type { AllorError } from '../../errors';
import type { Reading } from '../../input/sniff';
import type { Checkpoints } from '../checkpoints';
import type { Host, Stats } from '../disk/host';
import type { Glob } from '../glob';
import type { OwnFiles } from '../own-files';
import type { Log } from '../read/log';

export interface LogSetSettings {
  readonly reading: Reading;
  /** The files that match these, now or later, are logs besides those that are added by name. */
  readonly globs?: readonly Glob[];
  /** Without it there are no events and no polls, and each log ends with the lines that are there. */
  readonly follows: boolean;
  /** Where the logs go on from. `LogSet.checkpoint` brings it up to date. */
  readonly checkpoints?: Checkpoints;
  /** An unfinished last line is left for the next run. */
  readonly keepsUnfinished?: boolean;
  /** In a log that a glob has found, a file with NULs near its top yields no bytes. */
  readonly skipsBinary?: boolean;
  /** The real file system and clock, unless a test gives its own. */
  readonly host?: Host;

  /** Where a log without a position starts: at an offset, or past the lines that are there. By default at 0. */
  startOf?(name: string, isThereAtFirst: boolean): number | 'end';
  ownFiles?(): OwnFiles;
  /** Says which matching files are no logs. It is asked again when one has changed. */
  skips?(name: string, stats: Stats): boolean;

  /** A glob has found a log, or one that had gone is back. Those of the first poll come in the order of their names. */
  found?(log: Log): void;
  /** A file or a folder cannot be read. Each problem is told once, and the set keeps trying. */
  failed?(name: string, error: AllorError, log: Log | undefined): void;
  recovered?(name: string): void;
}
