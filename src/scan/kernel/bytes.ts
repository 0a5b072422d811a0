/** Finding and counting one byte, 16 or 64 bytes at a step. */

function hitsAt(at: usize, wanted: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
}

function hitsIn64(at: usize, wanted: v128): u64 {
  const low = hitsAt(at, wanted) | (hitsAt(at + 16, wanted) << 16);
  const high = hitsAt(at + 32, wanted) | (hitsAt(at + 48, wanted) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** The end of the line that holds `at`, past its terminator. There must be one. */
export function lineEnd(at: usize, eol: u8): usize {
  const wanted = i8x16.splat(eol);
  let from = at;
  let hits = hitsIn64(from, wanted);
  while (hits === 0) {
    from += 64;
    hits = hitsIn64(from, wanted);
  }
  return from + usize(ctz(hits)) + 1;
}

/** The start of the line that holds `at`. `floor` is the start of some line before it. */
export function lineStart(floor: usize, at: usize, eol: u8): usize {
  const wanted = i8x16.splat(eol);
  for (let to = at; to > floor; to -= 64) {
    const hits = hitsIn64(to - 64, wanted);
    if (hits !== 0) return max(floor, to - usize(clz(hits)));
  }
  return floor;
}

export function countLines(from: usize, to: usize, eol: u8): i32 {
  const wanted = i8x16.splat(eol);
  let count: u64 = 0;
  let at = from;
  for (; at + 64 <= to; at += 64) count += popcnt(hitsIn64(at, wanted));
  return i32(count + popcnt(hitsIn64(at, wanted) & ((u64(1) << u64(to - at)) - 1)));
}

/** The address after `count` lines from `from`, or `to` if there are fewer. */
export function skipLines(from: usize, to: usize, count: i32, eol: u8): usize {
  let at = from;
  for (let left = count; left > 0 && at < to; left--) at = lineEnd(at, eol);
  return at;
}

/** Adds up how often each byte occurs, in 256 counters at `counts`. */
export function countBytes(from: usize, to: usize, counts: usize): void {
  for (let at = from; at < to; at++) {
    const counter = counts + (usize(load<u8>(at)) << 2);
    store<u32>(counter, load<u32>(counter) + 1);
  }
}
