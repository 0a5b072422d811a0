/** The parts of a plain line's head. Each function returns the end of its part, or `at` if there is none. */
import {
  BAR,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  EQUALS,
  GREATER,
  isBlank,
  isUpper,
  isWordByte,
  LESS,
  MINUS,
  numberAt,
  OPEN_BRACKET,
  SPACE,
  skipBlanks,
  skipColours,
  skipDigits,
  ZERO,
} from './bytes';
import { levelWords, rankOfSign } from './level/levels';

/** No field of a head is longer. */
export const MAX_FIELD_BYTES = 256;
const MAX_PRIORITY = 191;
const AT_SIGN = 64;

/**
 * Passes colour codes, the NULs that a writer leaves at the top when its log has been truncated, and the
 * byte-order mark that `cat` leaves in the middle of a file.
 */
export function skipInvisible(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (bytes[at] === 0 && at < end - 1) at++;
  if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
  return skipColours(bytes, at);
}

/** `<13>` */
export function skipPriority(bytes: Buffer, at: number): number {
  if (bytes[at] !== LESS) return at;
  const end = skipDigits(bytes, at + 1);
  const isPriority = end > at + 1 && end <= at + 4 && numberAt(bytes, at + 1, end) <= MAX_PRIORITY;
  return isPriority && bytes[end] === GREATER ? end + 1 : at;
}

/** The `1 ` after a priority in RFC 5424. */
export function skipVersion(bytes: Buffer, at: number): number {
  return bytes[at] === ZERO + 1 && bytes[at + 1] === SPACE ? at + 2 : skipBlanks(bytes, at);
}

/** `[main]`, or `[a[b]]` */
export function skipBrackets(bytes: Buffer, at: number, end: number): number {
  if (bytes[at] !== OPEN_BRACKET) return at;
  const limit = Math.min(end, at + MAX_FIELD_BYTES);
  for (let depth = 0, next = at; next < limit; next++) {
    next = skipColours(bytes, next);
    if (bytes[next] === OPEN_BRACKET) depth++;
    else if (bytes[next] === CLOSE_BRACKET && --depth === 0) return next + 1;
  }
  return at;
}

/** `INFO`, `info` or Ruby's `I,`. Not `Error:`, with which a line of a stack trace may start. */
export function skipLevel(bytes: Buffer, at: number): number {
  if (bytes[at + 1] === COMMA) return isUpper(bytes[at]) && rankOfSign(bytes[at]) >= 0 ? at + 1 : at;
  const words = levelWords();
  if (words.find(bytes, at)?.isRare !== false || isWordByte(bytes[words.end])) return at;
  return words.isCapitals || bytes[words.end] !== COLON ? words.end : at;
}

/** What stands between two fields. */
export function skipSeparators(bytes: Buffer, from: number): number {
  for (let at = skipBlanks(bytes, from); ; at = skipBlanks(bytes, at + 1)) {
    const byte = bytes[at];
    if (byte !== COLON && byte !== COMMA && byte !== BAR && byte !== MINUS) return at;
  }
}

/** A blank starts a continuation line, unless it pads a level of four letters to five. */
export function isIndented(bytes: Buffer, at: number): boolean {
  if (!isBlank(bytes[at])) return false;
  const word = skipColours(bytes, at + 1);
  return bytes[at] !== SPACE || skipLevel(bytes, word) !== word + 4 || !levelWords().isCapitals;
}

export function startsWithPair(bytes: Buffer, at: number): boolean {
  const end = nameEnd(bytes, at);
  return end > at && bytes[skipColours(bytes, end)] === EQUALS;
}

/** The `web-1  | ` of Docker Compose, but not `INFO | `. */
export function skipService(bytes: Buffer, at: number): number {
  const name = nameEnd(bytes, at);
  const bar = skipBlanks(bytes, name);
  if (name === at || bar === name || bytes[bar] !== BAR) return at;
  return skipLevel(bytes, at) === name && levelWords().isCapitals ? at : skipBlanks(bytes, bar + 1);
}

/** For a line with such a prefix: whether the service's own line, after the bar and one space, is indented. */
export function isIndentedBehindService(bytes: Buffer, at: number): boolean {
  const afterBar = skipColours(bytes, skipBlanks(bytes, nameEnd(bytes, at)) + 1);
  return isBlank(bytes[afterBar]) && isIndented(bytes, skipColours(bytes, afterBar + 1));
}

function nameEnd(bytes: Buffer, from: number): number {
  for (let at = from; ; at++) {
    const byte = bytes[at];
    const isInName = isWordByte(byte) || byte === DOT || byte === MINUS || byte === AT_SIGN;
    if (!isInName || at === from + MAX_FIELD_BYTES) return at;
  }
}
