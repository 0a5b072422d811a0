/** Finds what the named groups of a Perl-style pattern match in a line. */
import { Backtracker, type Line } from './backtracker';
import { MAX_BACKTRACKING } from './limits';
import type { Pattern } from './parse';
import { childrenOf, type Node } from './tree';

/** The number of each named group, by its name. */
export function namedGroupsOf(node: Node, groups = new Map<string, number>()): Map<string, number> {
  if (node.kind === 'group' && node.name !== undefined) groups.set(node.name, node.index);
  for (const child of childrenOf(node)) namedGroupsOf(child, groups);
  return groups;
}

export class Capturer {
  readonly names: readonly string[];
  private readonly indexes: readonly number[];
  private readonly backtracker: Backtracker;

  constructor(readonly pattern: Pattern) {
    const groups = namedGroupsOf(pattern.tree);
    this.names = [...groups.keys()];
    this.indexes = [...groups.values()];
    this.backtracker = new Backtracker(pattern.tree, false, !pattern.backtracks);
  }

  /** Seeks the first match. Without back-references and look-around that takes linear time, and needs no budget. */
  match(line: Line): 'match' | 'none' | 'too costly' {
    const { backtracker } = this;
    backtracker.begin(line, line.start);
    let verdict = backtracker.run(MAX_BACKTRACKING);
    while (verdict === 'unfinished' && !this.pattern.backtracks) verdict = backtracker.run(MAX_BACKTRACKING);
    return verdict === 'match' || verdict === 'none' ? verdict : 'too costly';
  }

  /** Where the group with this index in `names` starts in the last match, or -1 if it took no part. */
  startOf(index: number): number {
    return this.backtracker.groupStart(this.indexes[index]);
  }

  endOf(index: number): number {
    return this.backtracker.groupEnd(this.indexes[index]);
  }
}
