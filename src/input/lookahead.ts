import { BLOCK_BYTES } from './block';
import type { Feed } from './feed';

/** A feed that can be asked whether it has more, without waiting for ever. */
export class Lookahead implements Feed {
  hasEnded = false;
  private readonly buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  private unread: Buffer = this.buffer.subarray(0, 0);
  private filling: Promise<void> | undefined;
  /** Ends the wait that is under way. */
  wake = (): void => {};

  constructor(private readonly feed: Feed) {}

  get hasUnread(): boolean {
    return this.unread.length > 0;
  }

  async read(target: Buffer): Promise<number> {
    await this.filling;
    return this.unread.length > 0 || this.hasEnded ? this.take(target) : this.feed.read(target);
  }

  async readWithin(target: Buffer, ms: number): Promise<number | undefined> {
    return (await this.awaitMore(ms)) ? this.take(target) : undefined;
  }

  /** Moves what has arrived to `target`. */
  take(target: Buffer): number {
    const count = this.unread.copy(target);
    this.unread = this.unread.subarray(count);
    return count;
  }

  /** Waits for bytes, the end, `ms` or `wake`. A read that is given up on stays under way for the next call. */
  async awaitMore(ms?: number): Promise<boolean> {
    if (this.unread.length > 0 || this.hasEnded) return true;
    this.filling ??= this.feed.read(this.buffer).then((count) => {
      this.unread = this.buffer.subarray(0, count);
      this.hasEnded = count === 0;
      this.filling = undefined;
    });
    const timer = ms === undefined ? undefined : setTimeout(() => this.wake(), ms);
    await new Promise<void>((resolve, reject) => {
      this.wake = resolve;
      this.filling?.then(resolve, reject);
    }).finally(() => clearTimeout(timer));
    return this.unread.length > 0 || this.hasEnded;
  }

  close(): void {
    this.feed.close();
  }
}
