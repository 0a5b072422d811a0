import { type FSWatcher, watch } from 'node:fs';
import { dirname, parse } from 'node:path';
import type { Task } from '../system/task';
import type { Lineage } from './lineage';
import type { Waiter } from './log-feed';

/** Events do not come over NFS, into some containers, or for a folder that does not exist yet. */
const POLL_MS = 500;

/** Wakes a follower on file-system events, with a slow poll behind them. */
export class Watcher implements Waiter {
  isOver = false;
  private readonly timer = setInterval(() => this.look(), POLL_MS);
  private folder: FSWatcher | undefined;
  private file: FSWatcher | undefined;
  /** The file that `file` watches. */
  private watched: unknown;
  private wake: (() => void) | undefined;

  constructor(
    private readonly lineage: Lineage,
    private readonly task: Task,
  ) {
    this.arm();
  }

  async wait(): Promise<void> {
    // What happened before a new watch began would otherwise go unseen until the poll.
    if (this.arm() || this.isOver) return;
    await this.task.race(new Promise<void>((resolve) => (this.wake = resolve)));
  }

  /** Says that no more will come. */
  end(): void {
    this.isOver = true;
    this.wake?.();
  }

  close(): void {
    clearInterval(this.timer);
    this.folder?.close();
    this.file?.close();
  }

  /** New files are opened even while a slow reader holds the reading back, before rotation can take them away. */
  private look(mayBeNew = true): void {
    try {
      if (mayBeNew && !this.wake) this.lineage.discover();
    } catch {
      // The reader meets the same error at its next look, and reports it.
    }
    this.wake?.();
    this.wake = undefined;
  }

  /** Returns whether a watch has begun. The file has its own, since a link may lead out of the folder. */
  private arm(): boolean {
    const { path, queue } = this.lineage;
    const newest = queue.at(-1);
    if (this.folder && newest === this.watched) return false;
    const stem = parse(path).name;
    const before = [this.folder, this.file];
    this.folder = tryWatch(dirname(path), (event, name) => {
      if (name === null || name.startsWith(stem)) this.look(event === 'rename');
    });
    this.file = newest && tryWatch(path, () => this.look(false));
    this.watched = newest;
    for (const watcher of before) watcher?.close();
    return this.folder !== undefined;
  }
}

function tryWatch(
  path: string,
  listener: (event: string, name: string | null) => void,
): FSWatcher | undefined {
  try {
    return watch(path, listener).on('error', () => listener('rename', null));
  } catch {
    // Missing, unreadable, or the user's watches are used up: the poll covers it.
    return undefined;
  }
}
