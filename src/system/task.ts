import { AllorError } from '../errors';

const BUSY_MS = 15;

/** How far the current stage of a run has come. */
export interface Progress {
  subject: string;
  doneBytes: number;
  totalBytes: number | undefined;
}

/** Where a run's side remarks go. The library has no use for them; the command shows them. */
export interface Observer {
  warn?(subject: string, remark: string): void;
  /** A remark for a person at a terminal. It is unset where there is none. */
  hint?: (subject: string, remark: string) => void;
  /** Lines have arrived in a followed input, whether or not they are shown. */
  linesArrived?(): void;
  /** A block of an input has been read as lines. */
  sawText?: (text: Buffer) => void;
  /** A stream has gone on for some megabytes. */
  sawLongStream?(): void;
  /** Text is about to go to stdout. */
  beforeOutput?(): void;
  /** The process is about to end on a signal. */
  close?(): void;
  readonly progress?: Progress;
}

/**
 * One run's link to the event loop. Files are read and scanned synchronously, which is fastest, so
 * every long loop calls `breathe`: that is when timers, signal handlers and aborts get their turn.
 */
export class Task {
  private breathedAt = Date.now();

  constructor(
    readonly signal: AbortSignal | undefined,
    readonly observer: Observer = {},
  ) {}

  /** The same run, with a second way to stop it. Call `detach` when done. */
  fork(): { task: Task; abort: (reason?: unknown) => void; detach: () => void } {
    const controller = new AbortController();
    const abort = (reason?: unknown): void => controller.abort(reason);
    const detach = this.onAbort(() => abort(this.signal?.reason));
    return { task: new Task(controller.signal, this.observer), abort, detach };
  }

  async breathe(): Promise<void> {
    if (Math.abs(Date.now() - this.breathedAt) >= BUSY_MS) await this.yield();
    this.throwIfAborted();
  }

  async yield(): Promise<void> {
    await new Promise(setImmediate);
    this.breathedAt = Date.now();
  }

  throwIfAborted(): void {
    if (this.signal?.aborted) throw this.abortError();
  }

  /** Waits for `promise`, or for the abort if that comes first. */
  race<T>(promise: Promise<T>): Promise<T> {
    if (!this.signal) return promise;
    return new Promise<T>((resolve, reject) => {
      const detach = this.onAbort(() => reject(this.abortError()));
      promise.then(resolve, reject).finally(detach);
    });
  }

  async sleep(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    try {
      await this.race(new Promise((resolve) => (timer = setTimeout(resolve, ms))));
    } finally {
      clearTimeout(timer);
    }
  }

  advance(subject: string, doneBytes: number, totalBytes: number | undefined): void {
    const { progress } = this.observer;
    if (progress) Object.assign(progress, { subject, doneBytes, totalBytes });
  }

  private onAbort(listener: () => void): () => void {
    if (this.signal?.aborted) listener();
    else this.signal?.addEventListener('abort', listener, { once: true });
    return () => this.signal?.removeEventListener('abort', listener);
  }

  private abortError(): AllorError {
    const reason: unknown = this.signal?.reason;
    return reason instanceof AllorError ? reason : new AllorError('ABORTED', 'run', 'aborted', reason);
  }
}
