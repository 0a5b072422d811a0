/**
 * The pieces that a format's notation can name, as in `%{digits}`. Each function returns the end of its piece,
 * or `NO_MATCH`. `end` is the address of the line's terminator, or of the CR before it. A piece never goes back
 * and tries again, so a line is read in linear time.
 */
import {
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  EQUALS,
  isDigit,
  isLetter,
  isUpper,
  isWordByte,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SPACE,
  skipDigits,
  UNDERSCORE,
} from '../bytes';
import { MAX_FIELD_BYTES, skipPriority, skipService } from '../head';
import { isLevelWord, levelWords } from '../level/levels';

export type Piece = (bytes: Buffer, at: number, end: number) => number;

export const NO_MATCH = -1;

const BACKSLASH = 92;
const MAX_MONTH_BYTES = 6;
const MAX_PHRASE_WORDS = 3;
const MAX_PREFIX_BYTES = 1024;

export const PIECES: Readonly<Record<string, Piece>> = {
  /** Anything up to a blank. */
  word: (bytes, from) => {
    let at = from;
    while (bytes[at] > SPACE) at++;
    return nonEmpty(from, at);
  },
  digits: (bytes, at) => nonEmpty(at, skipDigits(bytes, at)),
  /** HTTP's three digits. */
  status: (bytes, at) => (skipDigits(bytes, at) === at + 3 ? at + 3 : NO_MATCH),
  /** `ERROR` or `DEBUG2` */
  capitals: (bytes, from) => {
    let at = from;
    while (isUpper(bytes[at])) at++;
    return at === from ? NO_MATCH : skipDigits(bytes, at);
  },
  /** `GET` or `M-SEARCH` */
  token: (bytes, from) => {
    let at = from;
    while (isLetter(bytes[at]) || bytes[at] === MINUS || bytes[at] === UNDERSCORE) at++;
    return isLetter(bytes[from]) ? at : NO_MATCH;
  },
  blanks: (bytes, from) => {
    let at = from;
    while (bytes[at] === SPACE) at++;
    return nonEmpty(from, at);
  },
  /** Takes nothing, but a blank or the end of the line has to follow. */
  gap: (bytes, at) => (bytes[at] <= SPACE ? at : NO_MATCH),
  rest: (_bytes, _at, end) => end,

  /** Text up to the closing quote. A backslash escapes the next byte. */
  quoted: (bytes, from, end) => {
    let at = from;
    while (at < end && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    return at < end ? at : NO_MATCH;
  },
  /** As `quoted`, but a space ends it too. */
  quotedWord: (bytes, from, end) => {
    let at = from;
    while (at < end && bytes[at] !== QUOTE && bytes[at] !== SPACE) at += bytes[at] === BACKSLASH ? 2 : 1;
    return at < end ? nonEmpty(from, at) : NO_MATCH;
  },
  /** Text up to the closing bracket. */
  bracketed: (bytes, from, end) => {
    const limit = Math.min(end, from + MAX_FIELD_BYTES);
    let at = from;
    while (at < limit && bytes[at] !== CLOSE_BRACKET) at++;
    return at;
  },

  /** `2026-03-02` */
  date: (bytes, at) =>
    hasTwoGroups(bytes, at + 4, MINUS) && hasTwoDigits(bytes, at) && hasTwoDigits(bytes, at + 2)
      ? at + 10
      : NO_MATCH,
  year: (bytes, at) => (skipDigits(bytes, at) === at + 4 ? at + 4 : NO_MATCH),
  /** A short name in any language: `Mar`, `Okt`, `févr.` */
  month: (bytes, from) => {
    let at = from;
    while (at - from <= MAX_MONTH_BYTES && (isLetter(bytes[at]) || bytes[at] >= 128)) at++;
    if (at - from < 3 || at - from > MAX_MONTH_BYTES) return NO_MATCH;
    return bytes[at] === DOT ? at + 1 : at;
  },
  /** `08:15:03` or `8:15:03.120` */
  clock: (bytes, from) => {
    const at = isDigit(bytes[from + 1]) ? from + 1 : from;
    if (!isDigit(bytes[from]) || !hasTwoGroups(bytes, at + 1, COLON)) return NO_MATCH;
    const hasFraction = (bytes[at + 7] === DOT || bytes[at + 7] === COMMA) && isDigit(bytes[at + 8]);
    return hasFraction ? skipDigits(bytes, at + 8) : at + 7;
  },
  /** `+01:00` or `-0400` */
  offset: (bytes, at) => {
    if (bytes[at] !== PLUS && bytes[at] !== MINUS) return NO_MATCH;
    const minutes = bytes[at + 3] === COLON ? at + 4 : at + 3;
    return hasTwoDigits(bytes, at + 1) && hasTwoDigits(bytes, minutes) ? minutes + 2 : NO_MATCH;
  },

  /** A word that is neither a pair nor in quotes, such as a client's address. */
  address: (bytes, from) => {
    let at = from;
    while (bytes[at] > SPACE && bytes[at] !== EQUALS && bytes[at] !== QUOTE) at++;
    return nonEmpty(from, at);
  },
  /** `<13>` */
  priority: (bytes, at) => nonEmpty(at, skipPriority(bytes, at)),
  /** A machine's name or address. A level word such as `INFO` is no host, and neither is `cron:`. */
  host: (bytes, from) => {
    let at = from;
    while (isWordByte(bytes[at]) || bytes[at] === DOT || bytes[at] === MINUS || bytes[at] === COLON) at++;
    const isName = at > from && bytes[at - 1] !== COLON && bytes[from] !== MINUS;
    return isName && !isLevelWord(bytes, from, at) ? at : NO_MATCH;
  },
  /** A syslog tag, up to its `[` or to a colon that ends the word. `ERROR` is no program. */
  program: (bytes, from) => {
    let at = from;
    for (; bytes[at] > SPACE && bytes[at] !== OPEN_BRACKET; at++) {
      if (bytes[at] === COLON && bytes[at + 1] <= SPACE) break;
      if (bytes[at] === EQUALS || bytes[at] === QUOTE || at - from > MAX_FIELD_BYTES) return NO_MATCH;
    }
    return isLevelWord(bytes, from, at) && levelWords().isCapitals ? NO_MATCH : nonEmpty(from, at);
  },
  /** A few words, up to a `[` or the space before it. */
  phrase: (bytes, from) => {
    let at = from;
    for (let words = 1; bytes[at] !== OPEN_BRACKET; at++) {
      if (bytes[at] < SPACE || bytes[at] === COLON || at - from > MAX_FIELD_BYTES) return NO_MATCH;
      if (bytes[at] !== SPACE) continue;
      if (bytes[at + 1] === OPEN_BRACKET) break;
      if (++words > MAX_PHRASE_WORDS || isLevelWord(bytes, from, at)) return NO_MATCH;
    }
    return isLevelWord(bytes, from, at) ? NO_MATCH : nonEmpty(from, at);
  },
  /** RFC 5424's structured data: `[id key="value"][other]` */
  elements: (bytes, from, end) => {
    let at = from;
    while (bytes[at] === OPEN_BRACKET) {
      for (let isQuoted = false; at < end && (isQuoted || bytes[at] !== CLOSE_BRACKET); at++) {
        if (bytes[at] === BACKSLASH) at++;
        else if (bytes[at] === QUOTE) isQuoted = !isQuoted;
      }
      if (at++ >= end) return NO_MATCH;
    }
    return nonEmpty(from, at);
  },
  /** Text without quotes or braces, up to the word before the first colon that two spaces follow. */
  prefix: (bytes, from, end) => {
    const limit = Math.min(end, from + MAX_PREFIX_BYTES);
    for (let at = from; at < limit && bytes[at] !== QUOTE && bytes[at] !== OPEN_BRACE; at++) {
      if (bytes[at] !== COLON || bytes[at + 1] !== SPACE || bytes[at + 2] !== SPACE) continue;
      while (at > from && isWordByte(bytes[at - 1])) at--;
      return at;
    }
    return NO_MATCH;
  },
  /** Docker Compose's `web-1  | `. The line inside keeps its indentation. */
  service: (bytes, from) => {
    let at = skipService(bytes, from);
    if (at === from) return NO_MATCH;
    while (bytes[at - 1] === SPACE && bytes[at - 2] === SPACE) at--;
    return at;
  },
};

function nonEmpty(from: number, to: number): number {
  return to > from ? to : NO_MATCH;
}

function hasTwoDigits(bytes: Buffer, at: number): boolean {
  return isDigit(bytes[at]) && isDigit(bytes[at + 1]);
}

/** Whether `-03-02` or `:15:03` stands here. */
function hasTwoGroups(bytes: Buffer, at: number, separator: number): boolean {
  return (
    bytes[at] === separator &&
    hasTwoDigits(bytes, at + 1) &&
    bytes[at + 3] === separator &&
    hasTwoDigits(bytes, at + 4)
  );
}
