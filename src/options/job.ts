import type { Writable } from 'node:stream';
import type { ClockSettings, Period } from '../follow';
import { encodingNamed } from '../input/encodings';
import type { Reading } from '../input/sniff';
import type { Display } from '../output/display';
import type { Writing } from '../output/writing';
import { millisecondsOf } from './amounts';
import type { planLogs } from './logs';
import { copiesBytes, follows, isDryRun } from './modes';
import { type Planned, planCut } from './plan';
import type { Duration, Input, Options } from './types';
import { listOf } from './values';

export type Destination =
  | { readonly kind: 'none' }
  | { readonly kind: 'stdout' }
  | { readonly kind: 'stream'; readonly stream: Writable }
  /** A path is taken for a file, until it turns out to be a pipe, a device or a descriptor. */
  | { readonly kind: 'file' | 'direct'; readonly path: string }
  | { readonly kind: 'in-place' };

/** A run's options, each in the terms of the folder that acts on it. */
export interface Job extends Omit<Planned, 'highlights'> {
  readonly inputs: readonly Input[];
  /** Those of the inputs that do not exist, and that `--missing-file create` is to create. */
  readonly missingInputs: readonly Input[];
  readonly globs: readonly string[];
  readonly reading: Reading;
  readonly destination: Destination;
  readonly writing: Writing;
  readonly display: Display;
  /** A warning is an error. */
  readonly isStrict: boolean;
  readonly follows: boolean;
  readonly waitsForLine: boolean;
  readonly clocks: ClockSettings;
  readonly onlyNew: boolean;
  readonly state: string | undefined;
}

/**
 * @param options As `checkOptions` returns them.
 * @param filePatterns The lines of the files of `-f`.
 * @param logPlanner Needed if `readsLogs`. It is large, so it is loaded only then.
 */
export function planJob(
  options: Options,
  filePatterns: readonly string[],
  logPlanner?: typeof planLogs,
): Job {
  const reading: Reading = {
    detect: !options.binary && !copiesBytes(options),
    nullData: options.nullData ?? false,
    encoding: options.encoding === undefined ? undefined : encodingNamed(options.encoding),
  };
  const destination = destinationOf(options);
  const toFile = destination.kind === 'file' || destination.kind === 'in-place';
  const { highlights, ...planned } = planCut(options, filePatterns, toFile, logPlanner);
  const inputs = listOf<Input>(options.input);
  return {
    ...planned,
    inputs,
    missingInputs: [],
    globs: listOf(options.glob),
    reading,
    destination,
    writing: {
      mode: options.live ? 'live' : (options.write ?? 'auto'),
      appends: options.append ?? false,
      backupSuffix: options.backup === true ? '.bak' : options.backup || undefined,
      saveRemoved: options.saveRemoved,
      allowsEmpty: options.allowEmpty ?? false,
      isDryRun: isDryRun(options),
      reading,
    },
    display: {
      colours: { always: true, never: false, auto: undefined }[options.color ?? 'auto'],
      highlights,
      keepsOwnColours: options.ignoreColor,
      separates:
        planned.plan.filter?.context !== undefined && !planned.plan.complement && !options.noGroupSeparator,
      numbers: options.lineNumber,
      timestamps: options.timestamps,
      namesFiles: listOf(options.glob).length > 0 || (follows(options) && inputs.length > 1),
    },
    isStrict: options.strict ?? false,
    follows: follows(options),
    waitsForLine: options.wait !== undefined,
    clocks: clocksOf(options),
    onlyNew: options.new ?? false,
    state: options.state,
  };
}

function clocksOf({ timeout, idleTimeout, idle, pid, nullData, partial }: Options): ClockSettings {
  const period = (given: Duration | undefined): Period | undefined =>
    given === undefined
      ? undefined
      : { ms: millisecondsOf(given), text: typeof given === 'number' ? `${given}s` : given };
  return {
    timeout: period(timeout),
    idleTimeout: period(idleTimeout),
    idle: period(idle),
    pid,
    nullData,
    partial,
  };
}

function destinationOf({ output, inPlace, quiet, json, dryRun }: Options): Destination {
  if (inPlace || output === '+') return { kind: 'in-place' };
  if (typeof output === 'string' && output !== '-' && output !== '/dev/stdout')
    return { kind: 'file', path: output };
  if (output === undefined || quiet || json || dryRun) return { kind: 'none' };
  return typeof output === 'string' ? { kind: 'stdout' } : { kind: 'stream', stream: output };
}
