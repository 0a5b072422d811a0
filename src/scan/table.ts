import { DEAD, Dfa, type LineEnds, MATCH, START } from '../pattern/dfa';
import type { Node } from '../pattern/tree';
import type { Task } from '../system/task';
import type { Kernel } from './kernel';
import { CLASSES, MATCH_ROW, UNKNOWN_ROW } from './layout';

/** The rows and the automaton's own states together. When they outgrow it, both start again. */
export const CACHE_BYTES = 24 << 20;
const STRIDE_BYTES = 1 << 20;

/** An automaton's transitions in the kernel's memory, filled in as lines need them. */
export class Table {
  private readonly dfa: Dfa;
  private readonly rowBytes: number;
  private readonly address: number;

  constructor(
    private readonly kernel: Kernel,
    tree: Node,
    ends: LineEnds,
    private readonly cacheBytes: number,
  ) {
    this.dfa = new Dfa(tree, ends);
    this.rowBytes = this.dfa.bytes.examples.length * 4;
    this.address = kernel.reserve(cacheBytes + 4 * this.rowBytes);
    for (const byte of this.dfa.bytes.examples) this.learn(this.rowOf(DEAD), byte);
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
    const { bytes, words } = this.kernel;
    const dead = this.rowOf(DEAD);
    let row = this.rowOf(START);
    for (let at = from, learnt = 0; at < to && row > dead; at++) {
      const next = words[(row >>> 2) + classes[bytes[at]]];
      row = next === UNKNOWN_ROW ? this.learn(row, bytes[at]) : next;
      if ((next === UNKNOWN_ROW && learnt++ % 16 === 0) || at % STRIDE_BYTES === 0) await task.breathe();
    }
    return row === MATCH_ROW || (!terminated && this.dfa.matchesAtEnd(this.stateOf(row)));
  }

  private learn(row: number, byte: number): number {
    const { dfa, kernel } = this;
    let state = this.stateOf(row);
    if (dfa.sizeBytes + dfa.stateCount * this.rowBytes > this.cacheBytes) {
      kernel.bytes.fill(UNKNOWN_ROW, this.rowOf(START), this.rowOf(dfa.stateCount));
      state = dfa.forgetAllBut(state);
    }
    const next = this.rowOf(dfa.next(state, byte));
    kernel.words[this.rowOf(state) / 4 + dfa.bytes.classes[byte]] = next;
    return next;
  }

  private rowOf(state: number): number {
    return state === MATCH ? MATCH_ROW : this.address + state * this.rowBytes;
  }

  private stateOf(row: number): number {
    return (row - this.address) / this.rowBytes;
  }
}
