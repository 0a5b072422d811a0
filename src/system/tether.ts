/** Starts a program so that it, and all that it starts, can be ended together and do not outlive this process. */
import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { IS_WINDOWS } from './platform';
import { Job } from './windows-job';

/** A program with its arguments, or text for the system's shell: `sh`, or on Windows `cmd`. */
export type CommandLine = string | readonly string[];

/** A hold on a program and its descendants. */
export interface Tether {
  /** Returns whether any of them was left to get the signal. Windows has no signals, and ends them at once. */
  signal(signal: NodeJS.Signals | 0): boolean;
  /** Leaves what is still running to itself. */
  release(): void;
}

/** Its stdin ends only when this process does, even by SIGKILL. */
const GUARD = 'read _; kill -TERM -$0 && sleep 2 && kill -KILL -$0';

/** What to name if the command cannot be started. */
export function programOf(command: CommandLine): string {
  if (typeof command !== 'string') return command[0];
  return IS_WINDOWS ? process.env.ComSpec || 'cmd.exe' : '/bin/sh';
}

/** There is no tether if the program could not be started. `leader` then emits the error. */
export function spawnTethered(
  command: CommandLine,
  options: SpawnOptions,
): { leader: ChildProcess; tether?: Tether } {
  // It is made first, so that the program has no time to start another before it is put in.
  const job = IS_WINDOWS ? Job.create() : undefined;
  // On Unix, detached means in a process group of its own. On Windows it would mean with a window of its own.
  const settings = { ...options, detached: !IS_WINDOWS, windowsHide: true };
  const leader =
    typeof command === 'string'
      ? spawn(command, { ...settings, shell: programOf(command) })
      : spawn(command[0], command.slice(1), settings);
  const { pid } = leader;
  if (pid !== undefined && job?.add(pid)) return { leader, tether: byJob(job) };
  job?.release();
  if (pid === undefined) return { leader };
  return { leader, tether: IS_WINDOWS ? byTaskkill(leader) : byProcessGroup(pid) };
}

function byProcessGroup(pid: number): Tether {
  const guard = spawn('/bin/sh', ['-c', GUARD, String(pid)], {
    detached: true,
    env: { PATH: process.env.PATH },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Without its guard the group is still ended on every way out but a kill.
  guard.on('error', () => {});
  return {
    signal(signal) {
      try {
        return process.kill(-pid, signal);
      } catch {
        return false;
      }
    },
    release: () => void guard.kill('SIGKILL'),
  };
}

function byJob(job: Job): Tether {
  return {
    signal(signal) {
      if (signal !== 0) job.terminate();
      return false;
    },
    release: () => job.release(),
  };
}

/** Without koffi. If this process is killed, Node ends the leader, but not what the leader has started. */
function byTaskkill(leader: ChildProcess): Tether {
  return {
    signal(signal) {
      // Once the leader has gone, its ID may be another process's.
      if (signal === 0 || leader.exitCode !== null || leader.signalCode !== null) return false;
      const taskkill = `${process.env.SystemRoot}\\System32\\taskkill.exe`;
      spawnSync(taskkill, ['/T', '/F', '/PID', String(leader.pid)], { stdio: 'ignore', windowsHide: true });
      leader.kill();
      return false;
    },
    release: () => {},
  };
}
