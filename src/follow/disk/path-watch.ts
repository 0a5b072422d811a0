import type { Host } from './host';

/** With so many events at a stretch they may never end, and the kernel's queue is about to drop some. */
const FLOOD = 10_000;

/** @param name Null if anything may have happened. @param isRenamed The name has come or gone. */
type WatchListener = (name: string | null, isRenamed: boolean) => void;

/**
 * The events of a file or a folder, once for each name in a turn of the event loop. Node goes on taking events
 * for as long as there are any, so work done for each would let a busy folder shut out timers and signals.
 */
export class PathWatch {
  private stop: (() => void) | undefined;
  private heard = new Map<string | null, boolean>();
  private count = 0;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly path: string,
    private readonly listener: WatchListener,
  ) {}

  /** Watches what the path stands for now. The kernel keeps its watch if that is the same as before. */
  renew(): this {
    const stopOld = this.stop;
    try {
      this.stop = this.host.watch(this.path, (name, isRenamed) => this.hear(name, isRenamed));
    } catch {
      // The path is missing or unreadable, or the user's watches are used up. The poll covers it.
      this.stop = undefined;
    }
    stopOld?.();
    return this;
  }

  close(): void {
    this.isClosed = true;
    this.stop?.();
  }

  private hear(name: string | null, isRenamed: boolean): void {
    if (this.count++ === 0) this.host.after(0, () => this.tell());
    this.heard.set(name, isRenamed || this.heard.get(name) === true);
    if (this.count === FLOOD) this.stop?.();
  }

  private tell(): void {
    const { heard, count } = this;
    this.heard = new Map();
    this.count = 0;
    if (count >= FLOOD && !this.isClosed) {
      this.renew();
      heard.set(null, true);
    }
    for (const [name, isRenamed] of heard) if (!this.isClosed) this.listener(name, isRenamed);
  }
}
