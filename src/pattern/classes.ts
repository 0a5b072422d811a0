import { lower, upper } from './case';
import { type CharSet, propertyOf, rangeOf, setOf, unite } from './char-set';
import { codeOf } from './characters';

/** Each class within ASCII, as pairs of the first and last character of a range. */
const ASCII: Record<string, string> = {
  alpha: 'AZaz',
  digit: '09',
  alnum: '09AZaz',
  upper: 'AZ',
  lower: 'az',
  space: '\t\r  ',
  blank: '\t\t  ',
  punct: '!/:@[`{~',
  print: ' ~',
  graph: '!~',
  cntrl: '\x00\x1f\x7f\x7f',
  xdigit: '09AFaf',
};

const LETTERS = '[\\p{Alphabetic}\\p{Nd}]';
const BLANKS = '\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u205f\\u3000';
const UNPRINTABLE = '\\p{Cc}\\p{Cn}\\u2028\\u2029';

/** What each class holds past ASCII, by the rules from which glibc builds its UTF-8 locales. */
const BEYOND_ASCII: Record<string, string> = {
  alpha: LETTERS,
  alnum: LETTERS,
  upper: '\\p{Uppercase}',
  lower: '\\p{Lowercase}',
  space: `[${BLANKS}\\u2028\\u2029]`,
  blank: `[${BLANKS}]`,
  punct: `(?!${LETTERS})[^${UNPRINTABLE}${BLANKS}]`,
  print: `[^${UNPRINTABLE}]`,
  graph: `[^${UNPRINTABLE}${BLANKS}]`,
  cntrl: '[\\p{Cc}\\u2028\\u2029]',
};

/** A title-case letter such as ǅ belongs to a case if it can be turned into the other one. */
const OTHER_CASE: Record<string, (character: number) => number> = { upper: lower, lower: upper };

export const ASCII_WORD: CharSet = asciiRanges('09AZ__az');
export const WORD: CharSet = unite([posixClass('alnum'), setOf([codeOf('_')])]);

export function isClassName(name: string): boolean {
  return Object.hasOwn(ASCII, name);
}

/** `[:name:]` as Perl-style patterns know it. */
export function asciiClass(name: string): CharSet {
  return asciiRanges(ASCII[name]);
}

/** `[:name:]` as grep knows it in a UTF-8 locale. */
export function posixClass(name: string): CharSet {
  const ascii = asciiClass(name);
  if (!(name in BEYOND_ASCII)) return ascii;
  const beyond = propertyOf(BEYOND_ASCII[name]);
  const turn = OTHER_CASE[name];
  const has = (character: number): boolean =>
    character < 0x80
      ? ascii.has(character)
      : beyond.has(character) || (turn !== undefined && turn(character) !== character);
  return { has, uniform: false };
}

function asciiRanges(pairs: string): CharSet {
  const ranges: CharSet[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    ranges.push(rangeOf(pairs.charCodeAt(at), pairs.charCodeAt(at + 1)));
  }
  return unite(ranges);
}
