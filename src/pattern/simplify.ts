import { ANY, negate } from './char-set';
import { assert, choice, EMPTY, type Node, one, repeat, sequence } from './tree';

/** Past this many levels a word list is left as it is, so that the tree stays shallow. */
const MAX_SHARING_DEPTH = 100;
const LONG_REPEAT = 32;

/**
 * The tree for the automaton, which only has to say whether a line matches. Back-references and
 * look-around are loosened, so that for them it accepts a superset, for the backtracker to narrow.
 */
export function simplify(tree: Node): Node {
  return sequence(pinLongRepeat(itemsOf(loosen(tree))));
}

/** The same matches, for a tree without back-references or look-around, but not in the same order. */
export function loosen(node: Node): Node {
  switch (node.kind) {
    case 'backref':
      return repeat(one({ ...ANY, has: () => true }), 0, Infinity);
    case 'look':
      return EMPTY;
    case 'group':
      return loosen(node.item);
    case 'repeat':
      return repeat(loosen(node.item), node.min, node.max);
    case 'sequence':
      return sequence(node.items.flatMap((item) => itemsOf(loosen(item))));
    case 'choice':
      if (node.spellings) return node;
      return sharePrefixes(
        node.items.map((item) => itemsOf(loosen(item))),
        0,
        0,
      );
    default:
      return node;
  }
}

/** Turns `abc|abd` into `ab(c|d)`, so that a state follows one branch of a word list, not thousands. */
function sharePrefixes(branches: readonly (readonly Node[])[], from: number, depth: number): Node {
  const [first] = branches;
  let to = from;
  while (to < first?.length && branches.every((branch) => branch[to] === first[to])) to++;
  const shared = first?.slice(from, to) ?? [];
  if (branches.length === 1) return sequence(shared);

  const families = new Map<Node | undefined, (readonly Node[])[]>();
  for (const branch of branches) {
    const family = families.get(branch[to]);
    if (family) family.push(branch);
    else families.set(branch[to], [branch]);
  }
  const rests = [...families].flatMap(([next, family]) => {
    if (next === undefined) return EMPTY;
    if (depth < MAX_SHARING_DEPTH) return sharePrefixes(family, to, depth + 1);
    return family.map((branch) => sequence(branch.slice(to)));
  });
  return sequence([...shared, choice(rests)]);
}

/** `x{900}` would be tried from each of 900 x's at once. Trying from the first x of a run is enough. */
function pinLongRepeat(items: readonly Node[]): readonly Node[] {
  const [first, ...rest] = items;
  if (first?.kind !== 'repeat') return items;
  // Turns past the fewest allowed are as good as text before the match.
  if (first.min < LONG_REPEAT || first.item.kind !== 'set') {
    return [repeat(first.item, first.min, first.min), ...rest];
  }
  const runStart = choice([assert('lineStart'), one(negate(first.item.set))]);
  return [runStart, repeat(first.item, first.min, Infinity), ...rest];
}

function itemsOf(node: Node): readonly Node[] {
  return node.kind === 'sequence' ? node.items : [node];
}
