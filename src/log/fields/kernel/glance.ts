/**
 * A glance at a line of JSON, several times quicker than parsing it. Where a name occurs just once and no
 * `\u` could hide another, the value after it is the only one that the field can have. If a test fails on
 * that value, it does not matter how deep the value is, or whether the line parses.
 */
import {
  GLANCE_END,
  GLANCE_IS_OWN,
  GLANCE_KIND,
  GLANCE_START,
  LITERAL,
  MISSING,
  TEXT,
  UNSURE,
} from '../layout';
import { OPEN_BRACE, skipLiteral } from './json';
import { byteAt, find, findSpecial, QUOTE, skipSpace } from './text';

/** `log"`, as it loads from memory. */
const DOCKER_KEY: u32 = 0x22676f6c;

/** Returns the end of the line, past its terminator, and describes the value at `home`. */
export function glance(home: usize, start: usize, eol: u8, name: usize, length: u32): usize {
  const firsts = i8x16.splat(load<u8>(name));
  const lasts = i8x16.splat(load<u8>(name + length - 1));
  let found: usize = 0;
  // Docker's wrapper hides the names of the line inside it behind escapes.
  let isSure = byteAt(start) === OPEN_BRACE && load<u32>(start + 2) !== DOCKER_KEY;
  let end: usize = 0;
  for (let at = start; end === 0; at += 16) {
    const bytes = v128.load(at);
    const ends = i8x16.eq(bytes, i8x16.splat(eol));
    const escapes = i8x16.eq(bytes, i8x16.splat(92));
    const tails = v128.and(
      i8x16.eq(v128.load(at + length - 1), lasts),
      i8x16.eq(v128.load(at + length), i8x16.splat(34)),
    );
    const marks = v128.or(v128.or(ends, escapes), v128.and(i8x16.eq(bytes, firsts), tails));
    for (let hits = i8x16.bitmask(marks); hits !== 0 && end === 0; hits &= hits - 1) {
      const hit = at + ctz(hits);
      const byte = byteAt(hit);
      if (byte === eol) end = hit;
      else if (byte === 92) isSure = isSure && byteAt(hit + 1) !== 117;
      else if (isName(hit, name, length)) {
        isSure = isSure && found === 0;
        found = hit;
      }
    }
  }
  store<u32>(
    home,
    !isSure ? UNSURE : found === 0 ? MISSING : describe(home, found + length + 1, end),
    GLANCE_KIND,
  );
  const isOwn =
    isSure && found !== 0 && opensMember(found) && find(start + 1, found, u8(OPEN_BRACE)) === found;
  store<u32>(home, isOwn, GLANCE_IS_OWN);
  return end + 1;
}

function isName(at: usize, name: usize, length: u32): bool {
  for (let index: u32 = 1; index + 1 < length; index++)
    if (byteAt(at + index) !== byteAt(name + index)) return false;
  return true;
}

/** The name is a whole key, and not the end of a longer one. */
function opensMember(name: usize): bool {
  return byteAt(name - 1) === QUOTE && byteAt(name - 2) !== 92;
}

function describe(home: usize, from: usize, end: usize): u32 {
  if (byteAt(from) !== 58) return UNSURE;
  const start = skipSpace(from + 1, end);
  const isText = byteAt(start) === QUOTE;
  const last = isText ? findSpecial(start + 1) : skipLiteral(start);
  if (isText ? byteAt(last) !== QUOTE : last === 0) return UNSURE;
  store<usize>(home, isText ? start + 1 : start, GLANCE_START);
  store<usize>(home, last, GLANCE_END);
  return isText ? TEXT : LITERAL;
}
