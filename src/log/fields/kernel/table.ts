/** The table of wanted keys, as `layout.ts` lays it out. */
import {
  ENTRY_END,
  ENTRY_LENGTH,
  ENTRY_NAME,
  ENTRY_NEXT,
  ENTRY_SIZE,
  ENTRY_START,
  ENTRY_WHOLE_END,
  TABLE_COUNT,
  TABLE_ENTRIES,
  TABLE_HEADS,
  TABLE_KINDS,
} from '../layout';
import { byteAt } from './text';

function entryOf(table: usize, key: u32): usize {
  return table + TABLE_ENTRIES + key * ENTRY_SIZE;
}

function headOf(table: usize, name: usize, length: u32): usize {
  const hash = length === 0 ? 0 : length * 37 + byteAt(name) * 5 + byteAt(name + length - 1);
  return table + TABLE_HEADS + (hash & 255);
}

/** Returns the new key. The name has to stay where it is. */
export function addKey(table: usize, name: usize, length: u32): u32 {
  const key = load<u32>(table, TABLE_COUNT) + 1;
  const entry = entryOf(table, key);
  const head = headOf(table, name, length);
  store<u32>(table, key, TABLE_COUNT);
  store<usize>(entry, name, ENTRY_NAME);
  store<u32>(entry, length, ENTRY_LENGTH);
  store<u32>(entry, byteAt(head), ENTRY_NEXT);
  store<u8>(head, key);
  return key;
}

export function dropKeys(table: usize): void {
  for (let at = table; at < table + TABLE_KINDS; at += 16) v128.store(at, i8x16.splat(0));
}

export function dropValues(table: usize): void {
  const last = table + load<u32>(table, TABLE_COUNT);
  for (let at = table; at <= last; at += 16) v128.store(at, i8x16.splat(0), TABLE_KINDS);
}

/** The key with this name, or 0. */
export function keyOf(table: usize, name: usize, length: u32): u32 {
  let key = byteAt(headOf(table, name, length));
  for (; key !== 0; key = load<u32>(entryOf(table, key), ENTRY_NEXT)) {
    const entry = entryOf(table, key);
    if (load<u32>(entry, ENTRY_LENGTH) !== length) continue;
    const wanted = load<usize>(entry, ENTRY_NAME);
    let same: u32 = 0;
    for (let step: u32 = 16; step === 16 && same < length; same += step) {
      step = ctz(~i8x16.bitmask(i8x16.eq(v128.load(name + same), v128.load(wanted + same))));
    }
    if (same >= length) break;
  }
  return key;
}

export function hasValue(table: usize, key: u32): bool {
  return load<u8>(table + key, TABLE_KINDS) !== 0;
}

export function setValue(table: usize, key: u32, kind: u32, start: usize, end: usize): void {
  store<u8>(table + key, kind, TABLE_KINDS);
  store<usize>(entryOf(table, key), start, ENTRY_START);
  store<usize>(entryOf(table, key), end, ENTRY_END);
}

export function setWholeEnd(table: usize, key: u32, end: usize): void {
  store<usize>(entryOf(table, key), end, ENTRY_WHOLE_END);
}
