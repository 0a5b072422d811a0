import { AllorError } from '../errors';
import { isRunning } from '../system/processes';
import type { Observer } from '../system/task';

/** setTimeout fires at once for anything over 24 days. */
const LONGEST_WAIT_MS = 3_600_000;
const PID_POLL_MS = 100;
const STALL_MS = 50;
const MOST_NAMES = 5;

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
  /** Any byte is a sign of life, and not only a line end. */
  readonly partial?: boolean;
}

/** An input says when it waits, and what it has read. */
export interface InputClock {
  waits(): void;
  arrived(bytes: Buffer): void;
  remove(): void;
}

interface Timed {
  readonly name: string;
  readonly isMissing: () => boolean;
  /** Since when it has been waited on in vain. Unset while its lines are being dealt with. */
  quietSince?: number;
  isTold?: boolean;
}

/** The timeouts, the idle notice and `--pid`, for all the inputs of a run. */
export class Clocks {
  private readonly inputs = new Set<Timed>();
  /** Those whose lines are being dealt with, and since when there has been none. */
  private readonly busy = new Set<Timed>();
  private quietSince = now();
  private readonly timers = new Set<NodeJS.Timeout>();

  constructor(
    private readonly settings: ClockSettings,
    private readonly observer: Observer,
    fail: (error: AllorError) => void,
  ) {
    const started = now();
    const { timeout, idleTimeout, idle } = settings;
    const untold = (): Timed[] => [...this.inputs].filter(({ isTold }) => !isTold);
    this.after(
      timeout,
      () => started,
      () => fail(this.timedOut(`after ${timeout?.text}`)),
    );
    this.after(
      idleTimeout,
      () => (this.busy.size > 0 ? now() : this.quietSince),
      () => fail(this.timedOut(`after ${idleTimeout?.text} without a line`)),
    );
    this.after(
      idle,
      () => untold().reduce((earliest, { quietSince }) => Math.min(earliest, quietSince ?? earliest), now()),
      (dueSince) => {
        for (const input of untold().filter(({ quietSince = Infinity }) => quietSince <= dueSince)) {
          input.isTold = true;
          observer.warn?.(input.name, `no new line for ${idle?.text}`);
        }
        return true;
      },
    );
  }

  /** @param isLate It has joined a run that is under way, which is no sign of life until it has a line. */
  add(name: string, isLate = false, isMissing = (): boolean => false): InputClock {
    const input: Timed = { name, isMissing };
    this.inputs.add(input);
    if (!isLate) this.busy.add(input);
    const waits = (): void => {
      input.quietSince ??= now();
      if (this.busy.delete(input)) this.quietSince = now();
    };
    return {
      waits,
      arrived: (bytes) => {
        const { partial, nullData } = this.settings;
        if (partial ? bytes.length === 0 : !bytes.includes(nullData ? 0x00 : 0x0a)) return;
        Object.assign(input, { quietSince: undefined, isTold: false });
        this.busy.add(input);
        this.observer.linesArrived?.();
      },
      remove: () => {
        waits();
        this.inputs.delete(input);
      },
    };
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
    this.timers.clear();
  }

  /** A log that never came may be a misspelt name. */
  private timedOut(when: string): AllorError {
    const missing = [...this.inputs].find(({ isMissing }) => isMissing());
    const hint = missing ? `; ${this.inputs.size > 1 ? missing.name : 'it'} does not exist` : '';
    return new AllorError('TIMEOUT', this.subject(), `timed out ${when}${hint}`);
  }

  private subject(): string {
    const names = [...this.inputs]
      .slice(0, MOST_NAMES)
      .map(({ name }) => name)
      .join(', ');
    return this.inputs.size > MOST_NAMES ? `${names} and ${this.inputs.size - MOST_NAMES} more` : names;
  }

  /** @param fire Gets the time at which the period began. Returns true to be called again the next time. */
  private after(period: Period | undefined, since: () => number, fire: (dueSince: number) => unknown): void {
    if (!period) return;
    const { ms } = period;
    const look = (): void => {
      if (since() + ms > now() || fire(now() - ms) === true)
        this.schedule(look, Math.min(since() + ms - now(), LONGEST_WAIT_MS));
    };
    this.schedule(look, Math.min(ms, LONGEST_WAIT_MS));
  }

  /** After a stall, timers come before the input that arrived meanwhile. That gets its turn first. */
  private schedule(action: () => void, ms: number, mayYield = true): void {
    const dueAt = now() + ms;
    const fire = (): void => {
      if (!this.timers.delete(timer)) return;
      if (mayYield && now() - dueAt > STALL_MS) this.schedule(action, STALL_MS, false);
      else action();
    };
    const timer = setTimeout(() => setImmediate(fire), Math.max(ms, 1));
    this.timers.add(timer);
  }
}

/** Milliseconds on a clock that nobody sets. */
export function now(): number {
  return process.uptime() * 1000;
}
