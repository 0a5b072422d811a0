/** What a run asks of the follower, whether it follows or only resumes. */
import { type Checkpoints, type LogSetSettings, OwnFiles, parseGlob } from '../follow';
import type { Run } from './context';

export function logSettingsOf(
  run: Run,
  checkpoints: Checkpoints | undefined,
  own = ownFilesOf(run),
): LogSetSettings {
  const { reading, globs, follows, onlyNew } = run.job;
  return {
    reading,
    follows,
    checkpoints,
    globs: globs.map(parseGlob),
    keepsUnfinished: checkpoints !== undefined,
    startOf: (_name, isThereAtFirst) => (onlyNew && isThereAtFirst ? 'end' : 0),
    ownFiles: globs.length > 0 ? () => own : undefined,
    // One file that cannot be read does not hold up the others.
    failed: (_name, { subject, problem }, log) =>
      run.task.observer.warn?.(
        subject,
        `${problem}; ${log?.isNamed ? 'waiting for that to change' : 'it is passed over'}`,
      ),
  };
}

export function ownFilesOf({ job }: Run): OwnFiles {
  const { destination, state, writing } = job;
  const output = 'path' in destination ? destination.path : undefined;
  const backup = output && writing.backupSuffix && output + writing.backupSuffix;
  const stream = destination.kind === 'stream' ? Object(destination.stream) : {};
  return new OwnFiles({
    paths: [output, backup, state, writing.saveRemoved, stream.path].filter(
      (path) => typeof path === 'string',
    ),
    descriptors: [stream.fd].filter((fd) => typeof fd === 'number'),
    isSoleWriter: true,
  });
}

/** With no file at all, whatever had to match has not. */
export function reportNoFile({ job: { plan, globs }, caller }: Run): void {
  const matched = (plan.start ?? plan.end ?? plan.filter?.selector.all[0]) === undefined;
  const missed = plan.start ? 'start' : plan.end ? 'end' : 'lines';
  const sizes = { bytesIn: 0, bytesKept: 0 };
  caller.report({
    file: globs[0],
    matched,
    changed: false,
    method: 'none',
    ...(!matched && { missed }),
    warnings: [],
    ...sizes,
  });
}
