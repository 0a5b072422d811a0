/** One log of a `FileSet`. It is followed by name, or with `once` read as far as it goes. */
import { setTimeout as sleep } from 'node:timers/promises';
import { AllorError } from '../../errors';
import { type Log, type LogFile, type LogSet, type LogStream, readLog } from '../../follow';
import { statInput } from '../../input/open';
import { FileSource } from '../../input/source';
import type { Task } from '../../system/task';
import type { FilePosition } from '../record';
import { backoffMs } from '../waiting';
import type { Context } from './context';
import { Input } from './input';
import type { Outage } from './outage';
import { PARTIAL_QUIET_MS } from './partial';
import type { SourcePlan } from './plan';
import type { SourceState } from './saved-source';
import { Stream } from './stream';

const LONGEST_RETRY_MS = 5000;

/** What the logs of one source share. */
export interface SharedByLogs {
  readonly set: LogSet;
  readonly state: SourceState;
  /** It is aborted when the source has to end at once. */
  readonly task: Task;
}

export class FollowedLog extends Input {
  readonly isFile = true;
  /** The follower's side of the stream, once there is a line. It outlasts a failure to read. */
  private logStream: LogStream | undefined;
  private stream: Stream | undefined;
  /** The page goes on searching a log that has been read to its end and closed. */
  private lastOnDisk: Input['onDisk'];
  private backlogBytes = 0;
  private wasMissing = false;

  /** @param log Undefined for a named file that is opened only when it runs. */
  constructor(
    name: string,
    private log: Log | undefined,
    private readonly shared: SharedByLogs,
    plan: SourcePlan,
    context: Context,
  ) {
    super(name, plan, context, log?.isNamed === false ? (log.modifiedMs ?? Date.now()) : undefined);
  }

  override get outages(): Outage[] {
    if (this.wasMissing && !this.log?.isMissing) this.noteWorking();
    return super.outages;
  }

  override get onDisk(): Input['onDisk'] {
    const { log } = this;
    if (!log || !this.textFile) return this.lastOnDisk ?? (this.watched.isNamed ? {} : undefined);
    return { read: positionOf(placeIn(log, log.progress.acknowledged)) };
  }

  override get unsentLines(): Buffer[] {
    return [this.stream?.unsentLine].filter((line) => line !== undefined);
  }

  /**
   * Call it after the set's first poll.
   * @param isFirst What the log holds now is a backlog.
   */
  noteOpened(isFirst: boolean): void {
    const { log } = this;
    try {
      if (isFirst) this.backlogBytes = log?.backlogBytes() ?? 0;
    } catch (error) {
      this.noteProblem(error);
    }
    this.wasMissing = Boolean(log?.isMissing && !log.problem) && !this.context.settings.once;
    if (this.wasMissing) this.noteProblem('it is not there; waiting for it');
  }

  /** Hands over the last records above where the reading starts. */
  override async showHistory(): Promise<void> {
    const file = this.textFile;
    if (!file || file.offset === 0) return;
    const { label: name, context } = this;
    // The follower may let go of the file meanwhile.
    const handle = file.handle.share();
    const { fd, id } = handle;
    const source = new FileSource(name, fd, 0, file.offset);
    const stream = new Stream(context, this);
    try {
      const format = file.learnFormat();
      if (!format) return;
      const text = { name, source, format, start: format.mark.length };
      await stream.aside();
      const reader = stream.begin({ text, follows: false, locate: (offset) => ({ file: id, offset }) });
      await reader.skipToLast(context.settings.history);
      while (!this.isOverdue && (await stream.step('history')));
    } catch (error) {
      this.noteProblem(error, false);
    } finally {
      stream.leave();
      handle.close();
    }
  }

  override stop(): void {
    super.stop();
    this.log?.finish();
  }

  protected override get hasBacklog(): boolean {
    return this.backlogBytes > 0;
  }

  protected async read(): Promise<undefined> {
    const { set, task } = this.shared;
    const { signal } = this.stopping;
    for (let failures = 1; !this.isOverdue; failures++) {
      try {
        await this.follow(await this.opened());
        break;
      } catch (error) {
        if (this.isHalted || task.signal?.aborted) break;
        if (this.outage.problem === undefined) failures = 1;
        if (this.context.settings.once) this.giveUp(error);
        else this.noteProblem(error);
        if (this.hasFailed || signal.aborted) break;
        this.leaveMerge();
        // A fault in the text itself would be met again at the same place.
        if (!(error instanceof AllorError && ['READ', 'WRITE'].includes(error.code))) this.skipToEnd();
      }
      await sleep(Math.min(backoffMs(failures), LONGEST_RETRY_MS), undefined, { signal }).catch(() => {});
    }
    this.closeStream();
    this.lastOnDisk = this.onDisk;
    // A found log that is released can be found again, which with `once` would have it read on and on.
    if (this.log && !this.isHalted && (this.log.isNamed || !this.context.settings.once))
      set.release(this.log);
  }

