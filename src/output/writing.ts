import { AllorError } from '../errors';
import { type Compression, compressionForName } from '../input/compression';
import type { Reading } from '../input/sniff';
import type { Task } from '../system/task';
import type { Packing } from './member';
import type { WriteMode } from './replace/change';

/** What the user said about changing files. */
export interface Writing {
  readonly mode: WriteMode;
  readonly appends: boolean;
  readonly backupSuffix: string | undefined;
  readonly saveRemoved: string | undefined;
  readonly allowsEmpty: boolean;
  readonly isDryRun: boolean;
  /** How to read what a file that is added to holds already. */
  readonly reading: Reading;
}

/** The format in which what goes to `path` is compressed, if any. */
export function packs({ reading }: Writing, path: string): Compression | undefined {
  return reading.detect ? compressionForName(path) : undefined;
}

export function packingFor(writing: Writing, name: string, task: Task): Packing | undefined {
  const compression = packs(writing, name);
  return compression && { compression, name, task };
}

export function refuseEmptying({ allowsEmpty }: Writing, name: string): void {
  const problem = 'the result is empty, so it was left as it is; to empty it, add --allow-empty';
  if (!allowsEmpty) throw new AllorError('EMPTY', name, problem);
}
