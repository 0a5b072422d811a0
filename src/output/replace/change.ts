import { readAt } from '../../input/source';
import type { Task } from '../../system/task';
import type { Sink } from '../sinks';
import type { Target } from './target';

export type Method = 'none' | 'rename' | 'truncate' | 'overwrite' | 'collapse';
export type WriteMode = 'auto' | 'rename' | 'overwrite' | 'live';

/** A change to a file, as each method gets it. */
export interface Change {
  readonly target: Target;
  readonly mode: WriteMode;
  readonly task: Task;
  /** Writes the new content. Returns false if it turns out that the file is to be left alone. */
  produce(sink: Sink): Promise<boolean>;
  /** Makes safe whatever has to be safe before the file changes. */
  prepare(): Promise<void>;
  /** The point of no return: from here on the old content may be gone. */
  committed(): void;
}

const COPY_BYTES = 1 << 18;

/**
 * Copies a file from `start` to `end`, or to wherever it ends. Returns the offset reached.
 * @param task Left out where the copy must not be interrupted.
 */
export async function copyFrom(
  file: { readonly name: string; readonly fd: number },
  start: number,
  end: number,
  sink: Sink,
  task?: Task,
): Promise<number> {
  const chunk = Buffer.allocUnsafe(Math.min(COPY_BYTES, end - start));
  for (let offset = start; ; ) {
    const count = readAt(file.name, file.fd, chunk.subarray(0, end - offset), offset);
    if (count === 0) return offset;
    await sink(chunk.subarray(0, count));
    offset += count;
    await task?.breathe();
  }
}
