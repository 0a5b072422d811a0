import type { Block } from '../input/block';
import type { Hits } from './hits';
import type { Kernel } from './kernel';
import { OVERWRITE } from './layout';

/**
 * The selected lines of a block, as the kernel gave them. Where they only have to be written, the kernel does that
 * too, and nothing is made for each line. They can still be turned into offsets once the block is gone.
 */
export class Picked {
  readonly bytes: number;
  private readonly hits: Hits;

  /** @param block Its text is what is stored. @param hits At least one line. */
  constructor(
    private readonly kernel: Kernel,
    readonly block: Block,
    hits: Hits,
  ) {
    this.hits = hits.slice();
    // The text of an unfinished last line has a terminator that the input lacks.
    if (block.unterminated && hits.at(-1) === block.to) this.hits[hits.length - 1]--;
    this.bytes = kernel.call.lengthOf(...this.list());
  }

  get start(): number {
    return this.block.offsetOf(this.hits[0]);
  }

  get end(): number {
    return this.block.offsetOf(this.hits[this.hits.length - 1]);
  }

  /** Puts the start and end address of each line into the kernel's memory, and says where. */
  list(): [from: number, to: number] {
    const address = this.kernel.area('list', this.hits.byteLength);
    this.kernel.words.set(this.hits, address / 4);
    return [address, address + this.hits.byteLength];
  }

  get count(): number {
    return this.hits.length / 2;
  }

  /** The lines, one after the other. The block must still be held. Valid until the next call. */
  gather(): Buffer {
    const { kernel } = this;
    const target = kernel.area('gathered', this.bytes + OVERWRITE);
    const end = kernel.call.gatherLines(...this.list(), target);
    return kernel.bytes.subarray(target, end);
  }

  bounds(): number[] {
    return boundsOf(this.block, this.hits);
  }
}

export function boundsOf(block: Block, hits: Hits): number[] {
  const bounds = new Array<number>(hits.length);
  for (let index = 0; index < hits.length; index++) bounds[index] = block.offsetOf(hits[index]);
  return bounds;
}
