import { type Fold, upper } from './case';
import { type CharSet, negate, rangeOf, setOf, unite, withCases } from './char-set';
import { codeOf } from './characters';
import { isClassName, posixClass } from './classes';
import type { Cursor } from './cursor';

/** A character that may be the end of a range, or a class, which may not. */
type Element = number | CharSet;

const UNMATCHED = 'unmatched [; write \\[ for the character itself';

/** Reads a bracket expression of a basic or extended pattern. The cursor stands after its `[`. */
export function parsePosixBracket(cursor: Cursor, fold: Fold | undefined): CharSet {
  const negated = cursor.take('^');
  const start = cursor.at;
  const sets: CharSet[] = [];
  let plain = true;
  do {
    const named = /^\[[:.=]/.test(cursor.source.slice(cursor.at, cursor.at + 2));
    const low = readElement(cursor, fold, cursor.at === start);
    const isRange = typeof low === 'number' && !cursor.sees('-]') && cursor.take('-');
    if (isRange) sets.push(readRange(cursor, low, fold));
    else sets.push(typeof low === 'number' ? folded(setOf([low]), fold) : low);
    plain &&= !named && !isRange;
  } while (!cursor.take(']'));

  const inside = cursor.source.slice(start, cursor.at - 1);
  if (plain && /^:.*[^:].*:$/s.test(inside)) cursor.fail(`a class is written [[${inside}]], not [${inside}]`);
  return negated ? negate(unite(sets)) : unite(sets);
}

function readRange(cursor: Cursor, low: number, fold: Fold | undefined): CharSet {
  const high = readElement(cursor, fold, true);
  if (typeof high !== 'number') cursor.fail('a range cannot end with a class');
  // grep compares capitals when it ignores case, which makes [A-z] letters only and [Z-a] an error.
  const byCapitals = fold !== undefined && low < 0x80 && high < 0x80;
  const [first, last] = byCapitals ? [upper(low), upper(high)] : [low, high];
  if (first > last) {
    cursor.fail(`the range ${String.fromCodePoint(low)}-${String.fromCodePoint(high)} runs backwards`);
  }
  const range = rangeOf(first, last);
  const capitals = range.members?.filter((member) => upper(member) === member);
  const set = folded(byCapitals && capitals ? setOf(capitals) : range, fold);
  return byCapitals ? { ...set, has: (character) => range.has(upper(character)) } : set;
}

function readElement(cursor: Cursor, fold: Fold | undefined, mayBeHyphen: boolean): Element {
  if (cursor.done) cursor.fail(UNMATCHED);
  const kind = cursor.match(/\[([:.=])/y)?.[1];
  if (kind === undefined) {
    const character = cursor.next();
    if (character === '-' && !mayBeHyphen && !cursor.sees(']')) {
      cursor.fail(cursor.done ? UNMATCHED : 'a - in brackets must be first, last or part of a range');
    }
    return codeOf(character);
  }
  const end = cursor.source.indexOf(`${kind}]`, cursor.at);
  if (end < 0) cursor.fail(UNMATCHED);
  const name = cursor.source.slice(cursor.at, end);
  cursor.at = end + 2;
  if (kind === ':') {
    if (!isClassName(name)) cursor.fail(`there is no class [:${name}:]`);
    return posixClass(fold && (name === 'upper' || name === 'lower') ? 'alpha' : name);
  }
  if ([...name].length !== 1) cursor.fail(`[${kind}${name}${kind}] must name a single character`);
  return kind === '.' ? codeOf(name) : folded(setOf([codeOf(name)]), fold);
}

function folded(set: CharSet, fold: Fold | undefined): CharSet {
  return fold ? withCases(set, fold) : set;
}
