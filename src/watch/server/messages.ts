/** Checks the shape of what a viewer sends. */
import { MAX_KEY_BYTES } from '../../log/fields/layout';
import type { LogOpening, RecordRange, TimeRange, View } from '../page/protocol';
import { HttpError } from './http-error';

/** Of a request's body, and of a frame from a viewer. */
export const MAX_MESSAGE_BYTES = 64 << 10;
const MAX_SEARCH_LENGTH = 4000;
/** The last time that a Date can hold. */
const MAX_TIME = 8.64e15;

export type Message = Readonly<Record<string, unknown>>;

export function parseMessage(json: string): Message {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw new HttpError(400, 'it is not JSON');
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new HttpError(400, 'it must be a JSON object');
  return value as Message;
}

export function viewOf(value: unknown): View {
  const { search, regex, matchCase, hiddenLevels, hiddenSources, source, period, zone }: Message =
    Object(value);
  return {
    search: optional('search', search, isSearch),
    regex: regex === true,
    matchCase: matchCase === true,
    hiddenLevels: optional('hiddenLevels', hiddenLevels, isTexts),
    hiddenSources: optional('hiddenSources', hiddenSources, isTexts),
    source: optional('source', source, isText),
    period: optional('period', period, isPeriod),
    zone: optional('zone', zone, isSearch),
  };
}

/** @param end The number after the last record that there is. */
export function recordRangeOf(value: unknown, end: number): RecordRange {
  const message: Message = Object(value);
  const to = Math.min(optional('to', message.to, isCount) ?? end, end);
  return { from: Math.min(optional('from', message.from, isCount) ?? 0, to), to };
}

export function floorOf(message: Message): number {
  return optional('floor', message.floor, isCount) ?? 0;
}

export function openingOf(value: unknown): LogOpening | undefined {
  if (value === undefined || value === 'end' || value === 'start' || value === 'continue') return value;
  const { link, isContext }: Message = Object(value);
  return { link: optional('link', link, isText) ?? '', isContext: isContext === true };
}

export function fieldOf(value: unknown): string {
  if (isText(value) && value !== '' && Buffer.byteLength(value) <= MAX_KEY_BYTES) return value;
  throw new HttpError(400, `field: give the name of a field, of at most ${MAX_KEY_BYTES} bytes`);
}

function optional<T>(name: string, value: unknown, fits: (value: unknown) => value is T): T | undefined {
  if (value === undefined || fits(value)) return value;
  throw new HttpError(400, `${name}: it is too long, or of the wrong type`);
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isSearch = (value: unknown): value is string => isText(value) && value.length <= MAX_SEARCH_LENGTH;
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;
const isPeriod = (value: unknown): value is TimeRange =>
  Array.isArray(value) &&
  value.length === 2 &&
  value.every((time) => typeof time === 'number' && Math.abs(time) <= MAX_TIME) &&
  value[0] < value[1];
