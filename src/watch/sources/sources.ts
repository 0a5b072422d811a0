/** All the inputs of a run, through its reloads. */

import { FileEvents } from '../../follow/file-events';
import { Folders } from '../../follow/folders';
import { Turns } from '../../follow/turns';
import { BLOCK_BYTES } from '../../input/block';
import { Engine } from '../../scan/engine';
import { Task } from '../../system/task';
import type { Rule } from '../rules/rule';
import { Bell } from '../waiting';
import type { Ending, Intake, Reading, Selector, SourceHealth, Start } from './contract';
import type { Input } from './input';
import { Lineup } from './lineup';
import { Merge } from './merge';
import type { SavedSource } from './places';
import { Planner, type SourcePlan } from './plan';
import type { Commons } from './stream';

export class Sources<S extends Selector = Rule> {
  private readonly planner = new Planner();
  private plans: SourcePlan<S>[];
  private lineup: Lineup<S> | undefined;
  /** Those that have not ended, whether or not the config still wants them. */
  private readonly running = new Set<Input<S>>();
  private readonly bell = new Bell();
  private isStopping = false;
  private status: number | undefined;
  private hasFailed = false;
  private error: unknown;

  constructor(
    private reading: Reading<S>,
    private readonly intake: Intake<S>,
  ) {
    this.plans = this.planner.plan(reading);
  }

  /** Whether records can come from more than one file or command. */
  get areSeveral(): boolean {
    return this.lineup?.areSeveral ?? false;
  }

  /** Resolves when all have ended. After the abort, that is once what was read is handed over. */
  async run(start: Start, signal: AbortSignal): Promise<Ending> {
    const { intake } = this;
    let catchUp = (): void => {};
    const commons = this.commonsFor(start, new Promise((resolve) => (catchUp = resolve)));
    const stop = (): void => this.stop();
    signal.addEventListener('abort', stop);
    try {
      this.lineup = new Lineup(commons);
      const first = this.lineup.begin(this.plans, this.reading.folder);
      for (const input of first) this.running.add(input);
      if (signal.aborted) stop();
      for (const input of first) await input.open();
      await intake.opened();
      for (const input of start.history > 0 ? first : []) await input.showHistory();
      const backlogs = Promise.all(first.map((input) => input.join()));
      let last = Promise.resolve();
      for (const input of first) {
        if (start.once && !commons.merge && input.isFile) last = last.then(() => this.launch(input, start));
        else this.launch(input, start);
      }
      await backlogs;
      if (!start.once) intake.caughtUp();
      catchUp();
      while (this.running.size > 0) await this.bell.wait();
    } finally {
      this.stop();
      signal.removeEventListener('abort', stop);
      commons.watcher?.close();
    }
    if (this.error) throw this.error;
    return { status: this.status, hasFailed: this.hasFailed };
  }

  /** Holds from the next batch on, and no line is lost or repeated. If it throws, nothing has changed. */
  update(reading: Reading<S>): void {
    const { lineup } = this;
    this.plans = this.planner.plan(reading);
    this.reading = reading;
    if (!lineup || this.isStopping) return;
    lineup.commons.ownFiles = reading.ownFiles;
    for (const input of lineup.change(this.plans, reading.folder)) {
      this.running.add(input);
      this.launch(input, lineup.commons.start, () => input.open().then(() => this.intake.opened()));
    }
  }

  /** For `--state`: the place just past what has been handed to `take`, or passed over. */
  save(): Record<string, SavedSource> {
    return this.lineup?.save() ?? {};
  }

  health(): SourceHealth[] {
    return this.plans.map(({ name }) => {
      const own = this.lineup?.inputsOf(name) ?? [];
      const parts = own.flatMap((input) => input.parts);
      const failing = parts.find(({ problem }) => problem !== undefined);
      return {
        name,
        state: failing
          ? 'failing'
          : own.length > 0 && own.every(({ hasEnded }) => hasEnded)
            ? 'ended'
            : 'reading',
        problem: failing && `${failing.label}: ${failing.problem}`,
        files: parts.filter(({ isFile }) => isFile).length,
        bytes: [...new Set([...own, ...parts])].reduce((sum, { bytes }) => sum + bytes, 0),
      };
    });
  }

  private commonsFor(start: Start, caughtUp: Promise<void>): Commons<S> {
    const { intake } = this;
    const { selectors, ownFiles } = this.reading;
    const task = new Task(undefined, { warn: intake.report });
    return {
      start,
      intake,
      task,
      caughtUp,
      ownFiles,
      engine: new Engine({ threads: false }),
      turns: new Turns(task),
      scratch: Buffer.allocUnsafeSlow(BLOCK_BYTES),
      folders: new Folders(),
      watcher: start.once ? undefined : new FileEvents(),
      merge: selectors.some(({ isAlert }) => isAlert) ? new Merge(intake.take) : undefined,
    };
  }

  private async launch(
    input: Input<S>,
    { once, staysUp }: Start,
    prepare?: () => Promise<void>,
  ): Promise<void> {
    try {
      if (prepare) await prepare();
      const status = await input.run();
      this.hasFailed ||= input.hasFailed;
      if (status !== undefined && staysUp) this.intake.report(input.label, `it ended with status ${status}`);
      if (status !== undefined && !staysUp) {
        this.status = status;
        if (!once) this.stop();
      }
    } catch (error) {
      this.error ??= error;
      this.stop();
    }
    this.running.delete(input);
    this.bell.ring();
  }

  private stop(): void {
    this.isStopping = true;
    for (const input of this.running) input.stop();
  }
}
