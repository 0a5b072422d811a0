import type { Writable } from 'node:stream';
import { encodingNamed } from '../input/encodings';
import type { Reading } from '../input/sniff';
import { isDirect } from '../output/direct';
import type { WriteMode } from '../output/replace/change';
import type { Task } from '../system/task';
import { copiesBytes, follows } from './modes';
import { type Planned, planCut } from './plan';
import type { Input, Options } from './types';
import { listOf } from './values';

export type Destination =
  | { readonly kind: 'none' }
  | { readonly kind: 'stdout' }
  | { readonly kind: 'stream'; readonly stream: Writable }
  /** A pipe, a device or a descriptor. */
  | { readonly kind: 'direct'; readonly path: string }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'in-place' };

/** A run's options, checked, with their patterns parsed and their defaults filled in. */
export interface Job extends Planned {
  readonly options: Options;
  readonly inputs: readonly Input[];
  readonly reading: Reading;
  readonly destination: Destination;
  readonly follows: boolean;
  readonly writeMode: WriteMode;
  readonly backupSuffix: string | undefined;
}

/** @param options Checked already, by `checkValues` and `checkRules`. */
export async function createJob(options: Options, task: Task): Promise<Job> {
  const encoding = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  return {
    ...(await planCut(options, task)),
    options,
    inputs: listOf<Input>(options.input),
    reading: {
      detect: !options.binary && !copiesBytes(options),
      nullData: options.nullData ?? false,
      encoding,
    },
    destination: destinationOf(options),
    follows: follows(options),
    writeMode: options.live ? 'live' : (options.write ?? 'auto'),
    backupSuffix: options.backup === true ? '.bak' : options.backup || undefined,
  };
}

function destinationOf({ output, inPlace, quiet, json, dryRun }: Options): Destination {
  if (inPlace || output === '+') return { kind: 'in-place' };
  if (typeof output === 'string' && output !== '-' && output !== '/dev/stdout')
    return { kind: isDirect(output) ? 'direct' : 'file', path: output };
  if (output === undefined || quiet || json || dryRun) return { kind: 'none' };
  return typeof output === 'string' ? { kind: 'stdout' } : { kind: 'stream', stream: output };
}

/** Whether what goes to `path` is compressed. */
export function packs(job: Job, path: string): boolean {
  return job.reading.detect && path.endsWith('.gz');
}
