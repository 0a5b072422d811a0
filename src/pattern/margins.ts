import { setOf } from './char-set';
import { type Node, one, repeat, sequence } from './tree';

/** Tab, form feed, a stray CR, space and no-break space. */
const MARGIN = repeat(one(setOf([0x09, 0x0c, 0x0d, 0x20, 0xa0])), 0, Infinity);

/**
 * The tree in which white space may come before each `$`. Look-around stays as it is.
 * @param alsoLeading It may follow each `^` too.
 */
export function allowingMargins(node: Node, alsoLeading: boolean): Node {
  if (alsoLeading && node.kind === 'assert' && ['lineStart', 'innerStart'].includes(node.assertion))
    return sequence([node, MARGIN]);
  if (node.kind === 'assert' && ['lineEnd', 'innerEnd'].includes(node.assertion))
    return sequence([MARGIN, node]);
  if ('items' in node)
    return { ...node, items: node.items.map((item) => allowingMargins(item, alsoLeading)) };
  return 'item' in node && node.kind !== 'look'
    ? { ...node, item: allowingMargins(node.item, alsoLeading) }
    : node;
}
