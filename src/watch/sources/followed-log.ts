/** A file that is followed by name, or with `once` read as far as it goes. */
import { setTimeout as sleep } from 'node:timers/promises';
import { AllorError } from '../../errors';
import { statOf } from '../../follow/folders';
import { FollowedFile } from '../../follow/followed-file';
import type { LogFile } from '../../follow/log-file';
import type { Surroundings } from '../../follow/neighbours';
import { statInput } from '../../input/open';
import { isSameFile } from '../../system/files';
import { backoffMs } from '../waiting';
import type { Context } from './context';
import { FileStream, isBinary, showHistory } from './file-stream';
import { Input } from './input';
import type { SourcePlan } from './plan';
import type { Places } from './saved-source';

const LONGEST_RETRY_MS = 5000;
const BINARY_POLL_MS = 2000;

/** What the logs of one source share. */
export interface Home {
  readonly around: Surroundings;
  readonly places: Places;
  /** Moves a log that has just been opened to where it starts. Returns whether what follows is a backlog. */
  position(file: FollowedFile): boolean;
  noteMissed(path: string): void;
  /** Takes back a log that was found, and is gone. */
  release(file: FollowedFile): Promise<void>;
}

export class FollowedLog extends Input {
  readonly isFile = true;
  private stream: FileStream | undefined;
  private isGone = false;
  private isMissing = false;

  /** @param found Unless it is named outright. */
  constructor(
    path: string,
    private readonly found: FollowedFile | undefined,
    private readonly home: Home,
    plan: SourcePlan,
    context: Context,
  ) {
    super(path, plan, context, found && Number(found.files.queue.at(-1)?.stats.mtimeMs ?? Date.now()));
    if (found) this.begin(found);
  }

  override async open(): Promise<void> {
    await this.context.task.breathe();
    await this.openByName().catch((error) => {
      if (!this.hasQuit) this.noteProblem(error);
      this.home.noteMissed(this.label);
    });
  }

  override async showHistory(): Promise<void> {
    const [file] = this.stream?.file.files.queue ?? [];
    if (file && !(this.found && isBinary(file)))
      await showHistory(file, this, this.context).catch((error) => this.noteProblem(error));
  }

  /** Puts its position in the state. */
  note(): void {
    if (!this.isHalted) this.stream?.file.noteInState();
  }

  rotatedFiles(): LogFile[] {
    const { held = [] } = this.stream?.file.files ?? {};
    const stats = statOf(this.label);
    return held.filter((file) => !file.isClosed && !isSameFile(file.stats, stats));
  }

  override stop(): void {
    super.stop();
    this.stream?.end();
  }

  /** It may have to wait long for the turn in which it ends. */
  override halt(): void {
    super.halt();
    this.stream?.file.close().catch(() => {});
  }

  /** Its name is gone, so it ends with what is left. */
  retire(): void {
    this.isGone = true;
    this.stream?.retire();
    this.stopping.abort();
  }

  protected override get hasBacklog(): boolean {
    return Boolean(this.stream?.backlogBytes);
  }

  /** Its source has broken off all that was under way, which is no fault of the log's. */
  private get hasQuit(): boolean {
    return this.isHalted || this.home.around.task.signal?.aborted === true;
  }

  protected async read(): Promise<undefined> {
    const { signal } = this.stopping;
    for (let failures = 1; !this.isOverdue; failures++) {
      try {
        if (!signal.aborted) await this.openByName();
        if (this.stream) await this.follow(this.stream);
        break;
      } catch (error) {
        if (this.hasQuit) break;
        // The source's discovery takes over from here.
        if (this.isMissing && statOf(this.label)?.isDirectory()) break;
        if (this.problem === undefined) failures = 1;
        if (this.context.settings.once) this.giveUp(error);
        else this.noteProblem(error);
        if (this.hasFailed || signal.aborted) break;
        this.leaveMerge();
        // What is wrong with the text itself would be met again at the same place.
        const isPassing = error instanceof AllorError && ['READ', 'WRITE'].includes(error.code);
        if (!isPassing) this.stream = this.stream?.fromEnd();
      }
      await sleep(Math.min(backoffMs(failures), LONGEST_RETRY_MS), undefined, { signal }).catch(() => {});
    }
    await this.close();
  }

  private async openByName(): Promise<void> {
    const { label, home } = this;
    if (this.stream || this.hasQuit) return;
    const file = await FollowedFile.open(label, { state: home.places, from: 0 }, home.around);
    // The log may be missing for a moment after a rotation, but then its predecessor is there.
    this.isMissing = file.files.queue.length === 0;
    try {
      if (this.isMissing && this.context.settings.once) statInput(label);
      else if (this.isMissing) this.noteProblem('it is not there; waiting for it');
      this.begin(file);
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  private begin(file: FollowedFile): void {
    const { home, context } = this;
    const backlogBytes = home.position(file) ? file.measureBacklog().size : 0;
    this.stream = new FileStream(context, this, home, file, backlogBytes);
  }

  /** After a failure it goes on where it was. */
  private async follow(stream: FileStream): Promise<void> {
    const { once } = this.context.settings;
    const { signal } = this.stopping;
    const caughtUp = (): Promise<void> => stream.aside(() => this.context.caughtUp);
    if (signal.aborted) stream.end();
    try {
      await stream.look();
      if (stream.file.files.queue.length > 0) this.noteRetry();
      if (!once && !this.member) await caughtUp();
      await stream.open();
      if (this.found && stream.isAtBinary()) return await this.awaitText(stream);
      // Most logs are idle, and need not be learnt from before they have something to say.
      if (!(await stream.start(!this.member))) return;
      while (!this.isOverdue) {
        // A backlog that has been truncated must not keep the others waiting.
        if (this.member && !once && !(await stream.hasBacklog())) {
          this.leaveMerge();
          await caughtUp();
        }
        if (!(await stream.step(once || stream.isInBacklog ? 'backlog' : 'live', this.member))) break;
        stream.refuseOutput();
        this.noteWorking();
      }
    } finally {
      await stream.pause();
    }
  }

  /** A log with NULs in it, as after a crash, is text again once it has been rotated. */
  private async awaitText(stream: FileStream): Promise<void> {
    const { signal } = this.stopping;
    const { files } = stream.file;
    this.leaveMerge();
    stream.retire();
    stream.leave();
    for (let isText = stream.passBinaries(); !isText; ) {
      if (this.context.settings.once || signal.aborted) return;
      await sleep(BINARY_POLL_MS, undefined, { signal }).catch(() => {});
      if (!files.mayHaveChanged()) continue;
      // The next stream meets any error again.
      await files.lookClosely().catch(() => {});
      isText = stream.passBinaries();
    }
    this.stream = stream.anew();
    await this.follow(this.stream);
  }

  private async close(): Promise<void> {
    const { stream } = this;
    if (!stream) return;
    this.note();
    this.stream = undefined;
    stream.close();
    await (this.isGone ? this.home.release(stream.file) : stream.file.close());
  }
}
