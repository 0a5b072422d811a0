import { ANY, type CharSet, negate, propertyOf, rangeOf, setOf, unite } from './char-set';
import { ASCII_WORD, asciiClass, isClassName } from './classes';
import type { Cursor } from './cursor';

/** As in grep -P, `\d`, `\w` and `\s` know only ASCII. A capital negates. */
export const PERL_SHORTHANDS: Record<string, () => CharSet> = {
  d: () => asciiClass('digit'),
  w: () => ASCII_WORD,
  s: () => asciiClass('space'),
  h: () =>
    unite([setOf([0x09, 0x20, 0xa0, 0x1680, 0x180e, 0x202f, 0x205f, 0x3000]), rangeOf(0x2000, 0x200a)]),
  v: () => unite([rangeOf(0x0a, 0x0d), setOf([0x85, 0x2028, 0x2029])]),
};

/** Properties that PCRE2 adds to Unicode's. */
const SPECIAL_PROPERTIES: Record<string, string> = {
  'l&': '\\p{LC}',
  lc: '\\p{LC}',
  xan: '[\\p{L}\\p{N}]',
  xwd: '[\\p{L}\\p{N}_]',
  xsp: '[\\p{Z}\\t-\\r\\x85\\u180e]',
  xps: '[\\p{Z}\\t-\\r\\x85\\u180e]',
};

/** `[:name:]` or `[:^name:]` inside brackets. */
export function perlClass(cursor: Cursor, written: string, ignoreCase: boolean): CharSet {
  if (written.startsWith('^')) return negate(perlClass(cursor, written.slice(1), ignoreCase));
  if (written === 'word') return ASCII_WORD;
  if (written === 'ascii') return rangeOf(0, 0x7f);
  if (!isClassName(written)) cursor.fail(`there is no class [:${written}:]`);
  return asciiClass(ignoreCase && (written === 'upper' || written === 'lower') ? 'alpha' : written);
}

/** What follows `\p`: a letter, or a name in braces. */
export function readProperty(cursor: Cursor): CharSet {
  const found = cursor.match(/\{(\^?)([\w&=: -]+)\}|([A-Za-z])/y);
  if (!found) cursor.fail('\\p is written \\p{NAME}');
  const name = found[2] ?? found[3];
  const set = propertyNamed(name) ?? cursor.fail(`the property \\p{${name}} is unknown or not supported`);
  return found[1] ? negate(set) : set;
}

function propertyNamed(written: string): CharSet | undefined {
  const loose = written.toLowerCase();
  if (loose === 'any') return ANY;
  if (Object.hasOwn(SPECIAL_PROPERTIES, loose)) return propertyOf(SPECIAL_PROPERTIES[loose]);
  const titled = loose.replace(/[ -]/g, '_').replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  // PCRE2 knows the general categories only by their one or two letters.
  if (loose.length > 2 && [written, titled].some((name) => isValid(`\\p{gc=${name}}`))) return undefined;
  const source = [written, titled]
    .map((name) => name.replace(/^(sc|scx)[:=]/i, (key) => key.toLowerCase()).replace(':', '='))
    .flatMap((name) => [`\\p{${name}}`, `[\\p{sc=${name}}\\p{scx=${name}}]`])
    .find(isValid);
  return source === undefined ? undefined : propertyOf(source);
}

function isValid(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode;
  } catch {
    return false;
  }
}
