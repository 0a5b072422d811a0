/** Records and notices as plain data, and cut short to fit a limit. */
import type { LogRecord, PlainNotice, PlainRecord } from './types';

/** A longer record is matched whole, but cut short for requests and the page. */
export const MAX_RECORD_BYTES = 1 << 20;
const CUT_MARK = '… [cut short]';

let last = { second: Number.NaN, start: '' };

/** Neighbouring records mostly share their second, and a Date costs more than the rest of a line. */
export function isoOf(time: number): string {
  const second = Math.floor(time / 1000);
  if (second !== last.second) last = { second, start: new Date(second * 1000).toISOString().slice(0, -4) };
  const ms = Math.floor(time - second * 1000);
  return `${last.start}${ms < 10 ? '00' : ms < 100 ? '0' : ''}${ms}Z`;
}

export function plainRecord(record: LogRecord): PlainRecord {
  const { time, level, source, text, fields } = record;
  return { time: isoOf(time), level, source, text, fields };
}

export function plainNotice({ name, state, count, key, time, records }: PlainNotice): PlainNotice {
  return { name, state, count, key, time, records };
}

/** A record whose JSON has at most `maxBytes`. Its fields go first, since the text holds them too. */
export function shortRecord(record: LogRecord, maxBytes = MAX_RECORD_BYTES): PlainRecord {
  const { time, level, source, text, size } = record;
  if (size <= maxBytes) {
    const whole = plainRecord(record);
    if (jsonBytes(whole) <= maxBytes) return whole;
  }
  const bare = { time: isoOf(time), level, source, text: '', fields: {} };
  return { ...bare, text: cutToFit(text, maxBytes - jsonBytes(bare), jsonBytes) };
}

/** The text, or as much of its start as fits with a mark. `sizeOf` never gives less than the length. */
export function cutToFit(text: string, limit: number, sizeOf = (each: string) => each.length): string {
  if (text.length <= limit && sizeOf(text) <= limit) return text;
  const startOf = (length: number): string =>
    text.slice(0, length).replace(/[\ud800-\udbff]$/, '') + CUT_MARK;
  let fits = 0;
  for (let tooLong = Math.min(text.length, limit); tooLong - fits > 1; ) {
    const middle = (fits + tooLong) >> 1;
    if (sizeOf(startOf(middle)) <= limit) fits = middle;
    else tooLong = middle;
  }
  // A slice would keep the whole text alive.
  return Buffer.from(startOf(fits)).toString();
}

export function jsonBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** A field's value as text, or null where there is none. */
export function textOf(value: unknown): string | null {
  if (value === undefined || value === null) return null;
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** A record that allor-watch writes itself. */
export function ownRecord(text: string): LogRecord {
  const bytes = Buffer.from(`${text}\n`);
  const record: LogRecord = {
    source: 'allor-watch',
    origin: '',
    bytes,
    size: bytes.length,
    text,
    ownTime: undefined,
    time: Date.now(),
    level: 'info',
    fields: {},
    field: () => undefined,
    keep: () => record,
  };
  return record;
}
