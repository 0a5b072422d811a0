import type { Assertion } from './assertions';
import type { Fold } from './case';
import type { CharSet } from './char-set';

/** What every syntax is parsed to. Nodes never change, so that they can be shared. */
export type Node =
  | { readonly kind: 'set'; readonly set: CharSet }
  | { readonly kind: 'sequence'; readonly items: readonly Node[] }
  | { readonly kind: 'assert'; readonly assertion: Assertion }
  | { readonly kind: 'group'; readonly item: Node; readonly index: number; readonly name?: string }
  | { readonly kind: 'nonEmpty'; readonly item: Node }
  | Choice
  | Repeat
  | Backref
  | Look;

export interface Choice {
  readonly kind: 'choice';
  readonly items: readonly Node[];
  /** The items spell one accented letter, the first as the pattern has it. */
  readonly spellings?: true;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly item: Node;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export interface Backref {
  readonly kind: 'backref';
  readonly index: number;
  readonly fold: Fold | undefined;
  /** A group that took no part matches nothing in grep, and the empty string in a RegExp. */
  readonly unsetIsEmpty: boolean;
}

export interface Look {
  readonly kind: 'look';
  readonly item: Node;
  readonly behind: boolean;
  readonly negated: boolean;
}

export const EMPTY: Node = { kind: 'sequence', items: [] };

export function one(set: CharSet): Node {
  return { kind: 'set', set };
}

export function sequence(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'sequence', items };
}

export function choice(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'choice', items };
}

export function assert(assertion: Assertion): Node {
  return { kind: 'assert', assertion };
}

export function repeat(item: Node, min: number, max: number, lazy = false): Node {
  return { kind: 'repeat', item, min, max, lazy };
}

export function childrenOf(node: Node): readonly Node[] {
  if ('items' in node) return node.items;
  return 'item' in node ? [node.item] : [];
}

export function contains(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/**
 * The fewest and the most characters that the node can match.
 * @param asWritten Leave out the other spellings of accented letters.
 */
export function widthOf(node: Node, asWritten = false): [min: number, max: number] {
  const widths = childrenOf(node).map((child) => widthOf(child, asWritten));
  switch (node.kind) {
    case 'set':
      return [1, 1];
    case 'assert':
    case 'look':
      return [0, 0];
    case 'backref':
      return [0, Infinity];
    case 'group':
    case 'nonEmpty':
      return widths[0];
    case 'repeat': {
      const [min, max] = widths[0];
      return [min * node.min, max === 0 || node.max === 0 ? 0 : max * node.max];
    }
    case 'sequence':
      return widths.reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    case 'choice':
      if (asWritten && node.spellings) return widths[0];
      return widths.reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])], [Infinity, 0]);
  }
}
