import type { Arena } from '../input/block';

/** What the readers need of the scanner's kernel, whose memory holds the lines. */
export interface LogMemory extends Arena {
  readonly words: Uint32Array;
  reserve(size: number): number;
  /** The exports of another module of the build, which works on this memory. */
  instantiate(name: string): unknown;
  readonly call: Arena['call'] & {
    lineEnd(at: number, eol: number): number;
    lineStart(floor: number, at: number, eol: number): number;
  };
}

/** Whole lines in that memory. The last one is terminated too. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** A list of numbers that keeps its room from one block to the next. */
export class Addresses {
  length = 0;
  items = new Uint32Array(64);

  push(address: number): void {
    if (this.length === this.items.length) {
      const items = new Uint32Array(this.length * 4);
      items.set(this.items);
      this.items = items;
    }
    this.items[this.length++] = address;
  }

  /** Adds a line, as its start and end. */
  pushLine(start: number, end: number): void {
    this.push(start);
    this.push(end);
  }

  view(): Uint32Array {
    return this.items.subarray(0, this.length);
  }
}

/** In a list of starts and ends: the index of the first start that is `address` or later. */
export function indexOfLine(lines: Uint32Array, address: number): number {
  let low = 0;
  for (let high = lines.length / 2; low < high; ) {
    const middle = (low + high) >>> 1;
    if (lines[middle * 2] < address) low = middle + 1;
    else high = middle;
  }
  return low * 2;
}
