/**
 * Finds a line's fields. This is AssemblyScript, compiled to a second WebAssembly module that works in the
 * memory of the scanner's kernel, so it may have no data of its own: `home` is the room that it was given.
 */
import { FOUND_END, FOUND_START, JSON_LINE, NO_FIELDS, TORN_LINE } from '../layout';
import { OPEN_BRACE, readObject } from './json';
import { EQUALS, readPairs } from './pairs';
import { byteAt, find, QUOTE, skipColours, skipSpace } from './text';

export { glance } from './glance';
export { readObject } from './json';
export { nextPair, readPairs } from './pairs';
export { addKey, dropKeys } from './table';
export { decode, hasThree } from './text';

/** As it loads from memory. */
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/**
 * Fills the table from the JSON object that ends the line, or else from its pairs. `end` is the address of
 * the terminator. Nothing after damage is looked at: an object nested in a torn one is not the line's.
 */
export function readLine(home: usize, table: usize, start: usize, end: usize): i32 {
  const hasMark = (load<u32>(start) & 0xffffff) === BYTE_ORDER_MARK;
  const first = skipSpace(skipColours(hasMark ? start + 3 : start), end);
  let pairsEnd = end;
  for (let at = find(first, end, u8(OPEN_BRACE)); at < end; at = find(at, end, u8(OPEN_BRACE))) {
    if (at > first && byteAt(skipSpace(at + 1, end)) !== QUOTE) {
      at++;
      continue;
    }
    const after = readObject(home, table, at, end);
    const isValue = at > first && byteAt(at - 1) === EQUALS;
    if (after !== 0 && !isValue && endsLine(after, end, at > first)) {
      return found(home, at, after, JSON_LINE);
    }
    if (at === first) return found(home, at, end, TORN_LINE);
    if (after === 0) {
      // A brace in a quoted value is the pair's own affair.
      if (find(first, at, u8(QUOTE)) === at) pairsEnd = at;
      if (find(first, at, u8(EQUALS)) === at) return found(home, at, end, TORN_LINE);
      break;
    }
    at = after;
  }
  return first < end ? found(home, first, pairsEnd, readPairs(home, table, first, pairsEnd)) : NO_FIELDS;
}

/** After a prefix, `[]` may follow: Monolog writes that for its empty extras. */
function endsLine(from: usize, end: usize, hasPrefix: bool): bool {
  let at = skipSpace(from, end);
  if (hasPrefix && at > from && byteAt(at) === 91 && byteAt(at + 1) === 93) at += 2;
  return skipSpace(skipColours(at), end) === end;
}

function found(home: usize, start: usize, end: usize, kind: i32): i32 {
  store<usize>(home, start, FOUND_START);
  store<usize>(home, end, FOUND_END);
  return kind;
}
