/**
 * grep's basic and extended syntax. They differ in which operators take a backslash, and in what an
 * operator means where it has nothing to act on: in a basic pattern it is then an ordinary character.
 *
 * In an extended pattern that depends on which of grep's two matchers runs it. Its own repeats whatever
 * stands before, be it `^` or nothing. The C library's, which gets the patterns with word anchors,
 * back-references and most brackets, skips the operator, or just the `{` of an interval.
 */
import type { Assertion } from './assertions';
import type { Fold } from './case';
import { ANY, type CharSet, negate } from './char-set';
import { posixClass, WORD } from './classes';
import type { Cursor } from './cursor';
import { parsePosixBracket } from './posix-bracket';
import { assert, choice, EMPTY, type Node, one, repeat, sequence } from './tree';

type Bounds = [min: number, max: number];

const ANCHORS: Record<string, Assertion> = {
  '<': 'wordStart',
  '>': 'wordEnd',
  b: 'wordEdge',
  B: 'notWordEdge',
  '`': 'lineStart',
  "'": 'lineEnd',
};

const SHORTHANDS: Record<string, () => CharSet> = {
  w: () => WORD,
  W: () => negate(WORD),
  s: () => posixClass('space'),
  S: () => negate(posixClass('space')),
};

export class PosixParser {
  private groupCount = 0;
  /** The groups that a back-reference here may name: those closed before it, in its own branch. */
  private closed = new Set<number>();
  /** The deepest nesting within the item being read. */
  private deepest = 0;
  /** In an extended pattern, nothing stands here that could be repeated. A faulty interval is then plain text. */
  private isBare = false;
  /** grep does not count a `)` after such a repeat as closing its group, and wants another for it. */
  private uncounted = 0;
  private needsLibc = false;
  private hasBareRepeat = false;
  private readonly prefix: string;

  constructor(
    private readonly cursor: Cursor,
    private readonly extended: boolean,
    private readonly fold: Fold | undefined,
    private readonly asLibc: boolean,
  ) {
    this.prefix = extended ? '' : '\\';
  }

  parse(): Node {
    const node = this.readChoice(0);
    if (this.uncounted > 0) this.cursor.fail('a repeat has nothing to repeat');
    if (this.asLibc || !this.needsLibc || !this.hasBareRepeat) return node;
    this.cursor.at = 0;
    return new PosixParser(this.cursor, this.extended, this.fold, true).parse();
  }

  private readChoice(depth: number): Node {
    const before = this.closed;
    const after = new Set(before);
    const branches: Node[] = [];
    do {
      this.closed = new Set(before);
      branches.push(this.readBranch(depth));
      for (const index of this.closed) after.add(index);
    } while (this.cursor.take(`${this.prefix}|`));
    this.closed = after;
    return choice(branches);
  }

  private readBranch(depth: number): Node {
    const items: Node[] = [];
    let deepest = this.deepest;
    this.isBare = this.extended;
    while (!this.endsBranch(depth)) {
      this.deepest = depth;
      const staysBare: boolean = this.isBare && this.cursor.sees('{');
      const atom =
        this.extended && items.length === 0 && this.seesRepeat() ? EMPTY : this.readAtom(depth, items);
      this.isBare = this.extended && (staysBare || atom === EMPTY || atom.kind === 'assert');
      items.push(this.readRepeats(atom, depth));
      deepest = Math.max(deepest, this.deepest);
    }
    this.deepest = deepest;
    return sequence(items);
  }

  private endsBranch(depth: number): boolean {
    const { cursor, prefix } = this;
    return cursor.done || cursor.sees(`${prefix}|`) || (depth > 0 && cursor.sees(`${prefix})`));
  }

  private readAtom(depth: number, before: readonly Node[]): Node {
    const { cursor, extended } = this;
    if (cursor.take(`${this.prefix}(`)) return this.readGroup(depth + 1);
    const character = cursor.next();
    if (character === ')' && this.uncounted > 0) this.uncounted--;
    if (character === '.') return one(ANY);
    if (character === '[') return this.readBracket();
    if (character === '\\') return this.readEscape(before.at(-1));
    if (character === '^' && (extended || before.length === 0)) return assert('lineStart');
    if (character === '$' && (extended || this.endsBranch(1))) return assert('lineEnd');
    return cursor.literal(character, this.fold);
  }

