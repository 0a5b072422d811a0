import type { AllorError } from '../errors';
import { type Input, isStdin, subjectOf } from '../input/input';
import { statInput } from '../input/open';
import type { Reading } from '../input/sniff';
import { offsetOf } from '../system/descriptors';
import { errnoOf } from '../system/errno';
import type { Task } from '../system/task';
import type { Admitting } from './admission';
import type { Clocks, InputClock } from './clocks';
import { Discovery } from './discovery';
import { FileEvents } from './file-events';
import { FileInput } from './file-input';
import { Folders, statOf } from './folders';
import { FollowedFile } from './followed-file';
import { Follower } from './follower';
import { parseGlob } from './glob';
import { Ledger } from './ledger';
import type { Surroundings } from './neighbours';
import { PipeInput } from './pipe-input';
import { type Judge, Prompts } from './prompts';
import type { State } from './state';

export interface RosterSettings extends Admitting {
  readonly state?: State;
  readonly reading: Reading;
  /** Files start past the lines that are there. */
  readonly onlyNew?: boolean;
  /** With `--partial`. */
  readonly judgeFor?: (name: string) => Judge;
  readonly globs: readonly string[];
  /** A file or a folder that a glob leads to cannot be read. */
  failed(error: AllorError): void;
}

/** The inputs of a run: those that it names, and those that its globs find and lose. */
export class Roster {
  readonly followers = new Set<Follower>();
  readonly watcher = new FileEvents();
  readonly discovery: Discovery | undefined;
  /** Set once the run is under way. */
  onJoin: ((follower: Follower) => void) | undefined;
  private readonly found = new Map<FollowedFile, Follower>();
  private readonly around: Surroundings;
  /** Stands for the globs while there is no input. */
  private vacancy: InputClock | undefined;

  constructor(
    private readonly settings: RosterSettings,
    private readonly clocks: Clocks,
    task: Task,
  ) {
    const { reading, globs, onlyNew, failed } = settings;
    const ledger = globs.length > 0 ? new Ledger() : undefined;
    this.around = { reading, folders: new Folders(), task, ledger };
    this.discovery =
      ledger &&
      new Discovery(
        globs.map(parseGlob),
        { ...settings, from: onlyNew ? 'end' : 0, keepsLooking: true },
        {
          found: (log) => this.found.set(log, this.join(log.files.name, log)),
          gone: (log) => this.dismiss(log).catch(failed),
          failed,
        },
        { ...this.around, ledger },
      );
  }

  get files(): FollowedFile[] {
    return [...this.followers].flatMap(({ stream }) => (stream instanceof FileInput ? stream.file : []));
  }

  /** Opens an input, and so fixes what is there at first. Returns whether it is a file. */
  async add(input: Input): Promise<boolean> {
    const { state, onlyNew } = this.settings;
    const isFile =
      typeof input === 'string' && ((isStdin(input) ? statInput(input) : statOf(input))?.isFile() ?? true);
    if (isFile) {
      const from = onlyNew ? 'end' : isStdin(input) ? (offsetOf(0) ?? 0) : 0;
      const name = isStdin(input) ? '/dev/stdin' : input;
      this.join(input, await FollowedFile.open(name, { state, from }, this.around));
    } else this.join(input);
    await this.around.task.breathe();
    return isFile;
  }

  /** The same for the files that match the globs. */
  async addMatches(): Promise<void> {
    this.noteVacancy();
    await this.discovery?.start();
  }

  /** Lets go of a found log that has got out of reach or is no file any more. Returns whether it did. */
  excuses({ stream }: Follower, error: AllorError): boolean {
    const isAboutName = error.code === 'READ' && ['EACCES', 'ELOOP', undefined].includes(errnoOf(error));
    if (!isAboutName || !(stream instanceof FileInput) || !this.found.has(stream.file)) return false;
    if (statOf(stream.file.files.name)?.isFile() && errnoOf(error) !== 'EACCES') return false;
    this.settings.failed(error);
    this.dismiss(stream.file).catch(this.settings.failed);
    return true;
  }

  private join(input: Input, file?: FollowedFile): Follower {
    const { around, watcher, onJoin } = this;
    const { judgeFor, reading, state } = this.settings;
    const name = subjectOf(input);
    const follower = new Follower(
      input,
      file
        ? new FileInput(name, file, around, state !== undefined, watcher)
        : new PipeInput(input, around.task),
      this.clocks.add(name, onJoin !== undefined, () => file?.files.queue.length === 0),
      judgeFor && new Prompts(judgeFor(name), reading),
    );
    this.followers.add(follower);
    this.noteVacancy();
    onJoin?.(follower);
    return follower;
  }

  private async dismiss(log: FollowedFile): Promise<void> {
    const follower = this.found.get(log);
    if (!(follower?.stream instanceof FileInput)) return;
    this.found.delete(log);
    follower.stream.retire();
    await follower.done;
    if (this.around.task.signal?.aborted) return;
    this.followers.delete(follower);
    follower.clock.remove();
    this.noteVacancy();
    await this.discovery?.release(log);
  }

  private noteVacancy(): void {
    this.vacancy?.remove();
    this.vacancy =
      this.followers.size > 0 ? undefined : this.clocks.add(this.settings.globs.join(', '), true);
    this.vacancy?.waits();
  }
}
