import type { Fold } from './case';
import { type CharSet, negate, rangeOf, setOf, unite, withCases } from './char-set';
import { codeOf } from './characters';
import type { Cursor } from './cursor';
import { perlClass } from './perl-classes';
import type { Dialect } from './perl-dialects';
import { refuse } from './perl-escapes';

/** Reads a Perl-style bracket expression. The cursor stands after its `[`. */
export function parsePerlBracket(cursor: Cursor, dialect: Dialect, fold: Fold | undefined): CharSet {
  const { strict } = dialect;
  if (strict && cursor.match(/([:.=])(?:(?!\[\1)[^\]])*\1\]/y)) {
    cursor.fail('a class such as [:alpha:] is written inside brackets: [[:alpha:]]');
  }
  const negated = cursor.take('^');
  const sets: CharSet[] = [];
  const add = (set: CharSet): number => sets.push(fold ? withCases(set, fold) : set);
  let quoting = false;

  const skipQuoteMarks = (): void => {
    while (strict && (cursor.sees('\\E') || (!quoting && cursor.sees('\\Q')))) {
      quoting = cursor.sees('\\Q');
      cursor.at += 2;
    }
  };
  const readElement = (): number | CharSet => {
    skipQuoteMarks();
    if (cursor.done) cursor.fail('unmatched [; write \\[ for the character itself');
    if (quoting) return codeOf(cursor.next());
    const named = strict ? cursor.match(/\[([:.=])([^\]]*)\1\]/y) : null;
    if (named && named[1] !== ':') refuse(cursor, `the collating element ${named[0]}`);
    if (named && /^[<>]$/.test(named[2])) refuse(cursor, `the word anchor [${named[0]}]`);
    if (named) return perlClass(cursor, named[2], fold !== undefined);
    return cursor.take('\\') ? dialect.readEscape(cursor) : codeOf(cursor.next());
  };

  // In Perl a ] that comes first is a member; in a RegExp it closes an empty set.
  while ((strict && sets.length === 0) || quoting || !cursor.take(']')) {
    const low = readElement();
    skipQuoteMarks();
    const high = !quoting && !cursor.sees('-]') && cursor.take('-') ? readElement() : undefined;
    skipQuoteMarks();
    if (typeof low === 'number' && typeof high === 'number') {
      if (low > high) cursor.fail('a range in brackets runs backwards');
      add(rangeOf(low, high));
      // Without the u flag, a RegExp sees a character past U+FFFF as two surrogates.
      if (!strict && low <= 0xd800 && high >= 0xdbff && high <= 0xffff) add(rangeOf(0x10000, 0x10ffff));
      continue;
    }
    if (strict && high !== undefined) cursor.fail('a range cannot start or end with a class');
    for (const element of high === undefined ? [low] : [low, codeOf('-'), high]) {
      if (typeof element === 'number') add(setOf([element]));
      else sets.push(element);
    }
  }
  return negated ? negate(unite(sets)) : unite(sets);
}
