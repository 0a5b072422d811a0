/** Asks `lsof` who writes to a file, on systems without /proc. macOS comes with it. */
import { constants } from 'node:fs';

const TIMEOUT_MS = 30_000;
/** macOS keeps lsof in /usr/sbin, which is not on cron's PATH. */
const USUAL_FOLDERS = '/usr/sbin:/usr/local/sbin:/usr/bin';

export interface Writer {
  /** Such as `process 123`. */
  readonly who: string;
  /** Undefined if it cannot be seen. */
  readonly appends: boolean | undefined;
}

interface Descriptor {
  readonly pid: number;
  readonly fd: string;
  /** `r`, `w`, or `u` for both. */
  access?: string;
  flags?: number;
}

/**
 * Undefined if lsof is missing or did not work. Its exit status does not tell, since 1 means both an error and
 * nothing found. But allor has the file open itself, so a true list has allor in it.
 * @param ownFd Does not count as a writer.
 */
export function listWritersByLsof(path: string, ownFd: number): Writer[] | undefined {
  const { spawnSync }: typeof import('node:child_process') = require('node:child_process');
  const { stdout, error, signal } = spawnSync('lsof', ['-w', '-n', '-P', '-FpfaG', '--', path], {
    env: { ...process.env, PATH: [process.env.PATH, USUAL_FOLDERS].filter(Boolean).join(':') },
    stdio: ['ignore', 'pipe', 'ignore'],
    encoding: 'latin1',
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  const descriptors = error || signal ? [] : parse(stdout);
  const own = descriptors.find(({ pid, fd }) => pid === process.pid && fd === String(ownFd));
  if (!own) return undefined;
  return descriptors
    .filter((each) => each !== own && (each.access === 'w' || each.access === 'u'))
    .map(({ pid, flags }) => ({
      who: `process ${pid}`,
      appends: flags === undefined ? undefined : (flags & constants.O_APPEND) !== 0,
    }));
}

/** Each line is a letter and a value: `p123` starts a process, `f3` a descriptor, then `aw` and `G0x8401;0x0`. */
function parse(output: string): Descriptor[] {
  const descriptors: Descriptor[] = [];
  let pid = 0;
  for (const line of output.split('\n')) {
    const [letter, value, last] = [line[0], line.slice(1), descriptors.at(-1)];
    if (letter === 'p') pid = Number(value);
    else if (letter === 'f') descriptors.push({ pid, fd: value });
    else if (letter === 'a' && last) last.access = value;
    else if (letter === 'G' && last) last.flags = Number.parseInt(value, 16);
  }
  return descriptors;
}
