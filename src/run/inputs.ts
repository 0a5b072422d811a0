import { openInput } from '../input/open';
import type { Input } from '../options/types';
import type { Run } from './context';
import { type Reporter, Session } from './session';

/** Opens an input. With `--state` that is only the part which has not been read yet. */
export type Opener = (run: Run, input: Input) => Promise<Session>;

export const openWhole: Opener = (run, input) => Session.open(run, input, openInput(input, run.task));

/** Opens one input, lets `work` deliver its result, and closes it. */
export async function cutOne(
  run: Run,
  input: Input,
  open: Opener,
  work: (session: Session) => Promise<void>,
): Promise<Reporter> {
  const session = await open(run, input);
  try {
    await work(session);
    return session.finish();
  } finally {
    session.close();
  }
}
