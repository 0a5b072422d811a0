/**
 * Finds byte strings of which every matching line must hold at least one. A filter can then pass over
 * lines that hold none. Needles may let too many lines through, but never too few.
 */
import type { CharSet } from './char-set';
import { byteLength, bytesOf, CR, isInvalidByte } from './characters';
import type { Node } from './tree';

/** A byte `b` fits position `i` when `(b | masks[i]) === values[i]`, which covers cases and small classes. */
export interface Needle {
  readonly values: readonly number[];
  readonly masks: readonly number[];
  /** Finding it proves that the line matches. */
  readonly proves: boolean;
}

export interface NeedleRules {
  readonly maxCount: number;
  readonly maxLength: number;
  readonly eol: number;
  /** The time that searching for a needle will take. Lower is better. */
  cost(needle: Needle): number;
}

/** One character's place in a needle. */
interface Piece {
  readonly values: number[];
  readonly masks: number[];
  /** The piece fits the characters of its set and no others. */
  readonly exact: boolean;
  /** Forms of the character that do not fit, such as ſ for s or a separate accent. They become needles of their own. */
  readonly strays: number[];
}

/** The cheapest set of needles for `tree`, if it has any. */
export function findNeedles(tree: Node, rules: NeedleRules, whole = true): Needle[] | undefined {
  if (tree.kind === 'group') return findNeedles(tree.item, rules, whole);
  if (tree.kind === 'choice') {
    if (tree.items.length > rules.maxCount) return undefined;
    const parts = tree.items.map((item) => findNeedles(item, rules, whole));
    return parts.every((part) => part !== undefined) ? cheapest([parts.flat()], rules) : undefined;
  }
  const items = flatten(tree, rules.maxLength);
  const options: Needle[][] = [];
  let run: Piece[] = [];
  const endRun = (): void => {
    if (run.length > 0) options.push(needlesOf(run, whole && run.length === items.length));
    // A part without strays needs one pass less.
    for (const part of splitAtStrays(run)) options.push(needlesOf(part, false));
    run = [];
  };
  for (const item of items) {
    if (item.kind === 'assert' || item.kind === 'look') continue;
    const piece = pieceOf(item, rules.eol);
    const length = run.reduce((sum, { values }) => sum + values.length, piece?.values.length ?? 0);
    if (!piece || length > rules.maxLength) endRun();
    if (piece) run.push(piece);
    const required = item.kind === 'repeat' && item.min > 0 ? item.item : item;
    const inner =
      required !== item || item.kind === 'choice' ? findNeedles(required, rules, false) : undefined;
    if (inner) options.push(inner);
  }
  endRun();
  return cheapest(options, rules);
}

/** The items that follow one another, with the certain turns of a repeated character written out. */
function flatten(node: Node, maxTurns: number): Node[] {
  if (node.kind === 'group') return flatten(node.item, maxTurns);
  if (node.kind === 'sequence') return node.items.flatMap((item) => flatten(item, maxTurns));
  if (node.kind !== 'repeat' || node.item.kind !== 'set') return [node];
  const turns = Array<Node>(Math.min(node.min, maxTurns)).fill(node.item);
  // Of x{2,5}, two x's come first and two come last.
  return turns.length === node.max ? turns : [...turns, { ...node, min: 0 }, ...turns];
}

function pieceOf(node: Node, eol: number): Piece | undefined {
  if (node.kind === 'set') return pieceOfSet(node.set, eol);
  if (node.kind !== 'choice' || !node.spellings) return undefined;
  const [composed, ...others] = node.items.toSorted(
    (a, b) => Number(b.kind === 'set') - Number(a.kind === 'set'),
  );
  const piece = pieceOf(composed, eol);
  const lasts = others.map((other) => (other.kind === 'sequence' ? other.items.at(-1) : other));
  const strays = lasts.flatMap((last) => (last?.kind === 'set' ? (last.set.members ?? []) : []));
  return piece && { ...piece, strays: [...piece.strays, ...strays] };
}

function pieceOfSet({ members }: CharSet, eol: number): Piece | undefined {
  if (!members?.length) return undefined;
  const length = members.reduce((least, member) => Math.min(least, byteLength(member)), 4);
  const fitting = new Set(members.filter((member) => byteLength(member) === length));
  const { values, masks } = blend([...fitting]);
  const freeBits = masks.reduce((sum, mask) => sum + mask.toString(2).replaceAll('0', '').length, 0);
  const dependsOnPlace = members.some((member) => member === eol || member === CR || isInvalidByte(member));
  const exact = 2 ** freeBits === fitting.size && !dependsOnPlace;
  return { values, masks, exact, strays: members.filter((member) => !fitting.has(member)) };
}

function splitAtStrays(run: readonly Piece[]): Piece[][] {
  const parts: Piece[][] = [[]];
  for (const piece of run) {
    if (piece.strays.length > 0) parts.push([]);
    else parts.at(-1)?.push(piece);
  }
  return parts.length > 1 ? parts.filter((part) => part.length > 0) : [];
}

function needlesOf(run: readonly Piece[], whole: boolean): Needle[] {
  const main: Needle = {
    values: run.flatMap((piece) => piece.values),
    masks: run.flatMap((piece) => piece.masks),
    proves: whole && run.every((piece) => piece.exact),
  };
  const strays = run.flatMap((piece) => piece.strays);
  const byLength = [1, 2, 3, 4].map((length) => strays.filter((stray) => byteLength(stray) === length));
  return [
    main,
    ...byLength.filter((some) => some.length > 0).map((some) => ({ ...blend(some), proves: false })),
  ];
}

/** The tightest values and masks that fit all of `characters`, which have the same length in bytes. */
function blend(characters: readonly number[]): { values: number[]; masks: number[] } {
  const [first, ...rest] = characters.map(bytesOf);
  const masks = first.map((byte, at) => rest.reduce((mask, other) => mask | (byte ^ other[at]), 0));
  return { values: first.map((byte, at) => byte | masks[at]), masks };
}

function cheapest(options: readonly Needle[][], rules: NeedleRules): Needle[] | undefined {
  let best: Needle[] | undefined;
  let bestCost = Infinity;
  for (const option of options.filter(({ length }) => length <= rules.maxCount)) {
    const cost = option.reduce((sum, needle) => sum + rules.cost(needle), 0);
    if (cost < bestCost) [best, bestCost] = [option, cost];
  }
  return best;
}
