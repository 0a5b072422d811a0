/** The programs that each run has started, so that none outlives its run, however that ends. */
import type { Observer, Task } from './task';

type Stop = () => Promise<unknown>;

/** All the tasks of a run share its observer. */
const running = new WeakMap<Observer, Set<Stop>>();

/** Returns a function that takes the entry back. */
export function atEndOfRun({ observer }: Task, stop: Stop): () => void {
  const stops = running.get(observer) ?? new Set();
  running.set(observer, stops.add(stop));
  return () => stops.delete(stop);
}

/** Kills what is still running, and waits until it is gone. */
export async function endPrograms({ observer }: Task): Promise<void> {
  for (const stop of running.get(observer) ?? []) await stop();
}
