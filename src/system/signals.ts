import { IS_WINDOWS } from './platform';
import type { Task } from './task';

/** The signals that end a process unless it listens, and that Node lets it listen to. */
const FATAL: NodeJS.Signals[] = IS_WINDOWS
  ? ['SIGINT', 'SIGBREAK', 'SIGHUP']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGALRM', 'SIGUSR2', 'SIGXCPU'];

/** How to abort each run that is holding signals back. */
const guarded = new Set<() => void>();
let caught: NodeJS.Signals | undefined;

/**
 * Runs `work` so that a signal which would end the process aborts it instead, and ends the process only
 * once it has cleaned up. Work that does not look at its task is thereby carried to its end. A signal
 * that the program listens to itself is left to the program.
 */
export async function holdingSignals<T>(outer: Task, work: (task: Task) => Promise<T>): Promise<T> {
  const { task, abort, detach } = outer.fork();
  if (guarded.size === 0) for (const signal of FATAL) process.prependListener(signal, onSignal);
  guarded.add(abort);
  if (caught) abort();
  try {
    return await work(task);
  } finally {
    detach();
    // A signal that came during synchronous work is still queued, and would be lost with its listener.
    await task.yield();
    await task.yield();
    guarded.delete(abort);
    if (caught) task.observer.close?.();
    if (guarded.size === 0) release();
  }
}

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  caught ??= signal;
  for (const abort of guarded) abort();
}

function release(): void {
  for (const signal of FATAL) process.off(signal, onSignal);
  // Windows cannot send Ctrl+Break, or the closing of the console, a second time.
  if (caught) process.kill(process.pid, IS_WINDOWS ? 'SIGINT' : caught);
  caught = undefined;
}
