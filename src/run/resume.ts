import { Log } from '../follow/log';
import { State } from '../follow/state';
import { statInput } from '../input/open';
import type { Run } from './context';
import type { Opener } from './inputs';
import { Session } from './session';

const ALREADY_OVER = { isOver: true, wait: async (): Promise<void> => {} };

/** `--state` without following: each input is what the last run did not read. The state is saved once `work` is done. */
export async function resuming(
  { job, task }: Run,
  path: string,
  work: (open: Opener) => Promise<void>,
): Promise<void> {
  const state = await State.open(path, task);
  const logs: Log[] = [];
  try {
    await work(async (run, input) => {
      const log = new Log(input as string, job.reading, { state, from: job.options.new ? 'end' : 0 }, task);
      logs.push(log);
      // The log may be missing for a moment after a rotation, but then its predecessor is there.
      if (log.lineage.queue.length === 0) statInput(input);
      const { opened, detected } = await log.open(input as string, ALREADY_OVER);
      return new Session(run, input, opened, detected);
    });
    for (const log of logs) log.noteInState();
    if (!job.options.dryRun) await state.save();
  } finally {
    for (const log of logs) log.close();
    state.close();
  }
}
