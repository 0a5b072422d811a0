import type { Detected } from '../input/detect';
import type { OpenInput } from '../input/open';
import { type Reading, sniff } from '../input/sniff';
import { type Feed, Spool } from '../input/spool';
import type { Task } from '../system/task';
import { Journal } from './journal';
import { Lineage } from './lineage';
import { LogFeed, type Waiter } from './log-feed';
import type { State } from './state';

export interface LogStart {
  readonly state?: State;
  /** Where to start in a log that `state` does not know: an offset, or past the lines that are there. */
  readonly from: number | 'end';
}

/** A file read by name, across rotation, from where `--state` or `--new` says. */
export class Log {
  readonly lineage: Lineage;
  private readonly journal: Journal | undefined;
  private readTo = 0;

  constructor(
    path: string,
    private readonly reading: Reading,
    private readonly start: LogStart,
    private readonly task: Task,
  ) {
    this.lineage = new Lineage(path, reading, task.observer);
    try {
      const bookmarks = start.state?.bookmarksOf(path);
      this.lineage.resume(bookmarks ?? []);
      const [track] = bookmarks ? [] : this.lineage.queue;
      track?.moveTo(start.from === 'end' ? track.endOfLinesWithin(track.size()) : start.from);
    } catch (error) {
      this.lineage.close();
      throw error;
    }
    this.journal = start.state && new Journal(this.lineage);
  }

  /** Waits until the log has a line, or will have none. `atFirst` bytes were there at first; over several files, at least that many. */
  async open(
    name: string,
    waiter: Waiter,
    wrap = (feed: Feed): Feed => feed,
  ): Promise<{ opened: OpenInput; detected: Detected; atFirst: number; isExact: boolean }> {
    const feed = new LogFeed(this.lineage, waiter, this.journal);
    const atFirst = feed.markBacklog();
    const format = (await feed.awaitFormat()) ?? sniff(Buffer.alloc(0), this.reading, name);
    const source = new Spool(name, wrap(feed), this.task);
    const markRead = (offset: number): void => {
      this.readTo = offset;
    };
    const opened = { source, markRead, close: () => source.close() };
    return {
      opened,
      detected: { name, source, format, start: 0, gzip: false },
      atFirst,
      isExact: feed.backlog !== undefined,
    };
  }

  /** Puts the position in the state, which is saved separately. */
  noteInState(): void {
    if (this.journal) this.start.state?.set(this.lineage.path, this.journal.bookmarksAt(this.readTo));
  }

  close(): void {
    this.lineage.close();
  }
}
