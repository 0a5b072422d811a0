import { readFileSync } from 'node:fs';
import { errnoOf, unless } from './errno';

/** A zombie has ended. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errnoOf(error) !== 'EPERM') return false;
  }
  const stat =
    unless(['ENOENT', 'ESRCH', 'EACCES', 'EPERM'], () => readFileSync(`/proc/${pid}/stat`, 'latin1')) ?? '';
  // The state follows the command's name, which may itself hold parentheses.
  return !/^\) [ZX]/.test(stat.slice(stat.lastIndexOf(')')));
}
