import type { LogRecord, Notice } from '../types';

/** Turns records and notices into the bytes for stdout or a file. */
export interface Format {
  /** What an empty output starts with. */
  readonly header?: string;
  records(records: readonly LogRecord[]): Buffer | string;
  /** It asks for no record's time or level. */
  readonly isBare?: boolean;
  /** By default, `noticeText`. False for a format that has no place for notices. */
  readonly notice?: ((notice: Notice) => string) | false;
  /** A format that reports on periods is asked for a line after each, and at the end. */
  readonly everyMs?: number;
  period?(isLast: boolean): string;
}
