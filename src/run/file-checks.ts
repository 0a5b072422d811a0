/** What can be checked about the files of a run before anything is written. */
import { type BigIntStats, fstatSync } from 'node:fs';
import { AllorError } from '../errors';
import { isStdin, subjectOf } from '../input/input';
import { statInput } from '../input/open';
import type { Job } from '../options/job';
import type { Input, Options } from '../options/types';
import { usageError } from '../options/values';
import { isDirect, statOutput } from '../output/direct';
import { offsetOf } from '../system/descriptors';
import { explain, failedWith, unless } from '../system/errno';
import { isSameFile } from '../system/files';
import { resolveOutput } from '../system/paths';
import { endsInSeparator } from '../system/platform';
import { requireReadable } from '../system/readable';
import { PathSet } from '../system/spellings';

/** Stands for a file that exists or will: its device and inode if it does, and else its path. */
type FileKey = string;

/** Returns the job as it will be run: in place if the output is the input, and with each file in place once. */
export function checkFiles(planned: Job, options: Options): Job {
  const given = withMissingFiles(planned, options);
  const stats = given.inputs.map((input) => checkInput(input, given));
  const keys = given.inputs.map((input, index) => keyOfInput(input, stats[index]));
  const job = route(given, stats, keys);
  checkDestination(job, options);
  checkOverlaps(job, options, new Set(keys));
  return job;
}

/** `--missing-file`. A link that leads nowhere counts as missing, and its target is what gets created. */
function withMissingFiles(job: Job, { missingFile }: Options): Job {
  if (missingFile === undefined) return job;
  const isMissing = (input: Input): boolean =>
    typeof input === 'string' && unless(['ENOENT', 'ENOTDIR'], () => statInput(input)) === undefined;
  if (missingFile === 'skip') return { ...job, inputs: job.inputs.filter((input) => !isMissing(input)) };
  const missingInputs = job.inputs.filter(isMissing);
  const homeless = missingInputs.find(
    (input) => keyOfInput(input, undefined) === undefined || endsInSeparator(String(input)),
  );
  if (homeless)
    throw new AllorError('WRITE', subjectOf(homeless), 'its folder does not exist; create that first');
  return { ...job, missingInputs };
}

function checkDestination({ destination: { kind }, follows, hasEmptyPattern }: Job, options: Options): void {
  for (const name of ['backup', 'write'] as const) {
    if (kind === 'direct' && options[name] !== undefined)
      throw usageError(name, 'the output is not a regular file');
  }
  for (const name of ['diff', 'check'] as const) {
    if (kind !== 'in-place' && options[name]) throw usageError(name, 'it shows a change in place; add -o+');
  }
  if (options.live && kind !== 'in-place') throw usageError('live', 'it trims the input itself; use -o+');
  if (follows && kind === 'file' && !options.append) {
    throw usageError('output', 'lines go out as they arrive, so a file needs --append');
  }
  if (hasEmptyPattern && (kind === 'file' || kind === 'in-place') && !options.allowEmpty) {
    const problem = 'it is empty and so matches every line; if that is meant, add --allow-empty';
    throw new AllorError('USAGE', 'pattern', problem);
  }
}

/** No file may have two parts in one run. */
function checkOverlaps(job: Job, options: Options, inputs: ReadonlySet<FileKey | undefined>): void {
  const { destination } = job;
  const { backupSuffix } = job.writing;
  const path = 'path' in destination ? destination.path : undefined;
  const output = path === undefined ? keyOfStream(job, options) : keyOf(path);
  if (output !== undefined && inputs.has(output) && (destination.kind !== 'file' || options.append)) {
    throw new AllorError('USAGE', path ?? 'stdout', 'it is the input file itself; to change that, use -o+');
  }
  const taken = new Set([...inputs, output]);
  const backups =
    backupSuffix === undefined
      ? []
      : (path === undefined ? job.inputs : [path]).map((name) => name + backupSuffix);
  const others = [options.saveRemoved, options.state, ...backups].filter((name) => name !== undefined);
  if (others.length === 0) return;
  const paths = new PathSet();
  for (const name of [...job.inputs, path]) if (typeof name === 'string' && !isStdin(name)) paths.add(name);
  for (const other of others) {
    const key = keyOf(other);
    if (key !== undefined && (taken.has(key) || paths.has(other))) {
      throw new AllorError('USAGE', other, 'this run also reads or writes that file; choose another name');
    }
    taken.add(key);
    paths.add(other);
  }
}

