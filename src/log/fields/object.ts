import { COMMA } from '../bytes';
import type { Fields } from './fields';
import {
  FOUND_END,
  FOUND_START,
  JSON_LINE,
  PAIR_END,
  PAIR_KEY_END,
  PAIR_KEY_START,
  PAIR_KIND,
  PAIR_START,
} from './layout';

/** JSON.stringify, and most else that walks an object, recurses. */
const MAX_DEPTH = 64;

/**
 * All the fields of the current line. What is nested too deep, and an integer too long for a number, is given
 * as its text. A key named `__proto__` is a property like any other.
 */
export function objectOf(fields: Fields): Record<string, unknown> {
  if (!fields.hasAny()) return {};
  const { memory } = fields;
  const [start, end] = [fields.result(FOUND_START), fields.result(FOUND_END)];
  if (fields.read() === JSON_LINE) return JSON.parse(tamed(memory.bytes.toString('utf8', start, end)));
  return Object.fromEntries(pairsIn(fields, start, end));
}

/** The pairs in a part of the current line, with the precedence that `readPairs` gives them. */
export function pairsIn(fields: Fields, start: number, end: number): Map<string, string> {
  const { memory, call, home } = fields;
  const pairs = new Map<string, string>();
  const hasComma = memory.bytes.subarray(start, end).includes(COMMA);
  for (const splits of hasComma ? [false, true] : [false]) {
    for (
      let at = call.nextPair(home, start, end, splits);
      at > start;
      at = call.nextPair(home, at, end, splits)
    ) {
      const key = memory.bytes.toString('utf8', fields.result(PAIR_KEY_START), fields.result(PAIR_KEY_END));
      if (pairs.has(key)) continue;
      fields.hold(fields.result(PAIR_KIND), fields.result(PAIR_START), fields.result(PAIR_END));
      pairs.set(key, fields.text());
    }
  }
  return pairs;
}

/** Puts those two kinds of value in quotes. The text is valid JSON. */
function tamed(json: string): string {
  const tokens = /[[\]{}"]|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;
  let result = '';
  let copied = 0;
  let depth = 0;
  let deepStart = 0;
  const quote = (start: number, end: number): void => {
    result += json.slice(copied, start) + JSON.stringify(json.slice(start, end));
    copied = end;
  };
  for (let match = tokens.exec(json); match; match = tokens.exec(json)) {
    const { 0: token, index } = match;
    if (token === '"') tokens.lastIndex = stringEnd(json, index);
    else if (token === '{' || token === '[') deepStart = depth++ === MAX_DEPTH ? index : deepStart;
    else if (token === '}' || token === ']') {
      if (--depth === MAX_DEPTH) quote(deepStart, index + 1);
    } else if (depth <= MAX_DEPTH && !Number.isSafeInteger(Number(token))) quote(index, tokens.lastIndex);
  }
  return result + json.slice(copied);
}

function stringEnd(json: string, open: number): number {
  let at = open + 1;
  while (json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at + 1;
}
