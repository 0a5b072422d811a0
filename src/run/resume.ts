import { type Log, LogSet, type LogSetSettings, readLog, State } from '../follow';
import type { Input } from '../input/input';
import { statInput } from '../input/open';
import type { Run } from './context';
import { logSettingsOf, reportNoFile } from './globs';
import { InputCut, type Opener } from './input-cut';

/**
 * `--state` without following: each input is what the last run did not read. The state is saved once `work`
 * is done.
 */
export async function resuming(
  outer: Run,
  path: string,
  work: (run: Run, open: Opener) => Promise<void>,
): Promise<void> {
  const { job, task } = outer;
  const state = await State.open(path, task);
  const settings = logSettingsOf(outer, state);
  const logs = new Map<Input, Log>();
  // The failure of a named log is thrown when its turn comes.
  const failed: LogSetSettings['failed'] = (name, error, log) => log || settings.failed?.(name, error, log);
  const set = new LogSet({ ...settings, failed, found: (log) => logs.set(log.name, log) }, task);
  const open: Opener = async (run, input) => {
    const log = logs.get(input) ?? set.add(input as string);
    if (!logs.delete(input)) await set.poll(log);
    const throwProblem = (): void => {
      if (log.problem) throw log.problem;
    };
    throwProblem();
    // The log may be missing for a moment after a rotation, but then its predecessor is there.
    if (log.isMissing && log.isNamed) statInput(input);
    const { opened, detected } = await readLog(log, task, { aside: (wait) => wait(), waits: throwProblem });
    return new InputCut(run, input, opened, detected);
  };
  try {
    if (job.globs.length > 0) {
      for (const name of new Set(job.inputs)) logs.set(name, set.add(name as string));
      await set.finish();
    }
    const inputs = job.globs.length > 0 ? [...logs.keys()] : job.inputs;
    await work({ ...outer, job: { ...job, inputs } }, open);
    if (inputs.length === 0) reportNoFile(outer);
    set.checkpoint();
    if (!job.writing.isDryRun) await state.save();
  } finally {
    set.close();
    state.close();
  }
}