function checkInput(input: Input, job: Job): BigIntStats | undefined {
  if (job.missingInputs.includes(input)) return undefined;
  try {
    const stats = statInput(input);
    if (typeof input === 'string' && !isStdin(input)) requireReadable(input, stats?.isFile() === true);
    if (!stats?.isFile() && (job.destination.kind === 'in-place' || job.state !== undefined)) {
      const problem = job.state ? 'has no position to remember' : 'cannot be changed in place';
      throw new AllorError('USAGE', subjectOf(input), `it is not a regular file, and so ${problem}`);
    }
    return stats;
  } catch (error) {
    if ((job.follows || job.state !== undefined) && failedWith(error, 'ENOENT')) return undefined;
    throw explain(error, 'READ', subjectOf(input));
  }
}

function route(
  job: Job,
  stats: readonly (BigIntStats | undefined)[],
  keys: readonly (FileKey | undefined)[],
): Job {
  const { destination, inputs } = job;
  if (destination.kind === 'in-place') {
    const firsts = new Map(keys.map((key, index) => [key, index] as const).reverse());
    return { ...job, inputs: inputs.filter((_, index) => firsts.get(keys[index]) === index) };
  }
  if (destination.kind !== 'file') return job;
  if (isDirect(destination.path)) return { ...job, destination: { ...destination, kind: 'direct' } };
  if (job.writing.appends || job.follows) return job;
  const output = statOutput(destination.path);
  if (!stats.some((each) => isSameFile(each, output))) return job;
  if (job.state !== undefined || !stats.every((each) => isSameFile(each, output))) {
    throw new AllorError('USAGE', destination.path, 'it is also an input; write to another file');
  }
  // Stdin that has been read from already is not the whole file, so the file is an ordinary destination.
  if (isStdin(inputs[0]) && offsetOf(0) !== 0) return job;
  return {
    ...job,
    inputs: [isStdin(inputs[0]) ? destination.path : inputs[0]],
    destination: { kind: 'in-place' },
  };
}

function keyOfInput(input: Input, stats: BigIntStats | undefined): FileKey | undefined {
  if (stats || typeof input !== 'string') return stats?.isFile() ? identityOf(stats) : undefined;
  return unless(['ENOENT', 'ENOTDIR'], () => resolveOutput(input));
}

function keyOfStream({ destination }: Job, options: Options): FileKey | undefined {
  const printsReport = options.json || options.dryRun;
  const printsOnStdout =
    destination.kind === 'stdout' || (printsReport && options.output === '-') || options.diff;
  const fd: unknown = destination.kind === 'stream' ? Object(destination.stream).fd : printsOnStdout && 1;
  const stats = typeof fd === 'number' ? fstatSync(fd, { bigint: true }) : undefined;
  return stats?.isFile() ? identityOf(stats) : undefined;
}

/** Undefined for a pipe or a device, which any number of things may share. */
function keyOf(path: string): FileKey | undefined {
  const stats = statOutput(path);
  try {
    return stats ? (stats.isFile() ? identityOf(stats) : undefined) : resolveOutput(path);
  } catch (error) {
    throw explain(error, 'WRITE', path);
  }
}

function identityOf(stats: BigIntStats | undefined): FileKey {
  return `${stats?.dev}:${stats?.ino}`;
}
