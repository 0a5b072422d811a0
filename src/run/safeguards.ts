import { AllorError } from '../errors';
import { type Job, packs } from '../options/job';
import { type Addition, openAddition } from '../output/addition';
import type { Output } from '../output/output';
import { backUp } from '../output/replace/backup';
import type { Target } from '../output/replace/target';
import { ReaderGone } from '../output/sinks';
import { explain, reasonOf } from '../system/errno';
import type { Run } from './context';

/** What has to be safe before a destination changes: the removed lines, and the backup. */
export class Safeguards {
  private archive: Addition | undefined;
  private preparing: Promise<void> | undefined;
  private isCommitted = false;

  private constructor(
    private readonly run: Run,
    private readonly target: Target | undefined,
  ) {}

  /**
   * Runs `work`, and takes the saved lines back unless it commits.
   * @param target The destination, if it is a file that exists.
   */
  static async around<T>(
    run: Run,
    name: string,
    target: Target | undefined,
    work: (safeguards: Safeguards) => Promise<T>,
  ): Promise<T> {
    const safeguards = new Safeguards(run, target);
    const path = run.job.options.saveRemoved;
    try {
      if (path !== undefined) {
        // The lines of a private file stay private.
        const mode = target && (Number(target.stats.mode) & 0o666) | 0o600;
        safeguards.archive = await openAddition(
          path,
          { mode, reading: run.job.reading, gzip: packs(run.job, path), startsNewLine: true },
          run.task,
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
    const { job, task } = this.run;
    const mayHaveGrown =
      job.options.append === true || job.writeMode === 'live' || job.writeMode === 'overwrite';
    await this.archive?.sync();
    if (this.target && job.backupSuffix !== undefined)
      await backUp(this.target, this.target.name + job.backupSuffix, mayHaveGrown, task);
  }

  private explain(error: unknown, name: string): AllorError {
    // Only the reader of the result may leave quietly. Here lines were to be saved and were not.
    if (error instanceof ReaderGone && error.destination === this.run.job.options.saveRemoved) {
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

export function refuseEmptying({ options }: Job, name: string): void {
  if (options.allowEmpty) return;
  throw new AllorError(
    'EMPTY',
    name,
    'the result is empty, so it was left as it is; to empty it, add --allow-empty',
  );
}
