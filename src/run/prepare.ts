/** The one step between the options and the run that asks the system: for the files that they name, and the terminal. */

import type { Replacement } from '../cut/replacement';
import type { Period } from '../cut/time-plan';
import { statInput } from '../input/open';
import { readPatternFile } from '../input/pattern-file';
import { type Job, planJob } from '../options/job';
import { readsLogs } from '../options/modes';
import type { Input, Options } from '../options/types';
import { listOf } from '../options/values';
import type { Display } from '../output/display';
import { isTerminal } from '../system/descriptors';
import type { Task } from '../system/task';
import type { Caller } from './context';
import { checkFiles } from './file-checks';

export async function prepare(options: Options, task: Task, caller: Caller): Promise<Job> {
  const fromFiles: string[][] = [];
  for (const path of listOf(options.file)) fromFiles.push(await readPatternFile(path, !options.binary, task));
  const logPlanner = readsLogs(options) ? (await import('../options/logs')).planLogs : undefined;
  const job = checkFiles(planJob(options, fromFiles.flat(), logPlanner), options);
  const isInPlace = job.destination.kind === 'in-place';
  const plan = { ...job.plan, period: periodFor(job), isInPlace, wantsOnlyMatched: caller.wantsOnlyMatched };
  const log = job.log && { ...job.log, newest: newestOf(job) };
  const content = options.replaceWith ?? options.insert;
  const replacement = content && (await readReplacement(content, job, task));
  return {
    ...job,
    log,
    plan: replacement ? { ...plan, replacement } : plan,
    display: displayOn(job, caller),
  };
}

async function readReplacement(input: Input, job: Job, task: Task): Promise<Replacement> {
  const replacement = await (await import('../cut/replacement')).Replacement.read(input, job.reading, task);
  try {
    await replacement.check(job.plan, job.writing.allowsEmpty);
    return replacement;
  } catch (error) {
    replacement.close();
    throw error;
  }
}

/** Only a cut in place removes lines. It reads the time of each of those, so there is no use in bisecting. */
function periodFor({ plan: { period }, destination }: Job): Period | undefined {
  if (destination.kind === 'in-place') return period && { ...period, isSorted: false };
  return (period?.since ?? period?.before) && period && { ...period, vouch: undefined };
}

/** When the newest input was written, if they are all files that are read whole. */
function newestOf({ inputs, missingInputs, follows, state }: Job): number | undefined {
  const stats =
    follows || state !== undefined || missingInputs.length > 0 ? [undefined] : inputs.map(statInput);
  const areFiles = stats.every((each) => each?.isFile());
  return areFiles ? stats.reduce((newest, each) => Math.max(newest, Number(each?.mtimeMs)), 0) : undefined;
}

function displayOn({ destination, display }: Job, { wantsText, diffsToTerminal }: Caller): Display {
  if (destination.kind === 'none') return { highlights: [] };
  const onTerminal =
    destination.kind === 'stream'
      ? Object(destination.stream).isTTY === true
      : (destination.kind === 'stdout' && isTerminal(1)) || diffsToTerminal === true;
  const colours = display.colours ?? (onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb');
  return { ...display, asText: wantsText ?? onTerminal, colours };
}
