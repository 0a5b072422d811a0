import { BLOCK_BYTES } from '../input/block';
import type { Feed } from '../input/spool';

/** How long a pipe has to be silent to count as having nothing more for now. */
const QUIET_MS = 100;

/** A pipe that can be asked whether it has more, and told to end once it has none. */
export class StoppableFeed implements Feed {
  hasEnded = false;
  private readonly buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  private unread: Buffer = this.buffer.subarray(0, 0);
  private filling: Promise<void> | undefined;
  private isOver = false;
  private wake = (): void => {};

  constructor(private readonly feed: Feed) {}

  async read(target: Buffer): Promise<number> {
    if (!this.isOver) await this.fill();
    if (this.isOver) await this.hasMore();
    const count = this.unread.copy(target);
    this.unread = this.unread.subarray(count);
    return count;
  }

  async hasMore(): Promise<boolean> {
    const timer = setTimeout(() => this.wake(), QUIET_MS);
    await this.fill().finally(() => clearTimeout(timer));
    return this.unread.length > 0;
  }

  end(): void {
    this.isOver = true;
    this.wake();
  }

  close(): void {
    this.feed.close();
  }

  /** Waits for bytes, the end, or `wake`. A read that is given up on stays under way for the next call. */
  private async fill(): Promise<void> {
    if (this.unread.length > 0 || this.hasEnded) return;
    this.filling ??= this.feed.read(this.buffer).then((count) => {
      this.unread = this.buffer.subarray(0, count);
      this.hasEnded = count === 0;
      this.filling = undefined;
    });
    await new Promise<void>((resolve, reject) => {
      this.wake = resolve;
      this.filling?.then(resolve, reject);
    });
  }
}
