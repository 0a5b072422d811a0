/**
 * A deterministic automaton over bytes, built one transition at a time as the input asks for them.
 *
 * A state is a set of threads, what kind of character came last, and the bytes read since that do not
 * make a character yet: the start of a UTF-8 sequence, or a CR that may turn out to end the line. So the
 * table needs no special cases for Unicode, invalid bytes or CRLF, and whoever walks it only looks up.
 * A match may show a few bytes late, but always by the line's terminator.
 */
import { Side } from './assertions';
import { classifyBytes } from './byte-classes';
import { CR, characterAt, continues, EDGE, FINAL_CR, invalidByte, sequenceLength } from './characters';
import { MATCHED, Nfa } from './nfa';
import { Program } from './program';
import { simplify } from './simplify';
import type { Node } from './tree';

/** The line has matched. */
export const MATCH = -1;
/** Nothing in the rest of this line can match. */
export const DEAD = 0;
/** At the start of a line. */
export const START = 1;

/** How lines end in the text being matched. */
export interface LineEnds {
  readonly eol: number;
  /** Whether a CR before `eol` belongs to the line end. */
  readonly crlf: boolean;
}

export class Dfa {
  readonly classes: number[][];
  /** The memory that the states take, roughly. */
  sizeBytes = 0;
  private readonly nfa: Nfa;
  private readonly threadBytes: Buffer;
  /** Each state as a string: its side, the number of held bytes, those bytes, and its threads. */
  private keys: string[] = [];
  private readonly ids = new Map<string, number>();
  // The state being worked on; its threads are in the NFA.
  private count = 0;
  private before = Side.Edge;
  private held: number[] = [];

  constructor(
    tree: Node,
    private readonly ends: LineEnds,
  ) {
    this.nfa = new Nfa(new Program(simplify(tree), false));
    this.threadBytes = Buffer.from(this.nfa.threads.buffer);
    this.classes = classifyBytes(this.nfa, ends.eol);
    this.forgetAllBut(START);
  }

  get stateCount(): number {
    return this.keys.length;
  }

  /** The state that a byte leads to from a live one. It may be new, and is then numbered after the last. */
  next(state: number, given: number): number {
    const { eol, crlf } = this.ends;
    // One byte stands for its class, or each unfinished character would be a state of its own.
    const [byte] = this.classes[given];
    this.load(state);
    if (byte === eol) return this.endLine(FINAL_CR) ? MATCH : START;

    const [lead] = this.held;
    if (lead >= 0x80 && continues(lead, this.held.length, byte)) {
      if (this.held.push(byte) === sequenceLength(lead)) this.take(characterAt(this.held.splice(0), 0, 4));
    } else {
      this.takeHeld(CR);
      if (sequenceLength(byte) > 1 || (crlf && byte === CR)) this.held = [byte];
      else this.take(byte < 0x80 ? byte : invalidByte(byte));
    }
    return this.save();
  }

  /** Whether the line matches if the input ends in `state`, without a terminator. */
  matchesAtEnd(state: number): boolean {
    if (state === DEAD) return false;
    this.load(state);
    return this.endLine(CR);
  }

  /** Empties the cache. Returns the new number of `state`. */
  forgetAllBut(state: number): number {
    const key = this.keys[state];
    this.keys = [''];
    this.ids.clear();
    this.sizeBytes = 0;
    this.intern(String.fromCharCode(Side.Edge, 0));
    return state <= START ? state : this.intern(key);
  }

  private endLine(cr: number): boolean {
    this.takeHeld(cr);
    this.take(EDGE);
    return this.count === MATCHED;
  }

  private takeHeld(cr: number): void {
    for (const byte of this.held.splice(0)) this.take(byte === CR ? cr : invalidByte(byte));
  }

  private take(character: number): void {
    if (this.count === MATCHED) return;
    this.count = this.nfa.step(this.count, this.before, character);
    this.before = this.nfa.sideOf(character);
  }

  private load(state: number): void {
    const key = this.keys[state];
    const heldCount = key.charCodeAt(1);
    this.before = key.charCodeAt(0);
    this.held = [];
    for (let index = 0; index < heldCount; index++) this.held.push(key.charCodeAt(2 + index));
    this.count = this.threadBytes.write(key.slice(2 + heldCount), 'latin1') / 4;
  }

  private save(): number {
    const { count, before, held } = this;
    if (count === MATCHED) return MATCH;
    if (count === 0 && before !== Side.Edge && this.nfa.anchored) return DEAD;
    const threads = this.threadBytes.toString('latin1', 0, count * 4);
    return this.intern(String.fromCharCode(before, held.length, ...held) + threads);
  }

  private intern(key: string): number {
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    this.ids.set(key, this.keys.length);
    this.sizeBytes += key.length + 96;
    return this.keys.push(key) - 1;
  }
}
