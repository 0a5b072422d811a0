import type { Fields } from '../fields/fields';
import { ESCAPED_TEXT } from '../fields/layout';
import type { LogMemory, Stretch } from '../memory';
import type { FormatReader } from './format-reader';

const LF = 10;
const MIN_ROOM = 64 << 10;

/** A copy of the text inside one wrapper or several, with its escapes decoded. */
export class InsideText {
  length = 0;
  private address = 0;

  constructor(
    private readonly memory: LogMemory,
    private readonly areaName: string,
  ) {}

  clear(): void {
    this.length = 0;
  }

  /** @param fields Those that `wrapper` reads with. */
  addInsideOf(wrapper: FormatReader, fields: Fields): void {
    wrapper.findInside();
    const { kind, start, end } = fields;
    const room = Math.max(this.length + end - start + 1, MIN_ROOM);
    this.address = this.memory.area(this.areaName, room, this.length);
    const target = this.address + this.length;
    if (kind === ESCAPED_TEXT) this.length = fields.call.decode(start, end, target) - this.address;
    else {
      this.memory.bytes.copyWithin(target, start, end);
      this.length += end - start;
    }
  }

  /** The text with a terminator. */
  asLine(): Stretch {
    const { bytes } = this.memory;
    const { address } = this;
    if (this.length === 0 || bytes[address + this.length - 1] !== LF) bytes[address + this.length++] = LF;
    return { from: address, to: address + this.length };
  }
}
