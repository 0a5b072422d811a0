import { type FSWatcher, watch } from 'node:fs';

/** With so many events at a stretch they may never end, and the kernel's queue is about to drop some. */
const FLOOD = 10_000;

/** @param name Null if anything may have happened. @param isRenamed The name has come or gone. */
type Listener = (name: string | null, isRenamed: boolean) => void;

/**
 * The events of a file or a folder, once for each name in a turn of the event loop. Node goes on taking events
 * for as long as there are any, so work done for each would let a busy folder shut out timers and signals.
 */
export class PathWatch {
  private watcher: FSWatcher | undefined;
  private heard = new Map<string | null, boolean>();
  private count = 0;
  private isClosed = false;

  constructor(
    private readonly path: string,
    private readonly listener: Listener,
  ) {}

  get isOn(): boolean {
    return this.watcher !== undefined;
  }

  /** Watches what the path stands for now. The kernel keeps its watch if that is the same as before. */
  renew(): this {
    const old = this.watcher;
    try {
      this.watcher = watch(this.path, (event, name) => this.hear(name, event === 'rename'));
      this.watcher.on('error', () => this.hear(null, true));
    } catch {
      // Missing, unreadable, or the user's watches are used up: the poll covers it.
      this.watcher = undefined;
    }
    old?.close();
    return this;
  }

  close(): void {
    this.isClosed = true;
    this.watcher?.close();
  }

  private hear(name: string | null, isRenamed: boolean): void {
    if (this.count++ === 0) setImmediate(() => this.tell());
    this.heard.set(name, isRenamed || this.heard.get(name) === true);
    if (this.count === FLOOD) this.watcher?.close();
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
