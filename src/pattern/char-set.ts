import { casesOf, type Fold } from './case';
import { CR, FINAL_CR, isInvalidByte } from './characters';

/**
 * The characters that one step of a pattern accepts. A set is a test, not a table: the automaton asks
 * only about characters that turn up, so that `[[:alpha:]]` costs nothing at start-up.
 */
export interface CharSet {
  has(character: number): boolean;
  /** Every member, where there are few. */
  readonly members?: readonly number[];
  /** `has` gives one answer for all characters past ASCII. */
  readonly uniform: boolean;
}

const FEW = 128;

export const ANY: CharSet = negate(setOf([]));

export function setOf(members: readonly number[]): CharSet {
  const [only] = members;
  const test = (character: number): boolean => members.includes(character === FINAL_CR ? CR : character);
  return {
    has: members.length === 1 && only !== CR ? (character) => character === only : test,
    members,
    uniform: members.every((member) => member < 0x80),
  };
}

export function rangeOf(low: number, high: number): CharSet {
  const size = high - low + 1;
  return {
    has: (character) =>
      character >= low && character <= high && (!isInvalidByte(character) || isInvalidByte(low)),
    members: size <= FEW ? Array.from({ length: size }, (_, index) => low + index) : undefined,
    uniform: high < 0x80,
  };
}

/** The characters that a one-character RegExp accepts. `source` is compiled when first needed. */
export function propertyOf(source: string): CharSet {
  let expression: RegExp | undefined;
  const has = (character: number): boolean => {
    if (character < 0 || character === FINAL_CR || isInvalidByte(character)) return false;
    expression ??= new RegExp(source, 'u');
    return expression.test(String.fromCodePoint(character));
  };
  return { has, uniform: false };
}

export function unite(sets: readonly CharSet[]): CharSet {
  if (sets.length === 1) return sets[0];
  const members = sets.every((set) => set.members) ? sets.flatMap((set) => set.members ?? []) : undefined;
  return {
    has: (character) => sets.some((set) => set.has(character)),
    members: members && members.length <= FEW ? members : undefined,
    uniform: sets.every((set) => set.uniform),
  };
}

export function negate(set: CharSet): CharSet {
  return { has: (character) => character !== FINAL_CR && !set.has(character), uniform: set.uniform };
}

/** The set with every case of each member. */
export function withCases(set: CharSet, fold: Fold): CharSet {
  if (!set.members) {
    return { has: (character) => casesOf(character, fold).some((other) => set.has(other)), uniform: false };
  }
  const cases = setOf([...new Set(set.members.flatMap((member) => casesOf(member, fold)))]);
  return { ...cases, has: (character) => (character === FINAL_CR ? set : cases).has(character) };
}
