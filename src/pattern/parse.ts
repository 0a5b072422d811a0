import { AllorError } from '../errors';
import { foldPosix } from './case';
import { Cursor } from './cursor';
import { MAX_STEPS } from './limits';
import { Literals } from './literals';
import { PERL, regExpDialect } from './perl-dialects';
import { refuse } from './perl-escapes';
import { PerlParser } from './perl-parser';
import { PosixParser } from './posix-parser';
import { assert, childrenOf, choice, contains, type Node, sequence } from './tree';

export type Syntax = 'basic' | 'extended' | 'fixed' | 'perl';

export interface PatternStyle {
  readonly syntax: Syntax;
  readonly ignoreCase: boolean;
  /** What a match must be: any part of a line, a whole word (`-w`) or the whole line (`-x`). */
  readonly extent: 'part' | 'word' | 'line';
  /** Whether composed and decomposed spellings match each other. */
  readonly accents: boolean;
}

/** The patterns of one option. A line matches when any of them does. */
export interface Pattern {
  readonly tree: Node;
  /** Of two matches that start together Perl takes the first that it finds, and POSIX the longer. */
  readonly prefersLongest: boolean;
  /** It has back-references or look-around. */
  readonly backtracks: boolean;
  readonly isAscii: boolean;
}

/** @param subject What to call the patterns together, in an error. */
export function parsePatterns(
  sources: readonly (string | RegExp)[],
  style: PatternStyle,
  subject: string,
): Pattern {
  const literals = new Literals(style.accents);
  const lines = sources.flatMap<string | RegExp>((source) =>
    typeof source === 'string' ? source.split('\n') : source,
  );
  const texts = lines.map((line) => (typeof line === 'string' ? line : line.source));
  const trees: Node[] = [];
  let steps = 0;
  for (const [index, line] of lines.entries()) {
    const cursor = new Cursor(texts[index], literals);
    const tree = typeof line === 'string' ? parseText(cursor, style) : parseRegExp(cursor, line.flags, style);
    steps += stepsOf(tree) + 1;
    if (steps > MAX_STEPS) {
      throw new AllorError(
        'LIMIT',
        subject,
        `with repeats written out it is over the size limit of ${MAX_STEPS}`,
      );
    }
    trees.push(tree);
  }
  const perlLike = style.syntax === 'perl' || lines.some((line) => typeof line !== 'string');
  const tree = confine(choice(trees), style);
  return {
    tree,
    prefersLongest: !perlLike,
    backtracks: contains(tree, (node) => node.kind === 'backref' || node.kind === 'look'),
    isAscii: texts.every((text) => Buffer.byteLength(text) === text.length),
  };
}

function parseText(cursor: Cursor, { syntax, ignoreCase }: PatternStyle): Node {
  if (syntax === 'perl') return new PerlParser(cursor, PERL, ignoreCase ? 'i' : '').parse();
  const fold = ignoreCase ? foldPosix : undefined;
  if (syntax !== 'fixed') return new PosixParser(cursor, syntax === 'extended', fold).parse();
  const items: Node[] = [];
  while (!cursor.done) items.push(cursor.literal(cursor.next(), fold));
  return sequence(items);
}

function parseRegExp(cursor: Cursor, flags: string, style: PatternStyle): Node {
  if (flags.includes('v')) refuse(cursor, 'the v flag of a RegExp');
  const dialect = regExpDialect(flags.includes('u'));
  const tree = new PerlParser(cursor, dialect, flags + (style.ignoreCase ? 'i' : '')).parse();
  return flags.includes('y') ? sequence([assert('lineStart'), tree]) : tree;
}

function confine(tree: Node, { extent, syntax }: PatternStyle): Node {
  if (extent === 'part') return tree;
  if (extent === 'line') return sequence([assert('lineStart'), tree, assert('lineEnd')]);
  if (syntax === 'perl') return sequence([assert('noAsciiWordBefore'), tree, assert('noAsciiWordAfter')]);
  return sequence([assert('noWordBefore'), tree, assert('noWordAfter')]);
}

function stepsOf(node: Node): number {
  const children = childrenOf(node);
  const inner = children.reduce((sum, child) => sum + stepsOf(child), 0);
  if (node.kind === 'repeat') {
    const optional = node.max === Infinity ? 1 : node.max - node.min;
    return Math.max(inner, 1) * (node.min + optional) + optional;
  }
  if (node.kind === 'choice') return inner + children.length - 1;
  return node.kind === 'sequence' || node.kind === 'group' ? inner : inner + 1;
}
