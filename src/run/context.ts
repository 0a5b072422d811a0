import type { Range } from '../cut/plan';
import type { Text } from '../input/text';
import type { Job } from '../options/job';
import type { CutResult } from '../options/types';
import type { Engine } from '../scan/engine';
import type { Task } from '../system/task';
import type { Preview } from './preview';

/** What all the inputs of a run share. */
export interface Run {
  readonly job: Job;
  readonly engine: Engine;
  readonly task: Task;
  readonly listener: Listener;
}

/** The command or the library, as a run sees it. */
export interface Listener {
  /** An input is done, and its result is where it goes. */
  report(result: CutResult, preview?: Preview): void;
  /** An input failed and the others can go on. Throw to stop them. */
  fail(error: unknown): void;
  /** Sees the kept ranges as they are found. */
  watch?(ranges: readonly Range[], text: Text): void;
  /** Reports are to come with a preview. */
  readonly wantsPreview?: boolean;
  /** Only `matched` will be looked at, so reading can stop once that is known. */
  readonly wantsOnlyMatched?: boolean;
  /** The destination is to get decoded text, as a terminal does. */
  readonly wantsText?: boolean;
}