  /** The file being read, unless it is a folder's binary file, which is passed over. */
  private get textFile(): LogFile | undefined {
    const { file, isNamed } = this.log ?? {};
    return isNamed || !file?.isBinary() ? file : undefined;
  }

  private async opened(): Promise<Log> {
    const { set } = this.shared;
    if (!this.log) {
      this.log = set.add(this.label);
      await set.poll(this.log);
    }
    // This throws the system's own words for a file that is missing.
    if (this.log.isMissing && !this.log.problem && this.context.settings.once) statInput(this.label);
    return this.log;
  }

  /** After a failure it goes on where it was. */
  private async follow(log: Log): Promise<void> {
    const { once, keepsState } = this.context.settings;
    this.stream ??= this.newStream(log);
    const { stream } = this;
    const caughtUp = (): Promise<void> => stream.aside(() => this.context.caughtUp);
    try {
      if (!once && !this.member) await caughtUp();
      this.logStream ??= await readLog(log, this.shared.task, stream.sharing);
      const { source } = this.logStream.detected;
      // Most logs are idle, and need not be learnt from before they have something to say.
      if (!stream.reader && (this.member || (await source.extent(0)) > 0))
        await this.begin(log, stream, this.logStream);
      for (const { reader } = stream; reader && !this.isOverdue; ) {
        const isBacklog = once || reader.offset < this.backlogBytes;
        // A backlog that has been truncated must not keep the others waiting.
        if (this.member && !once && !(isBacklog && (await source.hasMore(reader.offset, 0)))) {
          this.leaveMerge();
          await caughtUp();
        }
        if (!(await stream.step(isBacklog ? 'backlog' : 'live', this.member))) break;
        this.noteWorking();
      }
      if (once && keepsState && this.plan.config.partial) await this.sendIfQuiet(stream);
    } finally {
      await stream.reader?.putAway();
      stream.leave();
    }
  }

  private newStream(log: Log): Stream {
    const { state } = this.shared;
    return new Stream(this.context, this, {
      earlier: state.progressOf(this.label),
      unfinished: () => log.unfinished(),
      onProgress: (progress) => {
        this.logStream?.opened.markRead?.(progress.offset);
        state.note(this.label, progress);
      },
    });
  }

  private async begin(log: Log, stream: Stream, { opened, detected, base }: LogStream): Promise<void> {
    const { once, keepsState } = this.context.settings;
    await stream.aside();
    stream.begin({
      text: detected,
      follows: !once,
      modified: once && !keepsState ? log.modifiedMs : undefined,
      above: opened.above?.(),
      locate: (offset) => positionOf(placeIn(log, base + offset)),
      fileAbove: (offset) => {
        const { handle, offset: size } = placeIn(log, base + offset) ?? {};
        if (!handle || !size || handle.isClosed) return undefined;
        return { size, bytesAt: (start, length) => handle.bytesAt(start, Math.min(length, size - start)) };
      },
    });
  }

  /** A run from cron leaves an unfinished line in the log. With `--partial` it counts, if its writer has paused. */
  private async sendIfQuiet(stream: Stream): Promise<void> {
    if (this.isOverdue || !stream.unsentLine) return;
    const stats = statInput(this.label);
    const ageMs = Math.max(Date.now() - Number(stats?.mtimeMs), 0);
    await stream.aside(() => sleep(Math.max(PARTIAL_QUIET_MS - ageMs, 0)));
    if (statInput(this.label)?.size === stats?.size) await stream.sendUnfinishedLine('backlog', this.member);
  }

  private skipToEnd(): void {
    this.closeStream();
    this.backlogBytes = 0;
    this.shared.state.note(this.label, {});
    this.log?.skipToEnd();
  }

  private closeStream(): void {
    this.logStream?.opened.close();
    this.logStream = this.stream = undefined;
  }

  private noteWorking(): void {
    this.wasMissing = false;
    if (!this.log?.problem) this.outage.end();
  }
}

type PlaceInFile = Pick<LogFile, 'handle' | 'offset'>;

/** The file and the offset in it of a byte of the log that has not been acknowledged, or has yet to be read. */
function placeIn(log: Log, offset: number): PlaceInFile | undefined {
  return offset === log.offset ? log.file : log.progress.locate(offset);
}

function positionOf(place: PlaceInFile | undefined): FilePosition | undefined {
  return place && { file: place.handle.id, offset: place.offset };
}
