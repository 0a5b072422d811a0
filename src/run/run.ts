import { checkOptions } from '../options/rules';
import type { Options } from '../options/types';
import { Engine } from '../scan/engine';
import type { Tuning } from '../scan/matcher';
import { endPrograms } from '../system/programs-running';
import { holdingSignals } from '../system/signals';
import type { Task } from '../system/task';
import type { Caller, Run } from './context';
import { InputCut, type Opener } from './input-cut';
import { prepare } from './prepare';
import { cutToStream } from './to-stream';

/**
 * Does what the options say. The command and every function of the library come through here.
 * @param tuning For tests, which hold every way of scanning to the same results.
 */
export async function run(given: Options, task: Task, caller: Caller, tuning: Tuning = {}): Promise<void> {
  const options = checkOptions(given);
  task.throwIfAborted();
  const { recover } = options;
  if (recover !== undefined) {
    const { recoverFile } = await import('./in-place');
    return holdingSignals(task, (guarded) => recoverFile(recover, guarded, caller));
  }
  const job = await prepare(options, task, caller);
  const { destination, writing, state } = job;
  let spare: Engine | undefined;
  const spareEngine = (): Engine => (spare ??= new Engine({ ...tuning, threads: false }));
  const start = (guarded: Task): Promise<void> =>
    dispatch({ options, job, engine: new Engine(tuning), spareEngine, task: guarded, caller }).finally(() =>
      endPrograms(task),
    );
  const writesFiles = ['in-place', 'file'].includes(destination.kind) || (writing.saveRemoved ?? state);
  const needsCleanUp = (writesFiles && !writing.isDryRun) || options.spinner !== undefined;
  return (needsCleanUp ? holdingSignals(task, start) : start(task)).finally(() =>
    job.plan.replacement?.close(),
  );
}

async function dispatch(run: Run): Promise<void> {
  const { destination, follows, state } = run.job;
  const { swallowed } = run.caller;
  const opener = swallowed?.length
    ? await (await import('./mistakes/swallowed')).refuseSwallowed(run, swallowed)
    : InputCut.open;
  if (destination.kind === 'in-place') return (await import('./in-place')).cutInPlace(run);
  if (follows) return (await import('./follow')).followInputs(run);
  const cutAll = async (each: Run, open: Opener): Promise<void> =>
    destination.kind === 'file'
      ? (await import('./to-file')).cutToFile(each, destination.path, open)
      : cutToStream(each, open);
  return state === undefined ? cutAll(run, opener) : (await import('./resume')).resuming(run, state, cutAll);
}