  private readBracket(): Node {
    const { cursor } = this;
    const start = cursor.at;
    const set = parsePosixBracket(cursor, this.fold);
    const inside = cursor.source.slice(start, cursor.at - 1).replace(/\[:digit:\]|\d-\d/g, '0');
    this.needsLibc ||= /^\^|\[[:.=]|.-./s.test(inside);
    return one(set);
  }

  private readGroup(depth: number): Node {
    const { cursor, prefix } = this;
    cursor.checkDepth(depth);
    const index = ++this.groupCount;
    const item = this.readChoice(depth);
    if (!cursor.take(`${prefix})`)) {
      cursor.fail(`unmatched ${prefix}(; write ${this.extended ? '\\(' : '('} for the character itself`);
    }
    if (index <= 9) this.closed.add(index);
    return { kind: 'group', item, index };
  }

  private readEscape(previous: Node | undefined): Node {
    const { cursor, fold } = this;
    if (cursor.done) cursor.fail('it ends in a backslash; write \\\\ for the character itself');
    const character = cursor.next();
    if (character === ')' && !this.extended) cursor.fail('unmatched \\); write ) for the character itself');
    this.needsLibc ||= /[<>bBwWsS1-9]/.test(character);
    // A separate accent is no word character, but the letter that it completes is.
    if ('>b'.includes(character) && isAccentedLetter(previous)) return assert('noWordAfter');
    if (character in ANCHORS) return assert(ANCHORS[character]);
    if (character in SHORTHANDS) return one(SHORTHANDS[character]());
    if (character < '1' || character > '9') return cursor.literal(character, fold);
    const index = Number(character);
    if (!this.closed.has(index)) cursor.fail(`\\${index} refers to no group that is closed before it`);
    return { kind: 'backref', index, fold, unsetIsEmpty: false };
  }

  private readRepeats(atom: Node, depth: number): Node {
    const { cursor } = this;
    if (atom.kind === 'assert' && !this.extended) return atom;
    let node = atom;
    for (;;) {
      if (depth > 0 && this.isBare && cursor.match(/(?<=[*+?{])(?=\))/y)) this.uncounted++;
      const start = cursor.at;
      const bounds = this.readBounds();
      if (!bounds) return node;
      this.hasBareRepeat ||= this.isBare;
      if (this.isBare && this.asLibc) {
        cursor.at = start + 1;
        continue;
      }
      cursor.checkDepth(++this.deepest);
      node = repeat(node, ...bounds);
      this.isBare &&= cursor.source[cursor.at - 1] !== '}';
    }
  }

  private seesRepeat(): boolean {
    const { at } = this.cursor;
    const found = this.readBounds() !== undefined;
    this.cursor.at = at;
    return found;
  }

  private readBounds(): Bounds | undefined {
    const { cursor, prefix } = this;
    if (cursor.take('*')) return [0, Infinity];
    if (cursor.take(`${prefix}+`)) return [1, Infinity];
    if (cursor.take(`${prefix}?`)) return [0, 1];
    if (!cursor.sees(`${prefix}{`)) return undefined;

    const start = cursor.at;
    const [, low, comma, high, close] =
      cursor.match(this.extended ? /\{(\d*)(,?)(\d*)([,}]?)/y : /\\\{(\d*)(,?)(\d*)(\\\}|)/y) ?? [];
    if (close.endsWith('}') && (low || comma)) {
      const min = cursor.count(low);
      const max = comma ? (high ? cursor.count(high) : Infinity) : min;
      if (min <= max) return [min, max];
    }
    if (!this.extended || (close && !this.isBare)) {
      cursor.fail(`an interval is written ${prefix}{MIN,MAX${prefix}}, with MIN at most MAX`);
    }
    cursor.at = start;
    return undefined;
  }
}

function isAccentedLetter(node: Node | undefined): boolean {
  const isLetter = (item: Node): boolean => item.kind === 'set' && (item.set.members ?? []).every(WORD.has);
  return node?.kind === 'choice' && node.spellings === true && node.items.some(isLetter);
}
