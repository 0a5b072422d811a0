import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { type CommandLine, spawnTethered, type Tether } from '../system/tether';
import { childEnvironment } from './environment';

const GRACE_MS = 2000;
const LOOK_MS = 20;

/** A program and all that it starts, none of which outlives allor-watch. */
export class ProcessGroup {
  /** The leader's exit status, as a shell would give it. */
  readonly status: Promise<number>;
  private ending: Promise<void> | undefined;

  private constructor(
    readonly leader: ChildProcess,
    private readonly tether: Tether,
  ) {
    this.status = new Promise((resolve) => {
      leader.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? 'SIGKILL']));
    });
  }

  static async start(command: CommandLine, options: SpawnOptions): Promise<ProcessGroup> {
    const { leader, tether } = spawnTethered(command, { ...options, env: childEnvironment(options.env) });
    if (!tether) throw (await once(leader, 'error'))[0];
    return new ProcessGroup(leader, tether);
  }

  /** SIGTERM, and after two seconds SIGKILL. */
  end(): Promise<void> {
    const { tether } = this;
    this.ending ??= (async () => {
      const deadline = performance.now() + GRACE_MS;
      let isThere = tether.signal('SIGTERM');
      for (; isThere && performance.now() < deadline; isThere = tether.signal(0)) await sleep(LOOK_MS);
      if (isThere) tether.signal('SIGKILL');
      this.release();
    })();
    return this.ending;
  }

  /** Leaves what is still running to itself. */
  release(): void {
    this.tether.release();
  }
}
