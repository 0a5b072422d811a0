import { AllorError } from '../errors';
import { compressionOf, MAGIC_BYTES } from '../input/compression';
import { Member, type Packing } from './member';
import type { Sink } from './sinks';
import { WholenessCheck } from './wholeness';

/** How much of a result that starts like the format is held back, in case it turns out to be something else. */
const HELD_BYTES = 16 << 20;

/** Compresses results into one member. A result that is in that format already is passed on as it is. */
export class Packer {
  private member: Member | undefined;
  private name = '';
  /** The start of the current result, while it is open what to do with it. */
  private held: Buffer[] | undefined;
  private heldBytes = 0;
  /** Present while the current result looks like the format. */
  private check: WholenessCheck | undefined;

  constructor(
    private readonly packing: Packing,
    private readonly sink: Sink,
  ) {}

  beginResult(name: string): void {
    this.name = name;
    this.held = [];
    this.heldBytes = 0;
  }

  async write(bytes: Buffer): Promise<void> {
    if (!this.held && !this.check) return this.compress(bytes);
    await this.check?.add(bytes);
    if (!this.held) {
      if (this.check?.problem) throw this.notWhole(this.check.problem);
      return this.sink(bytes);
    }
    this.held.push(Buffer.from(bytes));
    this.heldBytes += bytes.length;
    if (this.heldBytes < MAGIC_BYTES) return;
    const { compression, name, task } = this.packing;
    if (!this.check && compressionOf(Buffer.concat(this.held, MAGIC_BYTES)) === compression) {
      this.check = new WholenessCheck(compression, name, task);
      for (const chunk of this.held) await this.check.add(chunk);
    }
    if (this.check?.problem) this.dropCheck();
    if (!this.check || this.heldBytes > HELD_BYTES) await this.release();
  }

  /**
   * Returns the check of a result that was passed on as it is.
   * @param isLast Nothing will follow, so padding hides nothing.
   */
  async endResult(isLast: boolean): Promise<WholenessCheck | undefined> {
    await this.check?.end();
    const problem = this.check?.problem ?? (this.check?.isPadded && !isLast ? 'it ends in NULs' : undefined);
    if (problem && !this.held) throw this.notWhole(problem);
    if (problem) this.dropCheck();
    await this.release();
    const { check } = this;
    this.check = undefined;
    return check;
  }

  /** Resolves once the compressor has ended well, and all that it gave is in the sink. */
  async endMember(): Promise<void> {
    await this.member?.end();
    this.member = undefined;
  }

  close(): void {
    this.member?.close();
    this.dropCheck();
  }

  private async release(): Promise<void> {
    const held = this.held ?? [];
    this.held = undefined;
    if (this.check) await this.endMember();
    for (const chunk of held) await (this.check ? this.sink(chunk) : this.compress(chunk));
  }

  private compress(bytes: Buffer): Promise<void> {
    this.member ??= new Member(this.packing, this.sink);
    return this.member.write(bytes);
  }

  private dropCheck(): void {
    this.check?.close();
    this.check = undefined;
  }

  private notWhole(problem: string): AllorError {
    const { name, suffix } = this.packing.compression;
    const remedy = `write it to a name that does not end in ${suffix}`;
    return new AllorError(
      'FORMAT',
      this.name,
      `the result is ${name}, but not whole (${problem}); ${remedy}`,
    );
  }
}
