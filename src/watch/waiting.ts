/** The longest delay that a timer takes. Beyond it Node fires at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 30_000;

/** How long to wait after so many failures in a row. */
export function backoffMs(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LAST_RETRY_MS);
}

/** A condition variable: it lets loops sleep until something has changed. */
export class Condition {
  private readonly sleepers = new Set<() => void>();

  /** Resolves at the next `notifyAll`, or after `ms`. */
  wait(ms = MAX_DELAY_MS): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.min(Math.ceil(ms), MAX_DELAY_MS));
      this.sleepers.add(wake);
    });
  }

  notifyAll(): void {
    for (const wake of this.sleepers) wake();
  }
}

/** Rejects after `ms` or at the abort, whether or not `work` heeds its signal. */
export function within<T>(
  ms: number,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new TimeUp(`no answer within ${ms / 1000} s`));
  const timer = setTimeout(abort, ms);
  outer.addEventListener('abort', abort);
  return new Promise<T>((resolve, reject) => {
    controller.signal.addEventListener('abort', () => reject(controller.signal.reason));
    work(controller.signal).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    outer.removeEventListener('abort', abort);
  });
}

export class TimeUp extends Error {}
