/** What a run has left in its queues, as `--state` keeps it for the next. */
import { SourceRecord } from '../record';
import type { LogRecord, Notice } from '../types';

type LeftRecord = Pick<LogRecord, 'source' | 'time' | 'level'> & { readonly base64: string };

export interface Leftover {
  readonly notices: readonly Notice[];
  readonly records: readonly LeftRecord[];
}

/** By the name of the destination. */
export type Leftovers = Readonly<Record<string, Leftover>>;

export function leftRecord({ source, time, level, bytes }: LogRecord): LeftRecord {
  return { source, time, level, base64: Buffer.from(bytes).toString('base64') };
}

export function revived({ source, time, level, base64 }: LeftRecord): LogRecord {
  const bytes = Buffer.from(base64, 'base64');
  return new SourceRecord({ source, origin: '', arrival: time }, bytes, 0, bytes.length, undefined, level);
}

export function areLeftovers(value: unknown): value is Leftovers {
  const hasTexts = (item: unknown, ...keys: string[]): boolean =>
    keys.every((key) => typeof Object(item)[key] === 'string');
  const isList = (list: unknown, isItem: (item: unknown) => boolean): boolean =>
    Array.isArray(list) && list.every(isItem);
  const isRecord = (item: unknown): boolean =>
    hasTexts(item, 'source', 'base64') && new Date(Object(item).time).toJSON() !== null;
  const isNotice = (item: unknown): boolean =>
    hasTexts(item, 'name', 'state', 'time', 'since', 'message') &&
    isList(Object(item).records, (each) => hasTexts(each, 'text'));
  const isLeftover = (each: unknown): boolean =>
    isList(Object(each).notices, isNotice) && isList(Object(each).records, isRecord);
  return value instanceof Object && Object.values(value).every(isLeftover);
}
