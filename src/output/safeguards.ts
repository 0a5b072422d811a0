import { AllorError } from '../errors';
import { explain, reasonOf } from '../system/errno';
import type { Task } from '../system/task';
import { type Addition, openAddition } from './addition';
import type { Output } from './output';
import { backUp } from './replace/backup';
import type { Target } from './replace/target';
import { ReaderGone } from './sinks';
import { packingFor, type Writing } from './writing';

/** What has to be safe before a destination changes: the removed lines, and the backup. */
export class Safeguards {
  private archive: Addition | undefined;
  private preparing: Promise<void> | undefined;
  private isCommitted = false;

  private constructor(
    private readonly writing: Writing,
    private readonly task: Task,
    private readonly target: Target | undefined,
  ) {}

  /**
   * Runs `work`, and takes the saved lines back unless it commits.
   * @param target The destination, if it is a file that exists.
   */
  static async around<T>(
    writing: Writing,
    task: Task,
    name: string,
    target: Target | undefined,
    work: (safeguards: Safeguards) => Promise<T>,
  ): Promise<T> {
    const safeguards = new Safeguards(writing, task, target);
    const path = writing.saveRemoved;
    try {
      if (path !== undefined) {
        // The lines of a private file stay private.
        const mode = target && (Number(target.stats.mode) & 0o666) | 0o600;
        safeguards.archive = await openAddition(
          path,
          { mode, reading: writing.reading, packing: packingFor(writing, path, task), startsNewLine: true },
          task,
        );
      }
      return await work(safeguards);
    } catch (error) {
      throw safeguards.explain(error, name);
    } finally {
      safeguards.archive?.close();
    }
  }

  get removed(): Output | undefined {
    return this.archive?.output;
  }

  readonly prepare = (): Promise<void> => {
    this.preparing ??= this.makeSafe();
    return this.preparing;
  };

  readonly committed = (): void => {
    this.isCommitted = true;
    if (this.archive?.output.hasContent) this.archive.keep();
  };

  private async makeSafe(): Promise<void> {
    const { appends, mode, backupSuffix } = this.writing;
    const mayHaveGrown = appends || mode === 'live' || mode === 'overwrite';
    await this.archive?.sync();
    if (this.target && backupSuffix !== undefined)
      await backUp(this.target, this.target.name + backupSuffix, mayHaveGrown, this.task);
  }

  private explain(error: unknown, name: string): AllorError {
    // Only the reader of the result may leave quietly. Here lines were to be saved and were not.
    if (error instanceof ReaderGone && error.destination === this.writing.saveRemoved) {
      return new AllorError(
        'WRITE',
        error.destination,
        'its reader left before the removed lines were saved',
        error,
      );
    }
    if (!this.isCommitted || error instanceof AllorError) return explain(error, 'WRITE', name);
    return new AllorError(
      'WRITE',
      name,
      `it has been changed, but that may not be on the disk yet: ${reasonOf(error)}`,
      error,
    );
  }
}
