/** `key=value` and `key="quoted value"`, among any other words. */
import {
  ESCAPED_TEXT,
  LISTED_TEXT,
  NO_FIELDS,
  PAIR_END,
  PAIR_KEY_END,
  PAIR_KEY_START,
  PAIR_KIND,
  PAIR_START,
  PAIR_WHOLE_END,
  PAIRS_LINE,
  TEXT,
} from '../layout';
import { dropValues, hasValue, keyOf, setValue, setWholeEnd } from './table';
import { BACKSLASH, byteAt, find, findSpecial, isDigit, isLetter, QUOTE, skipColours } from './text';

export const EQUALS: u32 = 61;
const COMMA: u32 = 44;
const NO_MORE: usize = 0;
const UNCLOSED: usize = 1;

/**
 * Enters the pairs. The first of a name wins, since loggers write their own keys before the caller's. Pairs
 * that follow a comma within a word (the `user` of `db=shop,user=ann`) come after all the others.
 */
export function readPairs(home: usize, table: usize, from: usize, end: usize): i32 {
  dropValues(table);
  if (find(from, end, u8(EQUALS)) === end) return NO_FIELDS;
  let found = NO_FIELDS;
  let hasList = false;
  let at = nextPair(home, from, end, false);
  for (; at > UNCLOSED; at = nextPair(home, at, end, false)) {
    enter(home, table);
    hasList = hasList || byteAt(at) === COMMA || load<u32>(home, PAIR_KIND) === LISTED_TEXT;
    found = PAIRS_LINE;
  }
  if (at === UNCLOSED) return NO_FIELDS;
  if (!hasList) return found;
  for (at = nextPair(home, from, end, true); at > UNCLOSED; at = nextPair(home, at, end, true))
    enter(home, table);
  return found;
}

function enter(home: usize, table: usize): void {
  const name = load<usize>(home, PAIR_KEY_START);
  const key = keyOf(table, name, u32(load<usize>(home, PAIR_KEY_END) - name));
  if (key === 0 || hasValue(table, key)) return;
  setValue(
    table,
    key,
    load<u32>(home, PAIR_KIND),
    load<usize>(home, PAIR_START),
    load<usize>(home, PAIR_END),
  );
  setWholeEnd(table, key, load<usize>(home, PAIR_WHOLE_END));
}

/**
 * Describes the next pair at `home`, and returns its end. What stands in quotes is never a pair.
 * @param splitsLists A pair may start after a comma that ends a value, and not only after a blank.
 */
export function nextPair(home: usize, from: usize, end: usize, splitsLists: bool): usize {
  for (let at = splitsLists && byteAt(from) === COMMA ? from + 1 : from; at < end; ) {
    at = skipColours(at);
    const first = byteAt(at);
    if (first <= 32 || first === 40 || first === 91) {
      at++;
      continue;
    }
    const name = at;
    while (isKeyByte(byteAt(at))) at++;
    const nameEnd = at;
    at = skipColours(at);
    if (nameEnd > name && at < end && byteAt(at) === EQUALS) {
      store<usize>(home, name, PAIR_KEY_START);
      store<usize>(home, nameEnd, PAIR_KEY_END);
      const value = skipColours(at + 1);
      return byteAt(value) === QUOTE
        ? readQuoted(home, value + 1, end)
        : readBare(home, value, end, splitsLists);
    }
    for (; at < end && byteAt(at) > 32; at++) {
      // Escapes count here as they do in quotes, so only one quote in a line can be found never to close.
      if (byteAt(at) === BACKSLASH && byteAt(at + 1) > 32) at++;
      else if (byteAt(at) === QUOTE) {
        const close = closingQuote(at + 1, end);
        if (close < end) at = close;
      }
    }
  }
  return NO_MORE;
}

function readQuoted(home: usize, start: usize, end: usize): usize {
  const close = closingQuote(start, end);
  if (close >= end) return UNCLOSED;
  describe(home, find(start, close, u8(BACKSLASH)) < close ? ESCAPED_TEXT : TEXT, start, close);
  return close + 1;
}

function readBare(home: usize, start: usize, end: usize, splitsLists: bool): usize {
  let at = start;
  while (at < end && byteAt(at) > 32 && !(byteAt(at) === COMMA && startsPair(at + 1))) at++;
  const isListed = !splitsLists && at < end && byteAt(at) === COMMA;
  describe(home, isListed ? LISTED_TEXT : TEXT, start, at);
  if (!isListed) return at;
  while (at < end && byteAt(at) > 32) at++;
  store<usize>(home, at, PAIR_WHOLE_END);
  return at;
}

function describe(home: usize, kind: u32, start: usize, end: usize): void {
  store<u32>(home, kind, PAIR_KIND);
  store<usize>(home, start, PAIR_START);
  store<usize>(home, end, PAIR_END);
}

/** Whether `key=` stands here, perhaps after spaces. */
function startsPair(from: usize): bool {
  let at = from;
  while (byteAt(at) === 32) at++;
  const name = at;
  while (isKeyByte(byteAt(at))) at++;
  return at > name && byteAt(at) === EQUALS;
}

function closingQuote(from: usize, end: usize): usize {
  for (let at = from; at < end; at += byteAt(at) === BACKSLASH ? 2 : 1) {
    at = findSpecial(at);
    if (byteAt(at) === QUOTE) return min(at, end);
  }
  return end;
}

/** Letters, digits, anything beyond ASCII, and `- . / _ @ $ #`. */
function isKeyByte(byte: u32): bool {
  return (
    isLetter(byte) ||
    isDigit(byte) ||
    byte - 45 < 3 ||
    byte === 95 ||
    byte === 64 ||
    byte - 35 < 2 ||
    byte >= 128
  );
}
