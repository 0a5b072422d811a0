import { type Arena, Block } from '../../input/block';
import { Text } from '../../input/text';
import type { Kernel } from '../kernel';

/** Reads other lines of an input, in areas of the memory that the scanner's own block does not use. */
export class Beside {
  private readonly arena: Arena;
  private readonly texts = new Map<number, Text>();

  constructor(
    private readonly text: Text,
    private readonly kernel: Kernel,
  ) {
    this.arena = {
      get bytes(): Buffer {
        return kernel.bytes;
      },
      call: kernel.call,
      area: (name, ...sizes) => kernel.area(`${name} beside`, ...sizes),
    };
  }

  /** The input, in blocks of this size. Each call voids the lines that were read beside before. */
  inBlocksOf(blockBytes: number): Text {
    const { name, source, format, start, task } = this.text;
    const text =
      this.texts.get(blockBytes) ?? new Text({ name, source, format, start }, this.arena, task, blockBytes);
    this.texts.set(blockBytes, text);
    text.forget();
    return text;
  }

  /** Whole lines in the input's encoding that are no part of the input. */
  blockOf(stored: Buffer): Block {
    const address = this.kernel.area('above', stored.length + 1);
    this.kernel.bytes.set(stored, address);
    return new Block(this.arena, this.text.format, 0, stored.length, address);
  }
}
