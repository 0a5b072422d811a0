import { AllorError } from '../../errors';
import { BLOCK_BYTES } from '../../input/block';
import { growingFile } from '../../input/feeds';
import { type Input, isStdin, subjectOf } from '../../input/input';
import { statInput } from '../../input/open';
import { offsetOf } from '../../system/descriptors';
import { explain, failedWith } from '../../system/errno';
import type { Task } from '../../system/task';
import { type ClockSettings, Clocks, type InputClock } from '../clocks';
import { statOf } from '../disk/host';
import { LogSet } from '../log-set';
import type { Log } from '../read/log';
import type { LogSetSettings } from '../set/settings';
import { Follower } from './follower';
import { PipeInput } from './pipe-input';
import { type Judge, Prompts } from './prompts';
import type { Opening } from './sharing';
import { Turns } from './turns';

const STDIN = '/dev/stdin';

/** Cuts one input. Returns whether the cut reached its end, as against the input running dry. */
export type Work = (follower: Follower, opening: Opening) => Promise<boolean>;

export interface FollowingSettings extends ClockSettings {
  readonly logs: LogSetSettings;
  /** Stands for the globs in a message while there is no input. */
  readonly globsText: string;
  /** With `--partial`. */
  readonly judgeFor?: (name: string) => Judge;
}

/** Takes the inputs of `--follow` from their start to its end, in turns and under its clocks. */
export class Following {
  /** Ends when the run does. */
  readonly task: Task;
  readonly abort: (reason: unknown) => void;
  readonly turns: Turns<Follower>;
  readonly set: LogSet;
  private readonly followers = new Set<Follower>();
  private readonly detach: () => void;
  private readonly clocks: Clocks;
  private readonly scratch = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  private readonly finished = new AllorError('ABORTED', 'run', 'another input has reached its end');
  private winner: Follower | undefined;
  /** Set once the run is under way. */
  private work: Work | undefined;
  private vacancy: InputClock | undefined;

  constructor(
    private readonly settings: FollowingSettings,
    outer: Task,
  ) {
    ({ task: this.task, abort: this.abort, detach: this.detach } = outer.fork());
    const { logs } = settings;
    this.turns = new Turns(this.task);
    this.clocks = new Clocks(settings, outer.observer, this.abort);
    const startOf: LogSetSettings['startOf'] = (name, isThereAtFirst) =>
      logs.startOf?.(name, isThereAtFirst) || (name === STDIN ? (offsetOf(0) ?? 0) : 0);
    const failed: LogSetSettings['failed'] = (name, error, log) => {
      // A named log that has been read may be given other permissions again.
      if (!log?.isNamed || (failedWith(error, 'EACCES') && !log.isMissing)) logs.failed?.(name, error, log);
      else this.abort(error);
    };
    this.set = new LogSet({ ...logs, startOf, failed, found: (log) => this.join(log.name, log) }, this.task);
    this.task.signal?.addEventListener('abort', () => this.end());
  }

  /** Returns whether the input is followed as a file. */
  add(input: Input): boolean {
    const isFile =
      typeof input === 'string' && ((isStdin(input) ? statInput(input) : statOf(input))?.isFile() ?? true);
    // Off Linux, a file on stdin cannot be opened anew and has no known offset, so it is read as a stream.
    const stream =
      isFile && isStdin(input) && offsetOf(0) === undefined ? growingFile(0, this.task) : undefined;
    const isLog = isFile && !stream;
    const name = isLog && (isStdin(input) ? STDIN : input);
    this.join(input, name ? this.set.add(name) : new PipeInput(stream ?? input, this.task));
    return isLog;
  }

  /** Opens the files, and so fixes what is there at first. */
  async open(): Promise<void> {
    this.noteVacancy();
    await this.set.poll();
    this.task.throwIfAborted();
  }

  /**
   * An input that runs dry leaves the others going. One that reaches the cut's end, or fails, stops them.
   * Returns that one, or else all that are left.
   */
  async run(work: Work): Promise<Follower[]> {
    const { followers, task } = this;
    this.work = work;
    for (const follower of followers) follower.done = this.follow(follower, work);
    const ending = task
      .race(new Promise<void>((resolve) => this.clocks.onProcessEnd(resolve)))
      .then(() => this.set.finish())
      .catch(this.abort)
      .then(() => this.end());
    if (this.settings.logs.globs?.length) await ending;
    for (const { done } of followers) await done;
    if (task.signal?.reason !== this.finished) task.throwIfAborted();
    return this.winner ? [this.winner] : [...followers];
  }

  /** Stops all waiting. The positions can still be saved. */
  stop(): void {
    this.clocks.close();
    this.abort(this.finished);
    this.detach();
  }

  private join(input: Input, stream: Log | PipeInput): void {
    const { work } = this;
    const { judgeFor, logs } = this.settings;
    const name = subjectOf(input);
    const clock = this.clocks.add(name, work !== undefined, () => 'isMissing' in stream && stream.isMissing);
    const follower = new Follower(
      input,
      stream,
      clock,
      judgeFor && new Prompts(judgeFor(name), logs.reading),
    );
    this.followers.add(follower);
    this.noteVacancy();
    if (work) follower.done = this.follow(follower, work);
  }

  private async follow(follower: Follower, work: Work): Promise<void> {
    const { stream, clock } = follower;
    try {
      if (await work(follower, await follower.open(this.turns, this.scratch, this.task))) {
        this.winner ??= follower;
        this.abort(this.finished);
      } else if ('isGone' in stream && stream.isGone && !this.task.signal?.aborted) {
        this.followers.delete(follower);
        clock.remove();
        this.noteVacancy();
        this.set.release(stream);
      }
    } catch (error) {
      this.abort(explain(error, 'READ', 'input'));
    } finally {
      this.turns.leave(follower);
      clock.waits();
    }
  }

  private end(): void {
    for (const follower of this.followers) follower.end();
  }

  private noteVacancy(): void {
    this.vacancy?.remove();
    this.vacancy = this.followers.size > 0 ? undefined : this.clocks.add(this.settings.globsText, true);
    this.vacancy?.waits();
  }
}
