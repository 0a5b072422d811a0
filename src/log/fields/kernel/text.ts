/** Strings, and the bytes between tokens. */

export const QUOTE: u32 = 34;
export const BACKSLASH: u32 = 92;

export function byteAt(at: usize): u32 {
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - 48 < 10;
}

export function isLetter(byte: u32): bool {
  return (byte | 32) - 97 < 26;
}

/** The first `byte` from `from` on, or `end`. */
export function find(from: usize, end: usize, byte: u8): usize {
  const wanted = i8x16.splat(byte);
  for (let at = from; at < end; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (hits !== 0) return min(end, at + ctz(hits));
  }
  return end;
}

/** The first quote, backslash or control character. The line's terminator is one. */
export function findSpecial(from: usize): usize {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(34)), i8x16.eq(bytes, i8x16.splat(92)));
    const hits = i8x16.bitmask(v128.or(marks, i8x16.eq(i8x16.min_u(bytes, i8x16.splat(31)), bytes)));
    if (hits !== 0) return at + ctz(hits);
    at += 16;
  }
}

/** Passes JSON's white space. */
export function skipSpace(from: usize, end: usize): usize {
  let at = from;
  for (let byte = byteAt(at); byte <= 32 && at < end; byte = byteAt(++at)) {
    if (byte !== 32 && byte !== 9 && byte !== 13 && byte !== 10) break;
  }
  return at;
}

export function skipColours(from: usize): usize {
  let at = from;
  while (byteAt(at) === 27 && byteAt(at + 1) === 91) {
    let last = at + 2;
    while (byteAt(last) - 48 < 12) last++;
    if (!isLetter(byteAt(last))) break;
    at = last + 1;
  }
  return at;
}

/** The code unit that four hex digits give, or -1. */
export function hexAt(from: usize): i32 {
  let unit = 0;
  for (let at = from; at < from + 4; at++) {
    const byte = byteAt(at);
    if (isDigit(byte)) unit = unit * 16 + byte - 48;
    else if ((byte | 32) - 97 < 6) unit = unit * 16 + (byte | 32) - 87;
    else return -1;
  }
  return unit;
}

/** What a backslash makes of this byte, or 0. */
export function escapedBy(byte: u32): u32 {
  if (byte === QUOTE || byte === BACKSLASH || byte === 47) return byte;
  if (byte === 110) return 10;
  if (byte === 116) return 9;
  if (byte === 114) return 13;
  if (byte === 98) return 8;
  return byte === 102 ? 12 : 0;
}

/**
 * Writes the text with its escapes decoded, which is never longer, and returns the end. Unknown ones stay.
 */
export function decode(from: usize, to: usize, target: usize): usize {
  let out = target;
  for (let at = from; at < to; ) {
    const byte = byteAt(at);
    const next = byte === BACKSLASH && at + 1 < to ? byteAt(at + 1) : 0;
    let point = next === 117 && at + 6 <= to ? hexAt(at + 2) : -1;
    if (point < 0) {
      const plain = next === 0 ? 0 : escapedBy(next);
      store<u8>(out++, plain === 0 ? byte : plain);
      at += plain === 0 ? 1 : 2;
      continue;
    }
    at += 6;
    const low = at + 6 <= to && byteAt(at) === BACKSLASH && byteAt(at + 1) === 117 ? hexAt(at + 2) : -1;
    if (point >> 10 === 0x36 && low >> 10 === 0x37) {
      point = 0x10000 + ((point & 0x3ff) << 10) + (low & 0x3ff);
      at += 6;
    }
    out = encode(point >> 11 === 0x1b ? 0xfffd : point, out);
  }
  return out;
}

function encode(point: i32, target: usize): usize {
  const more = i32(point >= 0x80) + i32(point >= 0x800) + i32(point >= 0x10000);
  let out = target;
  store<u8>(out++, more === 0 ? point : (0xff80 >> more) | (point >> (6 * more)));
  for (let left = more - 1; left >= 0; left--) store<u8>(out++, 0x80 | ((point >> (6 * left)) & 0x3f));
  return out;
}

/** Whether these three bytes, as they load from memory, stand one after another before `end`. */
export function hasThree(from: usize, end: usize, three: u32): bool {
  const firsts = i8x16.splat(u8(three));
  const seconds = i8x16.splat(u8(three >> 8));
  const thirds = i8x16.splat(u8(three >> 16));
  for (let at = from; at < end; at += 16) {
    const pairs = v128.and(i8x16.eq(v128.load(at), firsts), i8x16.eq(v128.load(at + 1), seconds));
    const hits = i8x16.bitmask(v128.and(pairs, i8x16.eq(v128.load(at + 2), thirds)));
    if (hits !== 0) return at + ctz(hits) + 3 <= end;
  }
  return false;
}
