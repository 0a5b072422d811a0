import { AllorError } from '../errors';
import type { Feed } from '../input/spool';
import { isRunning } from '../system/processes';
import type { Observer } from '../system/task';

/** setTimeout fires at once for anything over 24 days. */
const LONGEST_WAIT_MS = 3_600_000;
const PID_POLL_MS = 100;

export interface Period {
  readonly ms: number;
  /** As the user gave it. */
  readonly text: string;
}

export interface ClockSettings {
  readonly timeout?: Period;
  readonly idleTimeout?: Period;
  readonly idle?: Period;
  readonly pid?: number;
  readonly nullData?: boolean;
}

/** The timeouts, the idle notice and `--pid`, for all the inputs of a run. */
export class Clocks {
  /** Since when each input has been waited on in vain. Unset while its lines are being dealt with. */
  private readonly quietSince: (number | undefined)[];
  private readonly timers = new Set<NodeJS.Timeout>();

  constructor(
    names: readonly string[],
    private readonly settings: ClockSettings,
    private readonly observer: Observer,
    fail: (error: AllorError) => void,
  ) {
    const started = now();
    const { timeout, idleTimeout, idle } = settings;
    const subject = names.join(', ');
    this.quietSince = names.map(() => started);
    const allQuietSince = (): number => Math.max(...this.quietSince.map((since) => since ?? now()));
    this.after(
      timeout,
      () => started,
      () => fail(new AllorError('TIMEOUT', subject, `timed out after ${timeout?.text}`)),
    );
    this.after(idleTimeout, allQuietSince, () =>
      fail(new AllorError('TIMEOUT', subject, `timed out after ${idleTimeout?.text} without a line`)),
    );
    for (const [index, name] of names.entries()) {
      let told: number | undefined;
      const untold = (): number =>
        (this.quietSince[index] === told ? undefined : this.quietSince[index]) ?? now();
      this.after(idle, untold, () => {
        told = this.quietSince[index];
        observer.warn?.(name, `no new line for ${idle?.text}`);
        return true;
      });
    }
  }

  /** The feed of input number `index`, with the clocks told of its lines. */
  timed(feed: Feed, index: number): Feed {
    const terminator = this.settings.nullData ? 0x00 : 0x0a;
    const read = async (target: Buffer): Promise<number> => {
      this.quietSince[index] ??= now();
      const count = await feed.read(target);
      if (target.subarray(0, count).includes(terminator)) {
        this.quietSince[index] = undefined;
        this.observer.linesArrived?.();
      }
      return count;
    };
    return { read, close: () => feed.close(), backlog: feed.backlog };
  }

  /** Calls `ended` once the process of `--pid` has. */
  onProcessEnd(ended: () => void): void {
    const { pid } = this.settings;
    const look = (): void =>
      pid === undefined ? undefined : isRunning(pid) ? this.schedule(look, PID_POLL_MS) : ended();
    look();
  }

  close(): void {
    for (const timer of this.timers) clearTimeout(timer);
  }

  /** @param fire Returns true to be called again the next time. */
  private after(period: Period | undefined, since: () => number, fire: () => unknown): void {
    if (!period) return;
    const { ms } = period;
    const look = (): void => {
      const left = since() + ms - now();
      if (left > 0 || fire() === true) this.schedule(look, Math.min(left > 0 ? left : ms, LONGEST_WAIT_MS));
    };
    this.schedule(look, Math.min(ms, LONGEST_WAIT_MS));
  }

  private schedule(action: () => void, ms: number): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      action();
    }, ms);
    this.timers.add(timer);
  }
}

/** Milliseconds on a clock that nobody sets. */
function now(): number {
  return process.uptime() * 1000;
}
