/**
 * Tries a program's paths one after another, for what an automaton cannot do: back-references,
 * look-around, and saying where a match lies. It keeps its own stack, so that it can stop after any
 * number of moves and go on later, and the caller sets the budget.
 */
import { RULES, Side, sideOf } from './assertions';
import { byteLength, characterAt, characterBefore, EDGE, FINAL_CR } from './characters';
import { Op, Program } from './program';
import { startingBytes } from './starting-bytes';
import { TakenForks } from './taken-forks';
import type { Node } from './tree';

/** A line without its terminator. `finalCr` is the position of the CR of its CRLF, or -1. */
export interface Line {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly finalCr: number;
}

export type Verdict = 'match' | 'none' | 'unfinished' | 'overflow';

const FAIL = -1;
const MAX_STACK = 1 << 26;

export class Backtracker {
  matchStart = 0;
  matchEnd = -1;
  /** What the latest `run` had to spare. */
  movesLeft = 0;
  private readonly program: Program;
  private readonly slots: Int32Array;
  /** Pairs: a step and a position to try next, or a slot (as its complement) and the value to put back. */
  private stack = new Int32Array(256);
  private height = 0;
  private line: Line = { bytes: new Uint8Array(), start: 0, end: 0, finalCr: -1 };
  private step = 0;
  private at = 0;

  private readonly taken: TakenForks | undefined;
  private readonly canStart: Uint8Array;

  /**
   * @param longest Whether to go on after a match, for a longer one from the same start.
   * @param isRegular Without back-references and look-around, a fork need not be taken twice at one place.
   */
  constructor(
    tree: Node,
    private readonly longest: boolean,
    isRegular: boolean,
  ) {
    this.program = new Program(tree, true);
    this.taken = isRegular ? new TakenForks(this.program) : undefined;
    this.canStart = startingBytes(this.program);
    this.slots = new Int32Array(this.program.slotCount);
  }

  /** Sets up a search for the first match that starts at `from` or later. */
  begin(line: Line, from: number): void {
    this.line = line;
    this.slots.fill(-1);
    this.taken?.clear(from);
    this.height = 0;
    this.step = this.program.start;
    this.at = this.matchStart = from;
    this.matchEnd = -1;
  }

  run(moves: number): Verdict {
    for (this.movesLeft = moves; this.movesLeft > 0; this.movesLeft--) {
      if (this.height + 6 > this.stack.length && !this.growStack()) return 'overflow';
      if (this.taken?.isFull) return 'overflow';
      if (this.program.ops[this.step] === Op.Match) {
        this.matchEnd = Math.max(this.matchEnd, this.at);
        if (!this.longest || this.at === this.line.end) return 'match';
        this.step = FAIL;
      } else {
        const from = this.at;
        const isBackref = this.program.ops[this.step] === Op.Backref;
        this.step = this.move(this.step);
        if (isBackref) this.movesLeft -= (this.at - from) >> 1;
      }
      if (this.step !== FAIL || this.backtrack()) continue;
      if (this.matchEnd >= 0) return 'match';
      if (!this.moveStart()) return 'none';
    }
    return 'unfinished';
  }

  /** After a match that was not sought as the longest: where a group starts, or -1 if it took no part. */
  groupStart(index: number): number {
    return this.slots[this.program.slotOfGroup(index)] ?? -1;
  }

  groupEnd(index: number): number {
    return this.slots[this.program.slotOfGroup(index) + 1];
  }

  /** Carries out one step and returns the next. */
  private move(step: number): number {
    const { program, slots, at } = this;
    const next = program.nexts[step];
    const arg = program.args[step];
    switch (program.ops[step]) {
      case Op.Take: {
        const character = this.characterAt(at);
        if (character === EDGE || !program.sets[arg].has(character)) return FAIL;
        this.at += byteLength(character);
        return next;
      }
      case Op.Fork:
        if (this.taken?.take(step, at) === false) return FAIL;
        this.push(arg, at);
        return next;
      case Op.Assert:
        return RULES[program.assertions[arg]](this.sideBefore(), sideOf(this.characterAt(at))) ? next : FAIL;
      case Op.Mark:
        this.write(arg, at);
        return next;
      case Op.Capture:
        this.write(arg, slots[arg + 2]);
        this.write(arg + 1, at);
        return next;
      case Op.Backref:
        return this.takeAgain(arg) ? next : FAIL;
      case Op.IfMoved:
        return at === slots[arg] ? step + 1 : next;
      case Op.IfAt:
        return at === slots[arg] ? next : FAIL;
      case Op.Back:
        if (at === this.line.start) return FAIL;
        this.at -= byteLength(characterBefore(this.line.bytes, at, this.line.start));
        return next;
      case Op.LookStart:
        this.write(arg, at);
        this.write(arg + 1, this.height + 2);
        return next;
      case Op.LookHolds:
        this.dropForks(slots[arg + 1]);
        this.at = slots[arg];
        return next;
      default:
        this.dropForks(slots[arg + 1]);
        return FAIL;
    }
  }

  private takeAgain(index: number): boolean {
    const { slot, fold, unsetIsEmpty } = this.program.backrefs[index];
    if (this.slots[slot] < 0) return unsetIsEmpty;
    for (let from = this.slots[slot]; from < this.slots[slot + 1]; ) {
      const wanted = this.characterAt(from);
      const found = this.characterAt(this.at);
      if (found === EDGE || (found !== wanted && (!fold || fold(found) !== fold(wanted)))) return false;
      from += byteLength(wanted);
      this.at += byteLength(found);
    }
    return true;
  }

  private backtrack(): boolean {
    const { stack } = this;
    while (this.height > 0) {
      const value = stack[--this.height];
      const target = stack[--this.height];
      if (target < 0) {
        this.slots[~target] = value;
      } else {
        this.step = target;
        this.at = value;
        return true;
      }
    }
    return false;
  }

  private moveStart(): boolean {
    const character = this.characterAt(this.matchStart);
    if (character === EDGE || character === FINAL_CR) return false;
    const { bytes, end } = this.line;
    let at = this.matchStart + byteLength(character);
    while (at < end && this.canStart[bytes[at]] === 0) at++;
    this.at = this.matchStart = at;
    this.step = this.program.start;
    return true;
  }

  /** Keeps what has to be undone later, but none of the other paths. */
  private dropForks(floor: number): void {
    const { stack, height } = this;
    this.height = floor;
    for (let at = floor; at < height; at += 2) if (stack[at] < 0) this.push(stack[at], stack[at + 1]);
  }

  private write(slot: number, value: number): void {
    this.push(~slot, this.slots[slot]);
    this.slots[slot] = value;
  }

  private push(target: number, value: number): void {
    this.stack[this.height++] = target;
    this.stack[this.height++] = value;
  }

  private growStack(): boolean {
    if (this.stack.length >= MAX_STACK) return false;
    const larger = new Int32Array(this.stack.length * 2);
    larger.set(this.stack);
    this.stack = larger;
    return true;
  }

  private characterAt(at: number): number {
    const { bytes, end, finalCr } = this.line;
    if (at >= end) return EDGE;
    return at === finalCr ? FINAL_CR : characterAt(bytes, at, end);
  }

  private sideBefore(): Side {
    const { bytes, start, finalCr } = this.line;
    if (this.at === start) return Side.Edge;
    return this.at - 1 === finalCr ? Side.FinalCr : sideOf(characterBefore(bytes, this.at, start));
  }
}
