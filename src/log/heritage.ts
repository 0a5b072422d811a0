import { NO_RANK } from './level/levels';
import type { Moment } from './time/moment';

/** A level that is not in the current line. */
export interface CopiedLevel {
  /** Its index in `LEVELS`, or `NO_RANK`. */
  readonly rank: number;
  /** The level as it is written, or nothing. */
  readonly level: string;
}

/** What a dated line hands down to the lines below it that are undated and have no fields. It is plain data. */
export interface Heritage extends CopiedLevel {
  /** Undefined if the time is ambiguous. */
  readonly moment: Moment | undefined;
}

export function hasLevel(copied: CopiedLevel): boolean {
  return copied.rank !== NO_RANK || copied.level !== '';
}
