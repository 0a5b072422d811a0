import { createJob } from '../options/job';
import { checkRules } from '../options/rules';
import type { Options } from '../options/types';
import { checkValues } from '../options/values';
import { Engine } from '../scan/engine';
import type { Tuning } from '../scan/matcher';
import { holdingSignals } from '../system/signals';
import type { Task } from '../system/task';
import type { Listener, Run } from './context';
import { type Opener, openWhole } from './inputs';
import { preflight } from './preflight';
import { cutToStream } from './to-stream';

/**
 * Does what the options say. The command and every function of the library come through here.
 * @param tuning For tests, which hold every way of scanning to the same results.
 */
export async function run(
  given: Options,
  task: Task,
  listener: Listener,
  tuning: Tuning = {},
): Promise<void> {
  const options = checkValues(given);
  checkRules(options);
  task.throwIfAborted();
  const { recover, saveRemoved, state, dryRun } = options;
  if (recover !== undefined) {
    const { recoverFile } = await import('./in-place');
    return holdingSignals(task, (guarded) => recoverFile(recover, guarded, listener));
  }
  const job = preflight(await createJob(options, task));
  const { destination } = job;
  const file = destination.kind === 'file' ? destination.path : undefined;

  const dispatch = async (guarded: Task): Promise<void> => {
    const context: Run = { job, engine: new Engine(tuning), task: guarded, listener };
    if (destination.kind === 'in-place') return (await import('./in-place')).cutInPlace(context);
    if (job.follows) return (await import('./follow')).followInputs(context);
    if (state === undefined) return cutOnce(context, file, openWhole);
    return (await import('./resume')).resuming(context, state, (open) => cutOnce(context, file, open));
  };
  const writesFiles = destination.kind === 'in-place' || (file ?? saveRemoved ?? state) !== undefined;
  const needsCleanUp = (writesFiles && !dryRun) || options.spinner !== undefined;
  return needsCleanUp ? holdingSignals(task, dispatch) : dispatch(task);
}

async function cutOnce(context: Run, file: string | undefined, open: Opener): Promise<void> {
  const { saveRemoved, dryRun } = context.job.options;
  if (file !== undefined) return (await import('./to-file')).cutToFile(context, file, open);
  if (saveRemoved === undefined || dryRun) return cutToStream(context, open);
  const { Safeguards } = await import('./safeguards');
  return Safeguards.around(context, saveRemoved, undefined, async ({ removed, prepare, committed }) => {
    await cutToStream(context, open, removed);
    await prepare();
    committed();
  });
}
