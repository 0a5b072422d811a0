import type { Task } from '../../system/task';

interface Reader {
  /** Another is about to use the engine's memory, so whatever this one has there is void. */
  displaced(): void;
}

/**
 * The inputs of a run share one engine and one output, and so work one at a time. Each has its turn from when
 * it gets lines until it asks for more, and they are served in the order in which they asked.
 */
export class Turns<Each extends Reader> {
  /** Whose turn it is, or was last. */
  holder: Each | undefined;
  private lastInLine = Promise.resolve();
  private release: (() => void) | undefined;

  constructor(private readonly task: Task) {}

  /** Gives up the reader's turn, if it has it, until `work` is done. */
  async after<T>(reader: Each, work: () => Promise<T>): Promise<T> {
    this.leave(reader);
    const result = await work();
    const before = this.lastInLine;
    let release = (): void => {};
    this.lastInLine = new Promise((resolve) => (release = resolve));
    await before;
    if (this.holder !== reader) this.holder?.displaced();
    this.holder = reader;
    this.release = release;
    await this.task.breathe();
    return result;
  }

  leave(reader: Each): void {
    if (this.holder === reader) this.release?.();
  }
}
