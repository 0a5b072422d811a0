/** All the inputs of a run, through its reloads. */

import { Turns } from '../../follow';
import { BLOCK_BYTES } from '../../input/block';
import { isStdin } from '../../input/input';
import { Engine } from '../../scan/engine';
import type { FieldCensus } from '../../scan/logs/field-census';
import { Task } from '../../system/task';
import { listOf } from '../config/values';
import type { FilePosition } from '../record';
import type { InputFailure, InputName, WatchedInput } from '../rules/inputs';
import { Condition } from '../waiting';
import type { Context } from './context';
import type { Ending, Intake, RunSettings, SourceHealth, UnfinishedLine } from './contract';
import type { Input } from './input';
import { Lineup } from './lineup';
import { Merge } from './merge';
import { Planner, type SourcePlan, type SourcesSetup } from './plan';
import type { SavedSource } from './saved-source';

/** A regular file that is being read, for whoever wants to search it. */
export interface WatchedFile extends InputName {
  readonly path: string;
  readonly plan: SourcePlan;
  /** All before this place has been handed over or filtered out. */
  readonly read?: FilePosition;
}

export class Sources {
  private readonly planner = new Planner();
  private plans: SourcePlan[];
  private lineup: Lineup | undefined;
  /** Those that have not ended, whether or not the config still wants them. */
  private readonly running = new Set<Input>();
  private readonly changed = new Condition();
  private isStopping = false;
  private status: number | undefined;
  private hasFailed = false;
  private error: unknown;

  constructor(
    private setup: SourcesSetup,
    private readonly intake: Intake,
  ) {
    this.plans = this.planner.plan(setup);
  }

  /** Whether records can come from more than one file or command. */
  get areSeveral(): boolean {
    return this.lineup?.areSeveral ?? false;
  }

  get censuses(): FieldCensus[] {
    return [...new Set(this.plans.flatMap(({ censuses }) => censuses))];
  }

  /** Resolves when all have ended. After the abort, that is once what was read is handed over. */
  async run(settings: RunSettings, signal: AbortSignal): Promise<Ending> {
    const { intake } = this;
    let catchUp = (): void => {};
    const context = this.contextFor(settings, new Promise((resolve) => (catchUp = resolve)));
    const stop = (): void => this.stop();
    signal.addEventListener('abort', stop);
    try {
      this.lineup = new Lineup(context);
      const first = this.lineup.begin(this.plans, this.setup.folder);
      for (const input of first) this.running.add(input);
      if (signal.aborted) stop();
      for (const input of first) await input.open();
      await intake.opened();
      for (const input of settings.history > 0 ? first : []) await input.showHistory();
      const backlogs = Promise.all(first.map((input) => input.joinMerge()));
      let last = Promise.resolve();
      for (const input of first) {
        if (settings.once && !context.merge && input.isFile)
          last = last.then(() => this.launch(input, settings));
        else this.launch(input, settings);
      }
      await backlogs;
      if (!settings.once) intake.caughtUp();
      catchUp();
      while (this.running.size > 0) await this.changed.wait();
    } finally {
      this.stop();
      signal.removeEventListener('abort', stop);
    }
    if (this.error) throw this.error;
    return { status: this.status, hasFailed: this.hasFailed };
  }

  /** Holds from the next batch on, and no line is lost or repeated. If it throws, nothing has changed. */
  update(setup: SourcesSetup): void {
    const { lineup } = this;
    this.plans = this.planner.plan(setup);
    this.setup = setup;
    if (!lineup || this.isStopping) return;
    lineup.context.ownFiles = setup.ownFiles;
    for (const input of lineup.change(this.plans, setup.folder)) {
      this.running.add(input);
      this.launch(input, lineup.context.settings, () => input.open().then(() => this.intake.opened()));
    }
  }

  /** For `--state`: the place just past what has been handed to `take`, or passed over. */
  save(): Record<string, SavedSource> {
    return this.lineup?.save() ?? {};
  }

  /**
   * The files, pipes and commands that are being watched. A named file is among them even while it is missing.
   * Undefined while some source is still looking for its files.
   */
  inputs(): WatchedInput[] | undefined {
    if (!this.lineup?.all.every(({ isOpen }) => isOpen)) return undefined;
    return this.parts.map(({ watched }) => watched);
  }

  failures(): InputFailure[] {
    return (this.lineup?.all ?? []).flatMap(({ outages, name }) =>
      outages.flatMap(({ failure }) => (failure ? { origin: name.origin, ...failure } : [])),
    );
  }

  files(): WatchedFile[] {
    return this.parts.flatMap(({ name, plan, onDisk }) =>
      onDisk ? { ...name, ...onDisk, plan, path: name.source } : [],
    );
  }

  unfinished(): UnfinishedLine[] {
    return this.parts.flatMap(({ name, unsentLines }) => unsentLines.map((bytes) => ({ ...name, bytes })));
  }

  health(): SourceHealth[] {
    return this.plans.map((plan) => healthOf(plan, this.lineup?.inputsOf(plan.name) ?? []));
  }

  private get parts(): Input[] {
    return this.lineup?.all.flatMap((input) => input.parts) ?? [];
  }

  private contextFor(settings: RunSettings, caughtUp: Promise<void>): Context {
    const { intake } = this;
    const { rules, ownFiles } = this.setup;
    const task = new Task(undefined, { warn: intake.report });
    return {
      settings,
      intake,
      task,
      caughtUp,
      ownFiles,
      engine: new Engine({ threads: false }),
      turns: new Turns(task),
      scratch: Buffer.allocUnsafeSlow(BLOCK_BYTES),
      merge: rules.some(({ isAlert }) => isAlert) ? new Merge(intake.take) : undefined,
    };
  }

  private async launch(
    input: Input,
    { once, staysUp }: RunSettings,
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
    this.changed.notifyAll();
  }

  private stop(): void {
    this.isStopping = true;
    for (const input of this.running) input.stop();
  }
}

function healthOf({ name, config }: SourcePlan, inputs: readonly Input[]): SourceHealth {
  const parts = inputs.flatMap((input) => input.parts);
  const all = [...new Set([...inputs, ...parts])];
  const failing = inputs.flatMap(({ outages }) => outages).find(({ problem }) => problem !== undefined);
  const hasEnded = inputs.length > 0 && inputs.every((input) => input.hasEnded);
  return {
    name,
    kind: config.files === undefined ? 'command' : listOf(config.files).every(isStdin) ? 'stdin' : 'files',
    state: failing ? 'failing' : hasEnded ? 'ended' : 'reading',
    problem: failing && `${failing.subject}: ${failing.problem}`,
    status: inputs[0]?.exitStatus,
    files: parts.filter(({ isFile }) => isFile).length,
    bytes: all.reduce((sum, { bytes }) => sum + bytes, 0),
  };
}
