/**
 * The inputs that a config asks for. At a reload, one that reads the same as before goes on with its new plan.
 * The others are halted, and the files among them hand their places on to those that come instead.
 */
import { Command } from './command';
import { CommandGenerator } from './command-generator';
import type { Context } from './context';
import { FileSet } from './file-set';
import type { Input } from './input';
import { type Operand, operandsOf } from './operands';
import { PipedPath } from './pipes';
import type { SourcePlan } from './plan';
import { type SavedSource, SourceState } from './saved-source';

/** What an earlier run, or the inputs before a reload, have to hand on. */
interface Earlier {
  readonly saved: Readonly<Record<string, SavedSource>>;
  readonly sets: readonly FileSet[];
}

interface Wanted {
  /** Two with the same identity read the same thing. */
  readonly identity: string;
  readonly plan: SourcePlan;
  make(earlier: Earlier, isFirst: boolean): Input;
}

export class Lineup {
  private wantsSeveral = false;
  private readonly inputs = new Map<Input, string>();

  constructor(readonly context: Context) {}

  /** A name that was missing at first may have turned out to be a folder. */
  get areSeveral(): boolean {
    return this.wantsSeveral || this.sets.some(({ hasFound }) => hasFound);
  }

  begin(plans: readonly SourcePlan[], folder: string): Input[] {
    const earlier = { saved: this.context.settings.saved, sets: [] };
    return this.wantedBy(plans, folder).map((wanted) => this.add(wanted, earlier, true));
  }

  /** Returns the inputs that are new. */
  change(plans: readonly SourcePlan[], folder: string): Input[] {
    const wanted = this.wantedBy(plans, folder);
    const saved = this.save();
    const spare = new Map(this.inputs);
    const isClaimed = ({ identity, plan }: Wanted, mayRename: boolean): boolean => {
      const [input] =
        [...spare].find(([each, its]) => its === identity && (mayRename || each.plan.name === plan.name)) ??
        [];
      input?.replan(plan);
      return input !== undefined && spare.delete(input);
    };
    const missing = wanted.filter((each) => !isClaimed(each, false)).filter((each) => !isClaimed(each, true));
    const earlier = { saved, sets: this.sets.filter((set) => spare.has(set)) };
    const isStarting = earlier.sets.some((set) => set.isStarting);
    const added = missing.map((each) => this.add(each, earlier, isStarting));
    for (const input of spare.keys()) {
      this.inputs.delete(input);
      input.halt();
    }
    return added;
  }

  get all(): Input[] {
    return [...this.inputs.keys()];
  }

  inputsOf(source: string): Input[] {
    return [...this.inputs.keys()].filter(({ plan }) => plan.name === source);
  }

  save(): Record<string, SavedSource> {
    return Object.fromEntries(this.sets.map((set) => [set.plan.name, set.save()]));
  }

  private get sets(): FileSet[] {
    return [...this.inputs.keys()].filter((input) => input instanceof FileSet);
  }

  private add({ identity, make }: Wanted, earlier: Earlier, isFirst: boolean): Input {
    const input = make(earlier, isFirst);
    this.inputs.set(input, identity);
    return input;
  }

  private wantedBy(plans: readonly SourcePlan[], folder: string): Wanted[] {
    const operands = plans.map(({ config }) => operandsOf(config.files, folder));
    this.wantsSeveral =
      plans.length > 1 ||
      plans[0].config.commandsFrom !== undefined ||
      operands[0].length > 1 ||
      operands[0][0]?.kind === 'many';
    return plans.flatMap((plan, index) => {
      const { files, command, commandsFrom, restart } = plan.config;
      if (files !== undefined) return this.filesOf(plan, operands[index]);
      const identity = JSON.stringify([folder, command, commandsFrom, restart]);
      const make = (): Input =>
        command === undefined
          ? new CommandGenerator(plan, this.context)
          : Command.configured(plan, this.context);
      return { identity, plan, make };
    });
  }

  private filesOf(plan: SourcePlan, operands: readonly Operand[]): Wanted[] {
    const { context } = this;
    const { name, config } = plan;
    // Files that are only named, and read whole, are read as allor reads them, which takes compressed ones too.
    const areWhole =
      context.settings.once && !context.settings.keepsState && operands.every(({ kind }) => kind !== 'many');
    const followed = operands.filter(({ kind }) => kind !== 'pipe' && !areWhole);
    const piped = operands
      .filter((operand) => !followed.includes(operand))
      .map(({ path, absolute, kind }) => ({
        identity: absolute,
        plan,
        make: () => new PipedPath(path, kind !== 'pipe', plan, context),
      }));
    const make: Wanted['make'] = ({ saved, sets }, isFirst) => {
      const own = Object.hasOwn(saved, name) ? [saved[name]] : [];
      const state = new SourceState(
        followed,
        [...Object.values(saved), ...own],
        isFirst ? own[0]?.logs : undefined,
      );
      return new FileSet({ operands: followed, state, isFirst }, sets, plan, context);
    };
    const identity = JSON.stringify([
      followed.map(({ path }) => path),
      config.encoding,
      config.maxFolderFiles,
      config.skip,
    ]);
    return followed.length > 0 ? [{ identity, plan, make }, ...piped] : piped;
  }
}
