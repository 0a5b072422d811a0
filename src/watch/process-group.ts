import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { childEnvironment } from './environment';

const GRACE_MS = 2000;
const LOOK_MS = 20;
/** Its stdin ends only when we do, even by SIGKILL. */
const GUARD = 'read _; kill -TERM -$0 && sleep 2 && kill -KILL -$0';

/** A program and all that it starts, none of which outlives allor-watch. */
export class ProcessGroup {
  /** The leader's exit status, as a shell would give it. */
  readonly status: Promise<number>;
  private readonly guard: ChildProcess;
  private ending: Promise<void> | undefined;

  private constructor(readonly leader: ChildProcess) {
    this.status = new Promise((resolve) => {
      leader.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? 'SIGKILL']));
    });
    this.guard = spawn('/bin/sh', ['-c', GUARD, String(leader.pid)], {
      detached: true,
      env: childEnvironment(),
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // Without its guard the group is still ended on every way out but a kill.
    this.guard.on('error', () => {});
  }

  static async start([program, ...args]: readonly string[], options: SpawnOptions): Promise<ProcessGroup> {
    const leader = spawn(program, args, { ...options, env: childEnvironment(options.env), detached: true });
    if (leader.pid === undefined) throw (await once(leader, 'error'))[0];
    return new ProcessGroup(leader);
  }

  /** SIGTERM, and after two seconds SIGKILL. */
  end(): Promise<void> {
    this.ending ??= (async () => {
      const deadline = performance.now() + GRACE_MS;
      let isThere = this.signal('SIGTERM');
      for (; isThere && performance.now() < deadline; isThere = this.signal(0)) await sleep(LOOK_MS);
      if (isThere) this.signal('SIGKILL');
      this.release();
    })();
    return this.ending;
  }

  /** Leaves what is still running to itself. */
  release(): void {
    this.guard.kill('SIGKILL');
  }

  private signal(signal: NodeJS.Signals | 0): boolean {
    try {
      return process.kill(-(this.leader.pid as number), signal);
    } catch {
      return false;
    }
  }
}
