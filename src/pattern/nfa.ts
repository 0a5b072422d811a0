import { isBlindTo, RULES, Side, sideOf } from './assertions';
import { EDGE } from './characters';
import { Op, type Program } from './program';

/** What `Nfa.step` returns when the line has matched. */
export const MATCHED = -1;

const MAX_REMEMBERED_OPENINGS = 1 << 20;

/**
 * Runs a program on all of its paths at once. A thread is a step that is waiting for a character; a
 * new one starts at every character, since a match may begin anywhere.
 */
export class Nfa {
  /** The threads after the latest `step`, in order. */
  readonly threads: Int32Array;
  /** No match can begin after the start of a line. */
  readonly anchored: boolean;
  /** Every character past ASCII is treated alike. */
  readonly uniform: boolean;
  /** For each side, the one that stands in for it where no assertion tells them apart. */
  private readonly sides: Side[];
  private readonly pending: Int32Array;
  private readonly visitedIn: Uint32Array;
  private readonly addedIn: Uint32Array;
  private round = 0;
  private count = 0;
  /** What a new thread becomes on a character. With a long word list, that is most of the work of a step. */
  private readonly openings = new Map<number, Int32Array | typeof MATCHED>();
  private openingsSize = 0;

  constructor(readonly program: Program) {
    const { length } = program.ops;
    this.threads = new Int32Array(length);
    this.pending = new Int32Array(length * 3 + 1);
    this.visitedIn = new Uint32Array(length);
    this.addedIn = new Uint32Array(length);
    const assertions = [...new Set(program.assertions)];
    this.sides = [Side.Edge, Side.FinalCr];
    for (const side of [Side.Newline, Side.AsciiWord, Side.OtherWord, Side.Other]) {
      this.sides[side] = assertions.every((assertion) => isBlindTo(assertion, side)) ? Side.Other : side;
    }
    this.uniform = this.sides[Side.OtherWord] === Side.Other && program.sets.every((set) => set.uniform);
    this.anchored = this.isAnchored();
  }

  sideOf(character: number): Side {
    const unasked = character > 0x7f && character <= 0x10ffff && this.sides[Side.OtherWord] === Side.Other;
    return unasked ? Side.Other : this.sides[sideOf(character)];
  }

  /** Moves the first `count` threads over `character`, or EDGE. Returns how many there are then, or MATCHED. */
  step(count: number, before: Side, character: number): number {
    const after = this.sideOf(character);
    for (let index = 0; index < count; index++) this.pending[index] = this.threads[index];
    // After the CR of a CRLF the line is over, and nothing new begins.
    const opening = before === Side.FinalCr ? [] : this.open(count, before, after, character);
    if (opening === MATCHED || this.follow(0, count, before, after, character)) return MATCHED;
    for (let index = 0; index < opening.length; index++) this.add(opening[index]);
    if (this.count > 1) this.threads.subarray(0, this.count).sort();
    return this.count;
  }

  private open(floor: number, before: Side, after: Side, character: number): Int32Array | typeof MATCHED {
    const key = character * 8 + before;
    let opening = this.openings.get(key);
    if (opening !== undefined) return opening;
    this.pending[floor] = this.program.start;
    opening = this.follow(floor, floor + 1, before, after, character)
      ? MATCHED
      : this.threads.slice(0, this.count);
    this.openingsSize += this.count + 64;
    if (this.openingsSize > MAX_REMEMBERED_OPENINGS) {
      this.openings.clear();
      this.openingsSize = 0;
    }
    this.openings.set(key, opening);
    return opening;
  }

  /** Follows the steps in `pending[floor..height]` into `threads`. Returns whether one reaches the match. */
  private follow(floor: number, height: number, before: Side, after: Side, character: number): boolean {
    const { ops, nexts, args, sets, assertions } = this.program;
    const { pending, visitedIn } = this;
    this.startRound();
    for (let top = height; top > floor; ) {
      const step = pending[--top];
      if (visitedIn[step] === this.round) continue;
      visitedIn[step] = this.round;
      const op = ops[step];
      if (op === Op.Match) return true;
      if (op === Op.Take) {
        if (character !== EDGE && sets[args[step]].has(character)) this.add(nexts[step]);
      } else if (op === Op.Fork) {
        pending[top++] = args[step];
        pending[top++] = nexts[step];
      } else if (RULES[assertions[args[step]]](before, after)) {
        pending[top++] = nexts[step];
      }
    }
    return false;
  }

  private startRound(): void {
    this.count = 0;
    if (++this.round < 0xffffffff) return;
    this.visitedIn.fill(0);
    this.addedIn.fill(0);
    this.round = 1;
  }

  private add(step: number): void {
    if (this.addedIn[step] === this.round) return;
    this.addedIn[step] = this.round;
    this.threads[this.count++] = step;
  }

  private isAnchored(): boolean {
    const { ops, nexts, args, assertions, start } = this.program;
    const reached = new Set([start]);
    for (const step of reached) {
      if (ops[step] === Op.Fork) reached.add(nexts[step]).add(args[step]);
      else if (ops[step] !== Op.Assert) return false;
      else if (assertions[args[step]] !== 'lineStart') reached.add(nexts[step]);
    }
    return true;
  }
}
