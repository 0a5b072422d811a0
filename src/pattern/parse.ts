import { AllorError } from '../errors';
import { foldPerl, foldPosix } from './case';
import { Cursor } from './cursor';
import { MAX_PATTERN_BYTES, MAX_STEPS } from './limits';
import { Literals } from './literals';
import { allowingMargins } from './margins';
import { PERL, regExpDialect } from './perl-dialects';
import { refuse } from './perl-escapes';
import { PerlParser } from './perl-parser';
import { PosixParser } from './posix-parser';
import { assert, childrenOf, choice, contains, type Node, sequence, widthOf } from './tree';

const NON_ASCII = /\P{ASCII}/u;
const NON_ASCII_ESCAPE = /\\(x\{?0*[89a-f][\da-f]|x\{0*[1-9a-f][\da-f]{2}|u(?!00[0-7]))/i;

export type Syntax = 'basic' | 'extended' | 'fixed' | 'perl';

export interface PatternStyle {
  readonly syntax: Syntax;
  readonly ignoreCase: boolean;
  /** What a match must be: any part of a line, a whole word (`-w`) or the whole line (`-x`). */
  readonly extent: 'part' | 'word' | 'line';
  /** Whether composed and decomposed spellings match each other. */
  readonly accents: boolean;
  /** `$` and `-x` overlook white space at the end of a line, and `-x` at its start too. */
  readonly ignoresMargins?: boolean;
}

/** What a pattern was made from, in a form that can be sent to another thread. */
export interface Recipe {
  readonly sources: readonly (string | RegExp)[];
  readonly style: PatternStyle;
}

/** The patterns of one option. A line matches when any of them does. */
export interface Pattern {
  readonly recipe: Recipe;
  readonly tree: Node;
  /** As the limit on size counts it. */
  readonly steps: number;
  /** Of two matches that start together Perl takes the first that it finds, and POSIX the longer. */
  readonly prefersLongest: boolean;
  /** It has back-references or look-around, so the automaton lets too many lines through. */
  readonly backtracks: boolean;
  /** What the backtracker has to find in a line that the automaton accepts, if anything. */
  readonly confirmation: Node | undefined;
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
  if (texts.reduce((sum, text) => sum + text.length, 0) > MAX_PATTERN_BYTES) {
    throw new AllorError(
      'LIMIT',
      subject,
      `their text is over the size limit of ${MAX_PATTERN_BYTES >> 20} MiB`,
    );
  }
  const trees: Node[] = [];
  let steps = 0;
  for (const [index, line] of lines.entries()) {
    const cursor = new Cursor(texts[index], literals);
    const tree = typeof line === 'string' ? parseText(cursor, style) : parseRegExp(cursor, line.flags, style);
    steps += stepsOf(tree) + Math.min(index, 1);
    if (steps > MAX_STEPS) {
      throw new AllorError(
        'LIMIT',
        subject,
        `with repeats written out they are over the size limit of ${MAX_STEPS}`,
      );
    }
    trees.push(tree);
  }
  const perlLike = style.syntax === 'perl' || lines.some((line) => typeof line !== 'string');
  const confined = confine(choice(trees), style);
  const tree = style.ignoresMargins ? allowingMargins(confined, style.extent === 'line') : confined;
  const backtracks = has(tree, 'backref', 'look');
  const asWord = style.extent === 'word' && !perlLike ? emptyOnlyIfLongest(choice(trees)) : undefined;
  return {
    recipe: { sources, style },
    tree,
    steps,
    prefersLongest: !perlLike,
    backtracks,
    confirmation: asWord ? confine(asWord, style) : backtracks ? tree : undefined,
    isAscii: !texts.some((text) => NON_ASCII.test(text) || (perlLike && NON_ASCII_ESCAPE.test(text))),
  };
}

function parseText(cursor: Cursor, { syntax, ignoreCase, extent }: PatternStyle): Node {
  if (syntax === 'perl') return new PerlParser(cursor, PERL, ignoreCase ? 'i' : '').parse();
  const fold = ignoreCase ? foldPosix : undefined;
  if (syntax !== 'fixed')
    return new PosixParser(cursor, syntax === 'extended', fold, extent === 'word').parse();
  const items: Node[] = [];
  while (!cursor.done) items.push(cursor.literal(cursor.next(), fold));
  return sequence(items);
}

function parseRegExp(cursor: Cursor, flags: string, style: PatternStyle): Node {
  if (flags.includes('v')) refuse(cursor, 'the v flag of a RegExp');
  const ignoresCase = style.ignoreCase || flags.includes('i');
  const dialect = regExpDialect(flags.includes('u'), ignoresCase ? foldPerl : undefined);
  const tree = new PerlParser(cursor, dialect, flags + (ignoresCase ? 'i' : '')).parse();
  if (has(tree, 'backref') && contains(tree, capturesAsOnlyRegExpDoes)) {
    refuse(
      cursor,
      'a back-reference together with a group in a look-behind, or an optional group in a loop,',
    );
  }
  return flags.includes('y') ? sequence([assert('lineStart'), tree]) : tree;
}

/** A RegExp matches a look-behind from right to left, and forgets a loop's groups at each turn. */
function capturesAsOnlyRegExpDoes(node: Node): boolean {
  if (node.kind === 'look') return node.behind && has(node, 'group', 'backref');
  const isOptionalGroup = (inner: Node): boolean =>
    (inner.kind === 'choice' || (inner.kind === 'repeat' && inner.min === 0)) && has(inner, 'group');
  return node.kind === 'repeat' && node.max > 1 && contains(node.item, isOptionalGroup);
}

function has(tree: Node, ...kinds: Node['kind'][]): boolean {
  return contains(tree, (node) => kinds.includes(node.kind));
}

function confine(tree: Node, { extent, syntax }: PatternStyle): Node {
  if (extent === 'part') return tree;
  if (extent === 'line') return sequence([assert('lineStart'), tree, assert('lineEnd')]);
  if (syntax === 'perl') return sequence([assert('noAsciiWordBefore'), tree, assert('noAsciiWordAfter')]);
  return sequence([assert('noWordBefore'), tree, assert('noWordAfter')]);
}

/** Under `-w`, grep falls back from the longest match to shorter ones, but never to an empty one. */
function emptyOnlyIfLongest(tree: Node): Node | undefined {
  const [min, max] = widthOf(tree);
  if (min > 0 || max === 0) return undefined;
  const some: Node = { kind: 'nonEmpty', item: tree };
  return choice([some, sequence([{ kind: 'look', item: some, behind: false, negated: true }, tree])]);
}

function stepsOf(node: Node): number {
  const children = childrenOf(node);
  const inner = children.reduce((sum, child) => sum + stepsOf(child), 0);
  if (node.kind === 'repeat') {
    const copies = node.max === Infinity ? Math.max(node.min, 1) : node.max;
    return Math.max(inner, 1) * copies + (node.max === Infinity ? 1 : node.max - node.min);
  }
  if (node.kind === 'choice') return inner + children.length - 1;
  return node.kind === 'sequence' || node.kind === 'group' ? inner : inner + 1;
}
