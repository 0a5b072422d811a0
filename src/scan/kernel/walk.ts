/**
 * Walks the automaton's table. One walk waits on memory at every byte, so `skipClean` sweeps a tile of
 * the text as eight lanes at once, and only lines in a lane that met a match (or an unknown transition)
 * are walked again one by one.
 *
 * Lanes lie a fixed distance apart and so begin mid-line, in the dead state, which waits for a line end.
 * A lane answers for the lines that start after its first byte, up to and including its end.
 */
import { COLUMNS } from '../layout';
import { lineEnd } from './bytes';

/** Not a multiple of 4096, or the lanes would compete for one cache set. */
const LANE: usize = 4160;
const TILE: usize = LANE * 8;
/** After a tile with a match in every lane, this much is not swept. */
const DENSE_STRETCH: usize = TILE * 4;

// The rows are ordered unknown, match, dead, start, and then the rest, so one comparison tells them apart.
let deadRow: usize = 0;
let startRow: usize = 0;
/** Each byte is its own column, so the lookup can be left out. */
let isWide = false;
let tileStart: usize = 0;
let tileEnd: usize = 0;
let suspectLanes: i32 = 0;
let walkEnd: usize = 0;

export function useTable(dead: usize, start: usize, wide: bool): void {
  isWide = wide;
  deadRow = dead;
  startRow = start;
  tileEnd = 0;
}

/** Walks until the line's fate is known, and returns the row reached. */
export function walkLine(from: usize): usize {
  return walkOn(startRow, from);
}

/** The last byte that the latest walk read. */
export function lastWalked(): usize {
  return walkEnd;
}

/** The first line from `from` on that may match, or `to`. */
export function skipClean(from: usize, to: usize, eol: u8): usize {
  let at = from;
  while (at < to) {
    if (at >= tileEnd) {
      if (to - at < LANE * 2) return at;
      sweep(at, to);
    }
    const lane: usize = at === tileStart ? 0 : (at - tileStart - 1) / LANE;
    if (lane > 7 || (suspectLanes & (1 << i32(lane))) !== 0) return at;
    const laneEnd = tileStart + (lane + 1) * LANE;
    at = laneEnd < to ? lineEnd(laneEnd, eol) : to;
  }
  return to;
}

function sweep(from: usize, to: usize): void {
  let row0 = startRow;
  let row1 = deadRow;
  let row2 = row1;
  let row3 = row1;
  let row4 = row1;
  let row5 = row1;
  let row6 = row1;
  let row7 = row1;
  for (let at = from; at < from + LANE; at++) {
    if (isWide) {
      row0 = step(row0, load<u8>(at));
      row1 = step(row1, load<u8>(at, LANE));
      row2 = step(row2, load<u8>(at, LANE * 2));
      row3 = step(row3, load<u8>(at, LANE * 3));
      row4 = step(row4, load<u8>(at, LANE * 4));
      row5 = step(row5, load<u8>(at, LANE * 5));
      row6 = step(row6, load<u8>(at, LANE * 6));
      row7 = step(row7, load<u8>(at, LANE * 7));
    } else {
      row0 = step(row0, columnOf(load<u8>(at)));
      row1 = step(row1, columnOf(load<u8>(at, LANE)));
      row2 = step(row2, columnOf(load<u8>(at, LANE * 2)));
      row3 = step(row3, columnOf(load<u8>(at, LANE * 3)));
      row4 = step(row4, columnOf(load<u8>(at, LANE * 4)));
      row5 = step(row5, columnOf(load<u8>(at, LANE * 5)));
      row6 = step(row6, columnOf(load<u8>(at, LANE * 6)));
      row7 = step(row7, columnOf(load<u8>(at, LANE * 7)));
    }
  }
  tileStart = from;
  suspectLanes = suspect(0, row0, to) | suspect(1, row1, to) | suspect(2, row2, to) | suspect(3, row3, to);
  suspectLanes |= suspect(4, row4, to) | suspect(5, row5, to) | suspect(6, row6, to) | suspect(7, row7, to);
  tileEnd = from + TILE + 1 + (suspectLanes === 0xff ? DENSE_STRETCH : 0);
}

/** Finishes the line that a lane stopped in. Returns the lane's bit if its lines need a closer look. */
function suspect(lane: i32, row: usize, to: usize): i32 {
  const laneEnd = tileStart + usize(lane + 1) * LANE;
  return (laneEnd < to ? walkOn(row, laneEnd) : row) < deadRow ? 1 << lane : 0;
}

function walkOn(row: usize, from: usize): usize {
  const lastSpecial = startRow;
  let at = from;
  let reached = step(row, columnOf(load<u8>(at)));
  while (reached > lastSpecial) reached = step(reached, columnOf(load<u8>(++at)));
  walkEnd = at;
  return reached;
}

function step(row: usize, column: u8): usize {
  return load<usize>(row + (usize(column) << 2));
}

function columnOf(byte: u8): u8 {
  return load<u8>(byte, COLUMNS);
}
