/**
 * Perl-style syntax, for `-P` and for a RegExp. Whatever depends on the order in which Perl happens to
 * try things (atomic groups, possessive repeats, verbs) or is not a pattern on one line is refused by name.
 */
import { type Fold, foldPerl } from './case';
import { ANY, setOf } from './char-set';
import { LF } from './characters';
import type { Cursor } from './cursor';
import { parsePerlBracket } from './perl-bracket';
import type { Dialect } from './perl-dialects';
import { refuse } from './perl-escapes';
import { PerlGroups } from './perl-groups';
import { assert, choice, EMPTY, type Node, one, repeat, sequence, widthOf } from './tree';

const REFUSED_GROUPS: [RegExp, string][] = [
  [/\?>/y, 'an atomic group (?>...)'],
  [/\?\|/y, 'a branch reset (?|...)'],
  [/\?\(/y, 'a conditional group (?(...)...)'],
  [/\?(?:R|[+-]?\d|&|P>)/y, 'recursion, such as (?R) or (?1),'],
  [/\?(?:C|\??\{)/y, 'a callout (?C) or embedded code'],
  [/\*[A-Za-z:]/y, 'a verb such as (*SKIP)'],
];

export class PerlParser {
  private readonly groups: PerlGroups;
  private quoting = false;

  /** @param flags The letters in force, as in `(?imsx)`. */
  constructor(
    private readonly cursor: Cursor,
    private readonly dialect: Dialect,
    private flags: string,
  ) {
    this.groups = new PerlGroups(cursor, dialect.strict);
  }

  parse(): Node {
    const node = choice(this.readBranches(0));
    if (!this.cursor.done) this.cursor.fail('unmatched ); write \\) for the character itself');
    this.groups.resolve();
    return node;
  }

  private get fold(): Fold | undefined {
    return this.flags.includes('i') ? foldPerl : undefined;
  }

  private readBranches(depth: number): Node[] {
    const { cursor } = this;
    const branches: Node[] = [];
    do {
      const items: Node[] = [];
      while (this.skipInert() && (this.quoting || !(cursor.sees('|') || cursor.sees(')')))) {
        items.push(this.readRepeat(this.readAtom(depth)));
      }
      branches.push(sequence(items));
    } while (cursor.take('|'));
    return branches;
  }

  /** Passes over comments, quote marks and, under `(?x)`, spaces. Returns whether anything is left. */
  private skipInert(): boolean {
    const { cursor } = this;
    while (this.dialect.strict) {
      if (cursor.take('\\E')) this.quoting = false;
      else if (this.quoting) break;
      else if (cursor.take('\\Q')) this.quoting = true;
      else if (!cursor.match(this.flags.includes('x') ? /\(\?#[^)]*\)|[\t-\r ]|#.*/y : /\(\?#[^)]*\)/y))
        break;
    }
    return !cursor.done;
  }

  private readAtom(depth: number): Node {
    const { cursor, flags } = this;
    if (!this.quoting && this.readBounds()) cursor.fail('a repeat has nothing to repeat');
    const character = cursor.next();
    if (this.quoting) return cursor.literal(character, this.fold);
    if (character === '(') return this.readGroup(depth + 1);
    if (character === '[') return one(parsePerlBracket(cursor, this.dialect, this.fold));
    if (character === '.') return one(flags.includes('s') ? ANY : this.dialect.dot);
    if (character === '^') return assert(flags.includes('m') ? 'innerStart' : 'lineStart');
    if (character === '$') return assert(flags.includes('m') ? 'innerEnd' : 'lineEnd');
    return character === '\\' ? this.readEscape() : cursor.literal(character, this.fold);
  }

  private readEscape(): Node {
    const { cursor, dialect, fold } = this;
    if (cursor.peek() in dialect.anchors) return assert(dialect.anchors[cursor.next()]);
    if (dialect.strict) {
      // \K moves the start of the match, which does not change whether the line matches.
      if (cursor.take('K')) return EMPTY;
      if (cursor.match(/N(?!\{U)/y)) return one(dialect.dot);
      if (cursor.take('Z')) {
        const item = sequence([repeat(one(setOf([LF])), 0, 1), assert('lineEnd')]);
        return { kind: 'look', item, behind: false, negated: false };
      }
    }
    const reference = this.groups.readReference(fold);
    if (reference) return reference;
    const escaped = dialect.readEscape(cursor);
    return typeof escaped === 'number' ? cursor.literal(String.fromCodePoint(escaped), fold) : one(escaped);
  }

  private readGroup(depth: number): Node {
    const { cursor, flags: outerFlags } = this;
    cursor.checkDepth(depth);
    for (const [opening, what] of REFUSED_GROUPS) if (cursor.match(opening)) refuse(cursor, what);
    const named = cursor.match(/\?P=(\w+)\)/y);
    if (named) return this.groups.refer(named[1], this.fold);

    const look = cursor.match(/\?(<?)([=!])/y);
    const options = look ? null : cursor.match(/\?(\^?)([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/y);
    if (options) this.changeFlags(options[1] === '^', options[2], options[3] ?? '');
    if (options?.[4] === ')') return EMPTY;
    const index = look || options ? undefined : this.groups.open(this.flags.includes('n'));
    const branches = this.readBranches(depth);
    if (!cursor.take(')')) cursor.fail('unmatched (; write \\( for the character itself');
    this.flags = outerFlags;

    const item = choice(branches);
    if (index !== undefined) return { kind: 'group', item, index, name: this.groups.nameOf(index) };
    if (!look) return { kind: 'sequence', items: [item] };
    const behind = look[1] === '<';
    if (behind && this.dialect.strict && !branches.every((branch) => this.hasFixedLength(branch))) {
      cursor.fail('a look-behind must have a fixed length');
    }
    return { kind: 'look', item, behind, negated: look[2] === '!' };
  }

  private hasFixedLength(branch: Node): boolean {
    const [min, max] = widthOf(branch, true);
    return min === max;
  }

  private changeFlags(reset: boolean, added: string, removed: string): void {
    const unknown = /[^imnsxU]|xx/.exec(added + removed);
    if (unknown) refuse(this.cursor, `the option (?${unknown[0]})`);
    const kept = reset ? this.flags.replace(/[imnsx]/g, '') : this.flags;
    this.flags = [...(kept + added)].filter((flag) => !removed.includes(flag)).join('');
  }

  private readRepeat(atom: Node): Node {
    const { cursor } = this;
    if (atom === EMPTY || atom.kind === 'assert' || !this.skipInert() || this.quoting) return atom;
    const bounds = this.readBounds();
    if (!bounds) return atom;
    const modifier = this.skipInert() && !this.quoting ? cursor.match(/[?+]/y)?.[0] : undefined;
    if (modifier === '+') refuse(cursor, 'a possessive repeat such as a*+');
    return repeat(atom, ...bounds, (modifier === '?') !== this.flags.includes('U'));
  }

  private readBounds(): [min: number, max: number] | undefined {
    const { cursor } = this;
    if (cursor.take('*')) return [0, Infinity];
    if (cursor.take('+')) return [1, Infinity];
    if (cursor.take('?')) return [0, 1];
    const [, low, comma, high] = cursor.match(/\{(\d+)(,?)(\d*)\}/y) ?? [];
    if (low === undefined) return undefined;
    const min = cursor.count(low);
    const max = comma ? (high ? cursor.count(high) : Infinity) : min;
    if (min > max) cursor.fail('an interval is written {MIN,MAX}, with MIN at most MAX');
    return [min, max];
  }
}
