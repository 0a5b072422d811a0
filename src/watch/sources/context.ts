import type { OwnFiles, Turns } from '../../follow';
import type { Engine } from '../../scan/engine';
import type { Task } from '../../system/task';
import type { Intake, RunSettings } from './contract';
import type { Merge } from './merge';

/** What the inputs of a run share. */
export interface Context {
  readonly settings: RunSettings;
  readonly intake: Intake;
  readonly engine: Engine;
  /** Lets one stream at a time use the engine and the scratch memory. */
  readonly turns: Turns<{ displaced(): void }>;
  readonly scratch: Buffer;
  readonly task: Task;
  ownFiles: OwnFiles;
  /** There is one if alerts count the backlog. */
  readonly merge: Merge | undefined;
  /** Resolves when live records may be handed over. */
  readonly caughtUp: Promise<void>;
}
