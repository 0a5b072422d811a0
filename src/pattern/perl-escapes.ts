import { type CharSet, negate } from './char-set';
import { codeOf } from './characters';
import type { Cursor } from './cursor';
import { PERL_SHORTHANDS, readProperty } from './perl-classes';

/** Reads what follows a backslash, where it stands for one character or for a set of them. */
export type EscapeReader = (cursor: Cursor) => number | CharSet;

const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, f: 12, r: 13, e: 27 };

const REFUSED: Record<string, string> = {
  C: 'a single byte',
  G: 'the end of the previous match',
  R: 'any line break',
  X: 'a grapheme cluster',
};

export function refuse(cursor: Cursor, what: string): never {
  cursor.fail(`${what} is not supported`);
}

export const readPerlEscape: EscapeReader = (cursor) => {
  if (cursor.done) cursor.fail('it ends in a backslash; write \\\\ for the character itself');
  const octal = cursor.match(/([0-7]{1,3})|o\{([0-7]+)\}/y);
  if (octal) return checked(cursor, Number.parseInt(octal[1] ?? octal[2], 8));
  const hex = cursor.match(/(?:x\{|N\{U\+)([\da-fA-F]+)\}|x(?!\{)([\da-fA-F]{0,2})/y);
  if (hex) return checked(cursor, Number.parseInt(hex[1] ?? (hex[2] || '0'), 16));
  const control = cursor.match(/c([ -~])/y);
  if (control) return codeOf(control[1].toUpperCase()) ^ 0x40;

  const letter = cursor.next();
  if (!/[A-Za-z]/.test(letter)) return codeOf(letter);
  if (letter in CONTROLS) return CONTROLS[letter];
  const small = letter.toLowerCase();
  const set = small === 'p' ? readProperty(cursor) : PERL_SHORTHANDS[small]?.();
  if (set) return letter === small ? set : negate(set);
  if (letter in REFUSED) refuse(cursor, `\\${letter} (${REFUSED[letter]})`);
  return cursor.fail(`\\${letter} is not a valid escape here`);
};

function checked(cursor: Cursor, character: number): number {
  if (character > 0x10ffff || (character >= 0xd800 && character <= 0xdfff)) {
    cursor.fail(`U+${character.toString(16).toUpperCase()} is not a character`);
  }
  return character;
}
