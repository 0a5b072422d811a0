/** Joins what waits into one message that fits a limit. */
import { hostname } from 'node:os';
import { counted } from '../../cli/units';
import { jsonOf } from '../formats/encoding';
import { printableLines } from '../formats/terminal';
import { cutToFit, jsonBytes, plainNotice, shortRecord } from '../plain';
import type { LogRecord, Notice } from '../types';
import type { Payload, Pending } from './transport';

export const MAX_REQUEST_BYTES = 1_000_000;
/** Room for the brackets and the count of drops. */
const ENVELOPE_BYTES = 100;

/** The body of a webhook. */
export function packJson({ notices, records, dropped }: Pending): Payload {
  const limit = MAX_REQUEST_BYTES - ENVELOPE_BYTES;
  const room = new Room(limit);
  const alerts = room.fill(notices, (notice) =>
    JSON.stringify({ ...plainNotice(notice), host: notice.host ?? hostname() }),
  );
  const texts = room.fill(records, (record) => jsonWithin(record, limit - 1));
  const content = `{"records":[${texts.join()}],"alerts":[${alerts.join()}],"dropped":${dropped}}`;
  return { content, notices: alerts.length, records: texts.length };
}

function jsonWithin(record: LogRecord, maxBytes: number): string {
  const whole = record.size <= maxBytes && jsonOf(record);
  // One UTF-16 unit is at most three bytes.
  return whole && whole.length * 3 <= maxBytes ? whole : JSON.stringify(shortRecord(record, maxBytes));
}

/** Raw text: a line for each notice, perhaps with its samples below it, and then the records. */
export function packLines({ notices, records }: Pending, withSamples: boolean): Payload {
  const room = new Room(MAX_REQUEST_BYTES);
  const heads = room.fill(notices, ({ message, records: samples }) =>
    [message, ...(withSamples ? samples.map(({ text }) => text) : [])].join('\n'),
  );
  const texts = room.fill(records, ({ text }) => cutToFit(text, MAX_REQUEST_BYTES - 1, Buffer.byteLength));
  return { content: `${[...heads, ...texts].join('\n')}\n`, notices: heads.length, records: texts.length };
}

export interface Chat {
  /** For the text once it is escaped, without the prefix. */
  readonly limit: number;
  /** By default, its length. */
  sizeOf?(text: string): number;
  /** Makes log text inert. */
  escape(text: string): string;
}

/** For mail, and for `exec:` with `format: text`. Either may be shown in a terminal, so control characters are escaped. */
export const PLAIN_TEXT: Chat = {
  limit: MAX_REQUEST_BYTES,
  sizeOf: Buffer.byteLength,
  escape: printableLines,
};

/** Bytes in the request, where JSON's escapes count too. */
export const sizeInJson = (text: string): number => jsonBytes(text) - 2;

/** Room for the last lines, which count what was left out. */
const FOOTER = 90;

/**
 * Notices go first and each is named, or else waits for the next message. Their records come if there is
 * room. Records that do not fit are summed up.
 */
export function packChat({ notices, records, dropped }: Pending, chat: Chat, prefix = ''): Payload {
  const sizeOf = chat.sizeOf ?? ((text: string) => text.length);
  const start = cutToFit(prefix, chat.limit / 4, sizeOf);
  const limit = chat.limit - sizeOf(start) - FOOTER;
  const room = new Room(limit, (text) => sizeOf(`${text}\n`));
  const fit = (text: string, size: number): string =>
    chat.escape(cutToFit(text, size, (each) => sizeOf(chat.escape(`${each}\n`))));
  const heads = room.fill(
    notices,
    (notice) => `${fit(notice.message, limit / 2)} ${fit(placeOf(notice), limit / 5)}`,
  );
  const areAllNamed = heads.length === notices.length;
  const samplesOf = (notice: Notice): string[] =>
    room.fill(notice.records, ({ text }) => fit(`  ${text}`, limit / 5));
  const lines = heads.flatMap((head, index) => [head, ...samplesOf(notices[index])]);
  room.reopen();
  const taken = areAllNamed ? records : [];
  const texts = room.fill(taken, ({ text }) => fit(text, limit));
  const more = taken.length - texts.length;
  if (more > 0) texts.push(`… and ${counted(more, 'more record')}`);
  if (dropped > 0) texts.push(`(${dropped} dropped before this message)`);
  // Services refuse a message that is blank.
  const body = [...lines, ...texts].join('\n');
  return { content: start + (body.trim() ? body : '(blank)'), notices: heads.length, records: taken.length };
}

/** `(on web1, from app.log)` */
function placeOf(notice: Notice): string {
  const sources = sourcesOf(notice).map(showSource);
  return `(on ${notice.host ?? hostname()}${sources.length > 0 ? `, from ${sources.join(', ')}` : ''})`;
}

export function showSource(source: string): string {
  return source === '-' ? 'stdin' : source;
}

/** A notice that an earlier release left in the state has only its records to tell. */
export function sourcesOf({ sources, records }: Notice): readonly string[] {
  return sources ?? [...new Set(records.map(({ source }) => source))];
}

/** The space in one message. Once something has not fitted, nothing later does, so that order is kept. */
export class Room {
  private isClosed = false;

  constructor(
    private left: number,
    private readonly sizeOf = (text: string) => Buffer.byteLength(text) + 1,
  ) {}

  fill<T>(items: readonly T[], textOf: (item: T) => string): string[] {
    const texts: string[] = [];
    for (const item of items) {
      if (this.isClosed) break;
      const text = textOf(item);
      const size = this.sizeOf(text);
      this.isClosed = size > this.left;
      if (this.isClosed) break;
      this.left -= size;
      texts.push(text);
    }
    return texts;
  }

  reopen(): void {
    this.isClosed = false;
  }
}
