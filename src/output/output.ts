import { AllorError } from '../errors';
import type { Format } from '../input/format';
import type { Packing } from './member';
import type { Packer } from './packer';
import type { Sink } from './sinks';

/** From this size on, bytes are written from where they lie instead of being gathered. */
export const LARGE_BYTES = 16384;
const BUFFER_BYTES = 1 << 17;
/** Up to here a plain loop is quicker than the call that copies a Buffer. */
const SHORT_BYTES = 24;

export interface OutputStyle {
  readonly packing?: Packing;
  /** Show decoded text, without a byte-order mark. */
  readonly asText?: boolean;
  /** The destination already has content, so it needs no byte-order mark. */
  readonly continues?: boolean;
  /**
   * The format of what the destination holds, once known. Outputs to one destination share their style, and
   * so this.
   */
  existing?: Format;
  /** The last bytes of that content, if a line that it leaves open is to be ended. */
  lastBytes?: Buffer;
}

/** Lets `fill` write a whole result to the sink, and finishes that unless `fill` returns false. */
export async function writeWhole(
  sink: Sink,
  packing: Packing | undefined,
  fill: (output: Output) => Promise<boolean>,
): Promise<boolean> {
  const output = new Output(sink, { packing });
  try {
    if (!(await fill(output))) return false;
    await output.finish(true);
    return true;
  } finally {
    output.close();
  }
}

/** Gathers small pieces into large writes, and joins the results of several inputs. */
export class Output {
  /** Whether any result has begun. */
  hasContent = false;
  private buffer = Buffer.allocUnsafeSlow(0);
  private length = 0;
  private packer: Packer | undefined;
  private format: Format | undefined;
  private lastBytes: Buffer = this.buffer;
  private hasKnownEnd = true;

  constructor(
    private readonly sink: Sink,
    readonly style: OutputStyle = {},
  ) {}

  /**
   * The last bytes of the text, once finished. Undefined if it came as gzip that nothing can safely follow.
   */
  get ending(): Buffer | undefined {
    return this.hasKnownEnd ? this.lastBytes.subarray(-2) : undefined;
  }

  get isFull(): boolean {
    return this.length >= BUFFER_BYTES;
  }

  /** Call before the first byte of each input's result. */
  async begin(name: string, format: Format): Promise<void> {
    const { asText, continues, existing = format } = this.style;
    const previous = this.format ?? format;
    const other = [previous, existing].find((each) => !each.encode('\n').equals(format.encode('\n')));
    if (other && !asText) {
      const problem = `${format.encoding.name} cannot be joined to the ${other.encoding.name} before it`;
      throw new AllorError('FORMAT', name, `${problem}; write it to a file of its own`);
    }
    await this.endResult(false);
    this.lastBytes = this.style.lastBytes ?? this.lastBytes;
    this.style.lastBytes = undefined;
    const lineEnd = asText ? Buffer.of(previous.eol) : previous.lineEnd;
    const isOpen = this.lastBytes.length > 0 && !this.lastBytes.subarray(-lineEnd.length).equals(lineEnd);
    if (isOpen) await this.write(lineEnd);
    (await this.loadPacker())?.beginResult(name);
    if (!asText && !continues && !this.hasContent && format.mark.length > 0) await this.write(format.mark);
    this.lastBytes = Buffer.alloc(0);
    this.format = format;
    this.style.existing = existing;
    this.hasContent = true;
  }

  /** Copies the bytes. Flush when `isFull`. */
  add(bytes: Buffer, from = 0, to = bytes.length): void {
    this.makeRoom(to - from);
    if (to - from > SHORT_BYTES) this.length += bytes.copy(this.buffer, this.length, from, to);
    else for (let at = from; at < to; at++) this.buffer[this.length++] = bytes[at];
  }

  /** Adds or writes the bytes, whichever suits their size. */
  async put(bytes: Buffer): Promise<void> {
    if (bytes.length >= LARGE_BYTES) return this.write(bytes);
    this.add(bytes);
    return this.isFull ? this.flush() : undefined;
  }

  async flush(): Promise<void> {
    const gathered = this.buffer.subarray(0, this.length);
    this.length = 0;
    if (gathered.length > 0) await this.pass(gathered);
  }

  /** Bytes that are compressed already, as the whole of the output. */
  async writePacked(bytes: Buffer): Promise<void> {
    this.hasContent = true;
    this.hasKnownEnd = false;
    await this.sink(bytes);
  }

  /** @param evenIfEmpty A compressed file of no text is not a file of no bytes. */
  async finish(evenIfEmpty = false): Promise<void> {
    await this.endResult(true);
    if (evenIfEmpty && !this.hasContent && this.style.packing) await this.pass(Buffer.alloc(0));
    await this.packer?.endMember();
  }

  /** Stops the compressor of an output that will not be finished. */
  close(): void {
    this.packer?.close();
  }

  private async endResult(isLast: boolean): Promise<void> {
    await this.flush();
    const asItIs = await this.packer?.endResult(isLast);
    if (asItIs) this.lastBytes = asItIs.lastBytes;
    if (asItIs?.isPadded) this.hasKnownEnd = false;
  }

  private async loadPacker(): Promise<Packer | undefined> {
    const { packing } = this.style;
    if (packing) this.packer ??= new (await import('./packer')).Packer(packing, this.sink);
    return this.packer;
  }

  private async write(bytes: Buffer): Promise<void> {
    await this.flush();
    await this.pass(bytes);
  }

  private makeRoom(bytes: number): void {
    const needed = this.length + bytes;
    if (needed > this.buffer.length) this.buffer = Buffer.concat([this.buffer], Math.max(4096, needed * 2));
  }

  private async pass(bytes: Buffer): Promise<void> {
    this.lastBytes = Buffer.concat([this.lastBytes.subarray(-1), bytes.subarray(-2)]);
    await (this.style.packing ? (await this.loadPacker())?.write(bytes) : this.sink(bytes));
  }
}
