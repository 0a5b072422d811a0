import { DEAD, Dfa, type LineEnds, MATCH, START } from '../pattern/dfa';
import type { Node } from '../pattern/tree';
import type { Task } from '../system/task';
import type { Kernel } from './kernel';
import { COLUMNS, MATCH_ROW, UNKNOWN_ROW } from './layout';

/** The rows and the automaton's own states together. When they outgrow it, both start again. */
export const CACHE_BYTES = 24 << 20;
/** Most patterns never need more. Reserving the whole cache for each call would keep the garbage collector busy. */
const FIRST_CACHE_BYTES = 1 << 18;
const STRIDE_BYTES = 1 << 20;

/**
 * An automaton's transitions in the kernel's memory, filled in as lines need them. It starts with a column
 * for each byte, which is quickest to walk. If it outgrows that, bytes that the pattern treats alike
 * share one, which fits several times as many states.
 */
export class Table {
  private readonly dfa: Dfa;
  private address = 0;
  private roomBytes = 0;
  private rowBytes = 0;
  private columns = new Uint8Array();

  constructor(
    private readonly kernel: Kernel,
    tree: Node,
    private readonly ends: LineEnds,
    private readonly cacheBytes: number,
  ) {
    this.dfa = new Dfa(tree, ends);
    this.moveTo(Math.min(FIRST_CACHE_BYTES, cacheBytes / 2), (byte) => byte);
  }

  /** Makes this the table that the kernel walks. */
  use(): void {
    this.kernel.bytes.set(this.columns, COLUMNS);
    this.kernel.call.useTable(this.rowOf(DEAD), this.rowOf(START), this.rowBytes === 256 * 4);
  }

  /**
   * Whether one line matches, working out the transitions that it needs.
   * @param terminated Whether the last byte is the line's terminator; if not, the input ends there.
   */
  async test(from: number, to: number, terminated: boolean, task: Task): Promise<boolean> {
    let { bytes, words } = this.kernel;
    let row = this.rowOf(START);
    for (let at = from, learnt = 0; at < to && row > this.address; at++) {
      const next = words[(row >>> 2) + this.columns[bytes[at]]];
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
      if (this.roomBytes < this.cacheBytes) this.narrow();
    }
    return this.fill(state, byte);
  }

  private fill(state: number, byte: number): number {
    const next = this.rowOf(this.dfa.next(state, byte));
    const row = this.rowOf(state) / 4;
    for (const alike of this.dfa.classes[byte]) this.kernel.words[row + this.columns[alike]] = next;
    return next;
  }

  private narrow(): void {
    const { classes } = this.dfa;
    const distinct = [...new Set(classes)];
    this.moveTo(this.cacheBytes, (byte) => distinct.indexOf(classes[byte]));
  }

  private moveTo(roomBytes: number, columnOf: (byte: number) => number): void {
    this.columns = new Uint8Array(256).map((_, byte) => columnOf(byte));
    this.rowBytes = (Math.max(...this.columns) + 1) * 4;
    this.roomBytes = roomBytes;
    this.address = this.kernel.reserve(roomBytes + 4 * this.rowBytes);
    const { words } = this.kernel;
    words.fill(this.rowOf(DEAD), this.rowOf(DEAD) / 4, this.rowOf(START) / 4);
    words[this.rowOf(DEAD) / 4 + this.columns[this.ends.eol]] = this.rowOf(START);
    this.use();
  }

  private rowOf(state: number): number {
    return state === MATCH ? MATCH_ROW : this.address + state * this.rowBytes;
  }

  private stateOf(row: number): number {
    return (row - this.address) / this.rowBytes;
  }
}
