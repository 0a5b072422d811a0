import type { Assertion } from './assertions';
import type { Fold } from './case';
import { type CharSet, negate, propertyOf, setOf, withCases } from './char-set';
import { CR, codeOf, LF } from './characters';
import { type EscapeReader, readPerlEscape } from './perl-escapes';

/** The few places where `-P` and a JavaScript RegExp read the same text differently. */
export interface Dialect {
  /** PCRE2's rules: `\Q…\E`, POSIX classes, look-behind of fixed length, no reference to an unset group. */
  readonly strict: boolean;
  readonly dot: CharSet;
  readonly anchors: Record<string, Assertion>;
  readonly readEscape: EscapeReader;
}

const WORD_ANCHORS: Record<string, Assertion> = { b: 'asciiEdge', B: 'notAsciiEdge' };

export const PERL: Dialect = {
  strict: true,
  dot: negate(setOf([LF])),
  anchors: { ...WORD_ANCHORS, A: 'lineStart', z: 'lineEnd' },
  readEscape: readPerlEscape,
};

/** @param unicode Whether the RegExp has the `u` flag, without which `\p` and `\u{…}` are plain letters. */
export function regExpDialect(unicode: boolean, fold: Fold | undefined): Dialect {
  const readEscape: EscapeReader = (cursor) => {
    const pair = cursor.match(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
    if (pair) return codeOf(String.fromCharCode(...pair.slice(1).map((hex) => Number.parseInt(hex, 16))));
    const hex =
      cursor.match(/u([\da-fA-F]{4})|x([\da-fA-F]{2})/y) ?? (unicode && cursor.match(/u\{(\w+)\}/y));
    if (hex) return Number.parseInt(hex[1] ?? hex[2], 16);
    if (cursor.take('v')) return 0x0b;
    if (cursor.take('s')) return propertyOf('\\s');
    if (cursor.take('S')) return negate(propertyOf('\\s'));
    const property = unicode && cursor.match(/p\{[^}]+\}/iy)?.[0];
    if (property) return fold ? withCases(propertyOf(`\\${property}`), fold) : propertyOf(`\\${property}`);
    return /[\dbcdDfnrtwW]/.test(cursor.peek()) ? readPerlEscape(cursor) : codeOf(cursor.next());
  };
  return { strict: false, dot: negate(setOf([LF, CR, 0x2028, 0x2029])), anchors: WORD_ANCHORS, readEscape };
}
