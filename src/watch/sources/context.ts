import type { FileEvents } from '../../follow/file-events';
import type { Folders } from '../../follow/folders';
import type { Turns } from '../../follow/turns';
import type { Engine } from '../../scan/engine';
import type { Task } from '../../system/task';
import type { OwnFiles } from '../own-files';
import type { Intake, RunSettings } from './contract';
import type { Merge } from './merge';

/** What the inputs of a run share. */
export interface Context {
  readonly settings: RunSettings;
  readonly intake: Intake;
  readonly engine: Engine;
  readonly turns: Turns<{ displaced(): void }>;
  readonly scratch: Buffer;
  readonly task: Task;
  readonly folders: Folders;
  /** With `once` there is none. */
  readonly watcher: FileEvents | undefined;
  ownFiles: OwnFiles;
  /** There is one if alerts count the backlog. */
  readonly merge: Merge | undefined;
  /** Resolves when live records may be handed over. */
  readonly caughtUp: Promise<void>;
}
