/** Accepts exactly the objects that JSON.parse does, in one pass and without recursion. 0 means damage. */
import {
  ARRAY,
  DECODED_KEY,
  ESCAPED_TEXT,
  LITERAL,
  MAX_KEY_BYTES,
  OBJECT,
  STACK,
  STACK_BYTES,
  TEXT,
} from '../layout';
import { dropValues, keyOf, setValue } from './table';
import { BACKSLASH, byteAt, decode, escapedBy, findSpecial, hexAt, isDigit, QUOTE, skipSpace } from './text';

export const OPEN_BRACE: u32 = 123;
const CLOSE_BRACE: u32 = 125;
const OPEN_BRACKET: u32 = 91;
const COMMA: u32 = 44;
const COLON: u32 = 58;
// As they load from memory.
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const FALS: u32 = 0x736c6166;

/**
 * Returns the end of the object that opens at `from`, and enters its own members. The last of a name wins.
 */
export function readObject(home: usize, table: usize, from: usize, end: usize): usize {
  dropValues(table);
  let at = skipSpace(from + 1, end);
  if (byteAt(at) === CLOSE_BRACE) return at + 1;
  while (byteAt(at) === QUOTE) {
    const name = at + 1;
    let key: u32 = 0;
    at = findSpecial(name);
    if (byteAt(at) === QUOTE) key = keyOf(table, name, u32(at - name));
    else {
      at = closingQuote(at);
      if (at === 0) return 0;
      key = escapedKeyOf(home, table, name, at);
    }
    at = skipSpace(at + 1, end);
    if (byteAt(at) !== COLON) return 0;

    const start = skipSpace(at + 1, end);
    const first = byteAt(start);
    if (first === QUOTE) {
      const special = findSpecial(start + 1);
      at = byteAt(special) === QUOTE ? special : closingQuote(special);
      if (at === 0) return 0;
      if (key !== 0) setValue(table, key, at === special ? TEXT : ESCAPED_TEXT, start + 1, at);
      at++;
    } else {
      const kind = first === OPEN_BRACE ? OBJECT : first === OPEN_BRACKET ? ARRAY : LITERAL;
      at = kind === LITERAL ? skipLiteral(start) : skipNested(load<usize>(home, STACK), start, end);
      // A number at the very end may have been cut short.
      if (at === 0 || at >= end) return 0;
      if (key !== 0) setValue(table, key, kind, start, at);
    }
    at = skipSpace(at, end);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACE ? at + 1 : 0;
    at = skipSpace(at + 1, end);
  }
  return 0;
}

function escapedKeyOf(home: usize, table: usize, name: usize, end: usize): u32 {
  if (end - name > usize(MAX_KEY_BYTES * 6)) return 0;
  const decoded = home + DECODED_KEY;
  return keyOf(table, decoded, u32(decode(name, end, decoded) - decoded));
}

function closingQuote(from: usize): usize {
  let at = findSpecial(from);
  while (byteAt(at) === BACKSLASH) {
    const next = byteAt(at + 1);
    if (next === 117 ? hexAt(at + 2) < 0 : escapedBy(next) === 0) return 0;
    at = findSpecial(at + 2);
  }
  return byteAt(at) === QUOTE ? at : 0;
}

/** Passes one digit or more. */
function skipDigits(from: usize): usize {
  let at = from;
  while (isDigit(byteAt(at))) at++;
  return at === from ? 0 : at;
}

export function skipLiteral(from: usize): usize {
  let at = byteAt(from) === 45 ? from + 1 : from;
  at = byteAt(at) === 48 ? at + 1 : skipDigits(at);
  if (at === 0) {
    const word = load<u32>(from);
    if (word === TRUE || word === NULL) return from + 4;
    return word === FALS && byteAt(from + 4) === 101 ? from + 5 : 0;
  }
  if (byteAt(at) === 46) at = skipDigits(at + 1);
  if (at === 0 || (byteAt(at) | 32) !== 101) return at;
  return skipDigits(byteAt(at + 1) === 43 || byteAt(at + 1) === 45 ? at + 2 : at + 1);
}

/** Passes an object or an array. `stack` has a bit for each open one, set for an object. */
function skipNested(stack: usize, from: usize, end: usize): usize {
  let depth: u32 = 0;
  let inObject = false;
  let at = from;
  while (true) {
    if (inObject) {
      at = byteAt(at) === QUOTE ? closingQuote(at + 1) : 0;
      if (at === 0) return 0;
      at = skipSpace(at + 1, end);
      if (byteAt(at) !== COLON) return 0;
      at = skipSpace(at + 1, end);
    }
    const first = byteAt(at);
    if (first === OPEN_BRACE || first === OPEN_BRACKET) {
      at = skipSpace(at + 1, end);
      // Each closes with the byte two after its own.
      if (byteAt(at) !== first + 2) {
        if (depth >> 3 >= u32(STACK_BYTES)) return 0;
        const cell = stack + (depth >> 3);
        const bit = depth++ & 7;
        inObject = first === OPEN_BRACE;
        store<u8>(cell, (byteAt(cell) & ~(1 << bit)) | (u32(inObject) << bit));
        continue;
      }
      at++;
    } else {
      at = first === QUOTE ? closingQuote(at + 1) : skipLiteral(at);
      if (at === 0) return 0;
      if (first === QUOTE) at++;
    }
    for (; depth > 0; depth--) {
      inObject = ((byteAt(stack + ((depth - 1) >> 3)) >> ((depth - 1) & 7)) & 1) !== 0;
      at = skipSpace(at, end);
      const byte = byteAt(at++);
      if (byte === COMMA) break;
      if (byte !== (inObject ? CLOSE_BRACE : OPEN_BRACKET + 2)) return 0;
    }
    if (depth === 0) return at;
    at = skipSpace(at, end);
  }
}
