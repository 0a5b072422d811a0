import { DEAD, Dfa, type LineEnds, MATCH, START } from '../pattern/dfa';
import type { Node } from '../pattern/tree';
import type { Task } from '../system/task';
import type { Kernel } from './kernel';
import { CLASSES, MATCH_ROW, UNKNOWN_ROW } from './layout';

/** The rows and the automaton's own states together. When they outgrow it, both start again. */
export const CACHE_BYTES = 24 << 20;
/** Most patterns never need more. Reserving the whole cache for each call would keep the garbage collector busy. */
const FIRST_CACHE_BYTES = 1 << 17;
const STRIDE_BYTES = 1 << 20;

/** An automaton's transitions in the kernel's memory, filled in as lines need them. */
export class Table {
  private readonly dfa: Dfa;
  private readonly rowBytes: number;
  private address = 0;
  private roomBytes = 0;

  constructor(
    private readonly kernel: Kernel,
    tree: Node,
    ends: LineEnds,
    private readonly cacheBytes: number,
  ) {
    this.dfa = new Dfa(tree, ends);
    this.rowBytes = this.dfa.bytes.examples.length * 4;
    this.moveTo(Math.min(FIRST_CACHE_BYTES, cacheBytes));
  }

  /** Makes this the table that the kernel walks. */
  use(): void {
    this.kernel.bytes.set(this.dfa.bytes.classes, CLASSES);
    this.kernel.call.useTable(this.rowOf(DEAD), this.rowOf(START));
  }

  /**
   * Whether one line matches, working out the transitions that it needs.
   * @param terminated Whether the last byte is the line's terminator; if not, the input ends there.
   */
  async test(from: number, to: number, terminated: boolean, task: Task): Promise<boolean> {
    const { classes } = this.dfa.bytes;
    let { bytes, words } = this.kernel;
    let row = this.rowOf(START);
    for (let at = from, learnt = 0; at < to && row > this.address; at++) {
      const next = words[(row >>> 2) + classes[bytes[at]]];
      if (next !== UNKNOWN_ROW && at % STRIDE_BYTES !== 0) {
        row = next;
        continue;
      }
      row = this.learn(this.stateOf(row), bytes[at]);
      ({ bytes, words } = this.kernel);
      if (learnt++ % 16 === 0 || next !== UNKNOWN_ROW) await task.breathe();
    }
    return row === MATCH_ROW || (!terminated && this.dfa.matchesAtEnd(this.stateOf(row)));
  }

  private learn(from: number, byte: number): number {
    const { dfa, kernel } = this;
    let state = from;
    if (dfa.sizeBytes + dfa.stateCount * this.rowBytes > this.roomBytes) {
      kernel.bytes.fill(UNKNOWN_ROW, this.rowOf(START), this.rowOf(dfa.stateCount));
      state = dfa.forgetAllBut(state);
      if (this.roomBytes < this.cacheBytes) this.moveTo(this.cacheBytes);
    }
    return this.fill(state, byte);
  }

  private fill(state: number, byte: number): number {
    const next = this.rowOf(this.dfa.next(state, byte));
    this.kernel.words[this.rowOf(state) / 4 + this.dfa.bytes.classes[byte]] = next;
    return next;
  }

  private moveTo(roomBytes: number): void {
    this.roomBytes = roomBytes;
    this.address = this.kernel.reserve(roomBytes + 4 * this.rowBytes);
    for (const byte of this.dfa.bytes.examples) this.fill(DEAD, byte);
    this.use();
  }

  private rowOf(state: number): number {
    return state === MATCH ? MATCH_ROW : this.address + state * this.rowBytes;
  }

  private stateOf(row: number): number {
    return (row - this.address) / this.rowBytes;
  }
}
