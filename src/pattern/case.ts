import { codeOf } from './characters';

/** Maps a character to the one that stands for all of its cases. */
export type Fold = (character: number) => number;

const DOTTED_CAPITAL_I = 0x130;
const DOTLESS_SMALL_I = 0x131;

/** Letters that map to another case but that no case maps back to, such as ſ, ς and the Kelvin sign. */
const ONE_WAY_LETTERS = [
  0xb5, 0x131, 0x17f, 0x1c5, 0x1c8, 0x1cb, 0x1f2, 0x345, 0x3c2, 0x3d0, 0x3d1, 0x3d5, 0x3d6, 0x3f0, 0x3f1,
  0x3f4, 0x3f5, 0x1c80, 0x1c81, 0x1c82, 0x1c83, 0x1c84, 0x1c85, 0x1c86, 0x1c87, 0x1c88, 0x1e9b, 0x1e9e,
  0x1fbe, 0x2126, 0x212a, 0x212b,
];

/** grep's rule: two characters are the same letter when `towupper` says so. */
export const foldPosix: Fold = upper;

/** Perl's rule: Unicode's simple case folding, which leaves the Turkish i's alone. */
export const foldPerl: Fold = (character) =>
  character === DOTTED_CAPITAL_I || character === DOTLESS_SMALL_I ? character : lower(upper(character));

/** Every character that folds to the same one as `character`, itself first. */
export function casesOf(character: number, fold: Fold): number[] {
  const capital = upper(character);
  const small = lower(character);
  const folded = fold(character);
  const related = new Set([character, capital, small, lower(capital), upper(small), ...ONE_WAY_LETTERS]);
  return [...related].filter((other) => fold(other) === folded);
}

export function upper(character: number): number {
  if (character < 0x80) return character >= 0x61 && character <= 0x7a ? character - 0x20 : character;
  // JavaScript expands Greek letters with an iota below to two; their one-letter capitals lie 8 or 9 on.
  if (character >= 0x1f80 && character <= 0x1faf) return character | 8;
  if (character === 0x1fb3 || character === 0x1fc3 || character === 0x1ff3) return character + 9;
  return convert(character, (text) => text.toUpperCase());
}

export function lower(character: number): number {
  return convert(character, (text) => text.toLowerCase());
}

function convert(character: number, change: (text: string) => string): number {
  if (character > 0x10ffff) return character;
  const changed = change(String.fromCodePoint(character));
  return changed === String.fromCodePoint(codeOf(changed)) ? codeOf(changed) : character;
}
