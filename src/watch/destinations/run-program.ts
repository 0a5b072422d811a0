/** Delivers a message to the stdin of a program: the command of `exec:`, or sendmail. */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { reasonOf } from '../../system/errno';
import type { CommandLine } from '../../system/tether';
import { ProcessGroup } from '../process-group';
import { within } from '../waiting';
import { redactor } from './redact';
import { DELIVERED, type Outcome } from './transport';

export const PROGRAM_TIMEOUT_MS = 30_000;
const KEPT_STDERR = 4096;
const STDERR_WAIT_MS = 100;
/** sysexits.h's status for a failure that is temporary. */
const EX_TEMPFAIL = 75;
/** A signal, such as the OOM killer's, may not come again. But a message that crashes its program always will. */
const RETRIES_AFTER_SIGNAL = 5;

export async function runProgram(
  command: CommandLine,
  input: string | Buffer,
  folder: string,
  signal: AbortSignal,
): Promise<Outcome> {
  let group: ProcessGroup | undefined;
  try {
    group = await ProcessGroup.start(command, { cwd: folder, stdio: ['pipe', 'inherit', 'pipe'] });
    const { leader, status: ended } = group;
    let stderr = '';
    leader.stderr?.setEncoding('utf8').on('data', (text) => {
      if (stderr.length < KEPT_STDERR) stderr += text;
    });
    const closed = once(leader, 'close');
    // The program need not read its input.
    leader.stdin?.on('error', () => {}).end(input);
    const status = await within(PROGRAM_TIMEOUT_MS, signal, () => ended);
    // What the program left running, such as a mailer, may be its way of delivering.
    group.release();
    if (status === 0) return DELIVERED;
    await Promise.race([closed, sleep(STDERR_WAIT_MS)]);
    const problem = `exit status ${status}${stderr && `: ${redactor({})(stderr)}`}`;
    if (status > 128) return { verdict: 'retry', problem, status, maxRetries: RETRIES_AFTER_SIGNAL };
    return { verdict: status === EX_TEMPFAIL ? 'retry' : 'refused', problem, status };
  } catch (error) {
    await group?.end();
    return { verdict: 'retry', problem: reasonOf(error) };
  }
}
