import type { Listener } from '../cut/batch';
import type { Plan } from '../cut/plan';
import type { OptionName } from '../options/flags';
import type { Job } from '../options/job';
import type { CutResult, Options } from '../options/types';
import type { Engine } from '../scan/engine';
import type { LineScanner } from '../scan/line-scanner';
import type { Task } from '../system/task';

/** What all the inputs of a run share. */
export interface Run {
  readonly options: Options;
  readonly job: Job;
  readonly engine: Engine;
  /** For a second look at an input, or at its result, while `engine` is reading the input. */
  spareEngine(): Engine;
  readonly task: Task;
  readonly caller: Caller;
}

/** A word of the command line that was taken for the value of the option before it. */
export interface SeparateValue {
  readonly name: OptionName;
  /** That option, as it was typed. */
  readonly spelling: string;
  readonly word: string;
}

/** The command or the library, as a run sees it. */
export interface Caller {
  /** An input is done, and its result is where it goes. @param listener What `listen` gave for it. */
  report(result: CutResult, listener?: Listener): void;
  /** An input failed and the others can go on. Throw to stop them. */
  fail(error: unknown): void;
  /** Gives a listener of its own to the cut of one input. */
  listen?(scanner: LineScanner, plan: Plan): Listener;
  /** Set for `--diff`. It gets each file's diff, in pieces, before that file's report. */
  printDiff?(bytes: Buffer): void;
  readonly diffsToTerminal?: boolean;
  /** The values that spell a safety option, as `--dry-run` does in `--exclude $UNSET --dry-run`. */
  readonly swallowed?: readonly SeparateValue[];
  /** Only `matched` will be looked at, so reading can stop once that is known. */
  readonly wantsOnlyMatched?: boolean;
  /** The destination, or the diff, is to get decoded text, as a terminal does. */
  readonly wantsText?: boolean;
}
