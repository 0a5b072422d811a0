import { Op, type Program } from './program';

/** With more forks than this, a bit for each at each position would be mostly waste. */
const MAX_DENSE_FORKS = 1024;
const MAX_DENSE_BYTES = 256 << 20;
/** A Set holds no more than twice this. */
const MAX_SPARSE = 1 << 23;

/**
 * The forks that a search has taken, each with its position. Taking one again could only fail again, so
 * skipping it makes the backtracker linear on a pattern without back-references and look-around.
 */
export class TakenForks {
  /** There is no room to note more, so the search has to stop. */
  isFull = false;
  /** For each step that is a fork, its number among the forks. */
  private readonly numbers: number[];
  private forks = 0;
  private origin = 0;
  private bits = new Uint8Array(1024);
  private usedBytes = 0;
  private readonly sparse = new Set<number>();

  constructor({ ops }: Program) {
    this.numbers = ops.map((op) => (op === Op.Fork ? this.forks++ : -1));
  }

  /** @param origin No position in the next search is before this. */
  clear(origin: number): void {
    this.origin = origin;
    this.bits.fill(0, 0, this.usedBytes);
    this.usedBytes = 0;
    if (this.sparse.size > 0) this.sparse.clear();
    this.isFull = false;
  }

  /** Notes the fork, and returns whether this is the first time. */
  take(step: number, at: number): boolean {
    const key = (at - this.origin) * this.forks + this.numbers[step];
    if (this.forks > MAX_DENSE_FORKS || key >= MAX_DENSE_BYTES * 8) {
      const { size } = this.sparse;
      this.isFull = size >= MAX_SPARSE;
      return this.sparse.add(key).size > size;
    }
    const cell = key >>> 3;
    if (cell >= this.bits.length) {
      const larger = new Uint8Array(Math.min(cell * 2, MAX_DENSE_BYTES));
      larger.set(this.bits);
      this.bits = larger;
    }
    if (cell >= this.usedBytes) this.usedBytes = cell + 1;
    const before = this.bits[cell];
    this.bits[cell] |= 1 << (key & 7);
    return this.bits[cell] !== before;
  }
}
