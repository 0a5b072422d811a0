import type { LogFile } from './log-file';
import type { Neighbours } from './neighbours';
import type { ReadPosition } from './read-position';
import { ignore, isMereCopy } from './succession';

/** What there is to do. Working it out moves no file on. */
export interface Unread {
  /**
   * The files to read, in order, and where each goes on: undefined for an open one that stays where it is.
   */
  readonly queue: Map<LogFile, number | undefined>;
  /** The one of them in which the current position lies. */
  heir?: LogFile;
  /** The heir is a trim of the file before it. */
  isTrim?: boolean;
  /** Earlier files that may get late lines, or have some. */
  readonly late: Map<LogFile, number>;
  /** All other rotated files. */
  readonly passed: ReadPosition[];
  /** The files whose lines cannot be read. */
  readonly unreadable: string[];
  /** The oldest file that is left, if rotation has taken away the one of the current position. */
  afterGap?: string;
}

/** At the first look at a log, the rotated files are history. */
export function startAfresh({ log, unclaimed, foreign }: Neighbours): Unread {
  const history = [...foreign, ...unclaimed.filter((file) => !(log && isMereCopy(file, log, true)))];
  return { queue: new Map(log && [[log, 0]]), late: new Map(), passed: ignore(history), unreadable: [] };
}

/**
 * Whether a rotation has overtaken the search. The copy that it sought may have been made just after the
 * listing, or the log may have been truncated after it was found to go on, which makes its copy seem unread.
 */
export function isOutdated({ heir, isTrim }: Unread, found: Neighbours, current: ReadPosition): boolean {
  if (!heir) return found.hasShifted();
  return heir === found.log && !isTrim && !heir.holds(current);
}
