/** A tree as a graph of steps (Thompson's construction). The automaton and the backtracker both run it. */
import type { Assertion } from './assertions';
import { type CharSet, setOf } from './char-set';
import { type Backref, choice, type Look, type Node, type Repeat, widthOf } from './tree';

export enum Op {
  Match,
  /** Take one character of `sets[arg]`. */
  Take,
  /** Go on at `next`, or else at `arg`. */
  Fork,
  /** Go on if `assertions[arg]` holds. */
  Assert,
  // The automaton never sees the rest.
  /** Note the position in slot `arg`. */
  Mark,
  /** Make slots `arg` and `arg + 1` the text from slot `arg + 2` to here. */
  Capture,
  /** Take the text of `backrefs[arg]`'s group again. */
  Backref,
  /** Go on at `next` if the position has moved since slot `arg` was marked, or else at the step after this one. */
  IfMoved,
  /** Go on if the position is the one in slot `arg`. */
  IfAt,
  /** Move one character to the left. */
  Back,
  /** Note the position in slot `arg`, and the number of open forks in the slot after it. */
  LookStart,
  /** Drop the forks made since LookStart, and go back to its position. */
  LookHolds,
  /** Undo everything since LookStart, and fail. */
  LookFails,
}

const SLOTS_PER_GROUP = 3;

export class Program {
  readonly ops: Op[] = [];
  readonly nexts: number[] = [];
  readonly args: number[] = [];
  readonly sets: CharSet[] = [];
  readonly assertions: Assertion[] = [];
  readonly backrefs: (Backref & { slot: number })[] = [];
  readonly start: number;
  slotCount = 0;
  private readonly setIndexes = new Map<CharSet, number>();
  private readonly groupSlots = new Map<number, number>();

  /** @param forBacktracker Whether loops need a guard against turning without moving. */
  constructor(
    tree: Node,
    private readonly forBacktracker: boolean,
  ) {
    this.start = this.compile(tree, this.emit(Op.Match, 0));
  }

  /** Steps are made last to first, each knowing the one that follows it. Returns the node's first step. */
  private compile(node: Node, next: number): number {
    switch (node.kind) {
      case 'set':
        return this.emit(Op.Take, next, this.indexOfSet(node.set));
      case 'assert':
        return this.emit(Op.Assert, next, this.assertions.push(node.assertion) - 1);
      case 'sequence':
        return node.items.reduceRight((after, item) => this.compile(item, after), next);
      case 'choice':
        if (node.items.length === 0) return this.compile({ kind: 'set', set: setOf([]) }, next);
        return node.items
          .map((item) => this.compile(item, next))
          .reduceRight((otherwise, first) => this.emit(Op.Fork, first, otherwise));
      case 'repeat':
        return this.compileRepeat(node, next);
      case 'group': {
        const slot = this.slotOfGroup(node.index);
        return this.emit(Op.Mark, this.compile(node.item, this.emit(Op.Capture, next, slot)), slot + 2);
      }
      case 'backref':
        return this.emit(
          Op.Backref,
          next,
          this.backrefs.push({ ...node, slot: this.slotOfGroup(node.index) }) - 1,
        );
      case 'nonEmpty':
        return this.emitGuarded(
          (after) => this.compile(node.item, after),
          next,
          this.compile(choice([]), next),
        );
      case 'look':
        return this.compileLook(node, next);
    }
  }

  private compileRepeat(node: Repeat, next: number): number {
    const { item, min, max, lazy } = node;
    const once = (after: number): number => this.compile(item, after);
    const guarded = this.forBacktracker && max === Infinity && widthOf(item)[0] === 0;
    return this.emitRepeat(once, { min, max, lazy, guarded }, next);
  }

  private emitRepeat(once: (next: number) => number, loop: Loop, next: number): number {
    const link = (fork: number, again: number): number => {
      [this.nexts[fork], this.args[fork]] = loop.lazy ? [next, again] : [again, next];
      return fork;
    };
    let first = next;
    let required = loop.min;
    if (loop.max === Infinity) {
      const fork = this.emit(Op.Fork, 0);
      const body = loop.guarded ? this.emitGuarded(once, fork, next) : once(fork);
      link(fork, body);
      // The last required turn is the loop's own body, or nested repeats would double at each level.
      first = required > 0 ? body : fork;
      required--;
    } else {
      for (let count = loop.min; count < loop.max; count++) first = link(this.emit(Op.Fork, 0), once(first));
    }
    for (; required > 0; required--) first = once(first);
    return first;
  }

  /** Goes on at `again` if `once` matched something, or else at `exit`. So a loop ends on an empty turn. */
  private emitGuarded(once: (next: number) => number, again: number, exit: number): number {
    const slot = this.slotCount++;
    const check = this.emit(Op.IfMoved, again, slot);
    this.emit(Op.Mark, exit, slot);
    return this.emit(Op.Mark, once(check), slot);
  }

  private compileLook(node: Look, next: number): number {
    const slot = this.slotCount;
    this.slotCount += 2;
    const end = this.emit(node.negated ? Op.LookFails : Op.LookHolds, next, slot);
    let first = this.compile(node.item, node.behind ? this.emit(Op.IfAt, end, slot) : end);
    if (node.behind) {
      // Step back by each length that the item can have; IfAt keeps only a match that ends here.
      const [min, max] = widthOf(node.item);
      first = this.emitRepeat((after) => this.emit(Op.Back, after), { min, max, lazy: true }, first);
    }
    return this.emit(Op.LookStart, node.negated ? this.emit(Op.Fork, first, next) : first, slot);
  }

  private emit(op: Op, next: number, arg = 0): number {
    this.nexts.push(next);
    this.args.push(arg);
    return this.ops.push(op) - 1;
  }

  private indexOfSet(set: CharSet): number {
    const index = this.setIndexes.get(set) ?? this.sets.push(set) - 1;
    this.setIndexes.set(set, index);
    return index;
  }

  /** The group's start is in this slot, and its end in the next. */
  slotOfGroup(index: number): number {
    const slot = this.groupSlots.get(index) ?? this.slotCount;
    if (slot === this.slotCount) this.slotCount += SLOTS_PER_GROUP;
    this.groupSlots.set(index, slot);
    return slot;
  }
}

interface Loop {
  min: number;
  max: number;
  lazy: boolean;
  guarded?: boolean;
}
