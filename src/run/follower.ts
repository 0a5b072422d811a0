import { Log } from '../follow/log';
import type { State } from '../follow/state';
import { StoppableFeed } from '../follow/stoppable-feed';
import { Watcher } from '../follow/watcher';
import { isStdin, openInput, statInput, subjectOf } from '../input/open';
import type { Feed } from '../input/spool';
import type { Input } from '../options/types';
import { usageError } from '../options/values';
import type { Output } from '../output/output';
import { offsetOf } from '../system/descriptors';
import { unless } from '../system/errno';
import type { Run } from './context';
import { type Reporter, Session } from './session';

/** A pipe that never pauses has to stop counting as what was there at first some time. */
const LONGEST_BACKLOG_MS = 1000;

interface Opening {
  readonly session: Session;
  /** The end of what was there at first, where that is known without reading it. */
  readonly horizon?: number;
  /** Whether some of what was there at first has still to be read. */
  hasMore(): Promise<boolean>;
}

/** One followed input: a file by its name, or a pipe. */
export class Follower {
  readonly log: Log | undefined;
  private readonly watcher: Watcher | undefined;
  private pipe: StoppableFeed | undefined;
  private reporter: Reporter | undefined;
  private hasOutput = false;
  private isOver = false;
  private hasRunDry = false;

  constructor(
    private readonly run: Run,
    private readonly input: Input,
    state: State | undefined,
  ) {
    const { job, task } = run;
    const isFile =
      typeof input === 'string' && (unless(['ENOENT'], () => statInput(input))?.isFile() ?? true);
    if (!isFile && job.options.new) throw usageError('new', 'a pipe has nothing there at first to ignore');
    if (!isFile) return;
    const from = job.options.new ? 'end' : isStdin(input) ? (offsetOf(0) ?? 0) : 0;
    this.log = new Log(isStdin(input) ? '/dev/stdin' : input, job.reading, { state, from }, task);
    this.watcher = new Watcher(this.log.lineage, task);
  }

  /** Returns whether the cut reached its end, as against the input running dry. */
  async follow(kept: Output | undefined, timed: (feed: Feed) => Feed): Promise<boolean> {
    const wrap = (feed: Feed): Feed => {
      const read = async (target: Buffer): Promise<number> => {
        const count = await feed.read(target);
        this.hasRunDry = count === 0;
        return count;
      };
      return timed({ read, close: () => feed.close(), backlog: feed.backlog });
    };
    const { session, horizon, hasMore } = await (this.log
      ? this.openLog(this.log, wrap)
      : this.openPipe(wrap));
    try {
      await session.deliver(
        session.cut.batches(
          horizon ??
            (await awaitBacklog(session, hasMore, () => this.hasRunDry || this.pipe?.hasEnded === true)),
        ),
        { kept },
      );
      this.reporter = session.finish();
      this.hasOutput = kept?.hasContent ?? false;
      const { findings, matched } = session.cut;
      return (
        matched &&
        (!this.hasRunDry || findings.endLine !== undefined || this.run.job.options.wait !== undefined)
      );
    } finally {
      session.close();
    }
  }

  /** Lets it read what is left, and stop. */
  end(): void {
    this.isOver = true;
    (this.watcher ?? this.pipe)?.end();
  }

  report(toFile: boolean): void {
    this.reporter?.(toFile && this.hasOutput ? 'append' : 'none');
  }

  close(): void {
    this.watcher?.close();
    this.log?.close();
  }

  private async openLog(log: Log, wrap: (feed: Feed) => Feed): Promise<Opening> {
    const { run, input } = this;
    const { opened, detected, atFirst, isExact } = await log.open(
      subjectOf(input),
      this.watcher as Watcher,
      wrap,
    );
    const hasMore = async (): Promise<boolean> => !this.hasRunDry && opened.source.seenSize < atFirst;
    return {
      session: new Session(run, input, opened, detected),
      horizon: isExact ? atFirst : undefined,
      hasMore,
    };
  }

  private async openPipe(wrap: (feed: Feed) => Feed): Promise<Opening> {
    const { run, input } = this;
    const opened = openInput(input, run.task, (feed) => {
      this.pipe = new StoppableFeed(feed);
      if (this.isOver) this.pipe.end();
      return wrap(this.pipe);
    });
    const session = await Session.open(run, input, opened);
    // What a pipe has at first is what it sends before it pauses.
    const deadline = Date.now() + LONGEST_BACKLOG_MS;
    const hasMore = async (): Promise<boolean> =>
      !session.gzip && Date.now() < deadline && (await this.pipe?.hasMore()) === true;
    return { session, hasMore };
  }
}

/** Reads what is there at first, if the cut depends on that, and returns the end of its last complete line. */
async function awaitBacklog(
  { text, scanner, cut }: Session,
  hasMore: Opening['hasMore'],
  hasEnded: () => boolean,
): Promise<number> {
  const { source } = text;
  if (cut.plan.tail === undefined && (cut.plan.start?.nth ?? 1) > 0) return text.start;
  while (await hasMore()) await source.extent(source.seenSize);
  const size = source.seenSize;
  if (size <= text.start) return text.start;
  const lastLine = await scanner.skipUp(text.start, size, 1);
  const isUnfinished = text.held(lastLine, size)?.unterminated && !hasEnded();
  text.forget();
  return isUnfinished ? lastLine : size;
}
