/**
 * Viewers' work shares the thread with the reading, so it is done in turns of a few milliseconds. Each pass of
 * the event loop gives one turn, and the reading and the destinations run between any two.
 */
import { AllorError } from '../../errors';
import { Task } from '../../system/task';

const TURN_MS = 4;
/** A job on held records that has worked for this long is given up. */
const MAX_WORK_MS = 10_000;
const MAX_SCANS = 4;
/** A scan that has had its slot for this long passes it on, if another is waiting. */
const SLOT_MS = 200;

export class TurnScheduler {
  private readonly waiting: (() => void)[] = [];
  private isBusy = false;
  private workedMs = 0;

  /** @param rests It rests for as long as its jobs have worked, so that they get at most half of the time. */
  constructor(private readonly rests: boolean) {}

  /** Resolves when it is the caller's turn, which lasts until the caller next waits for the event loop. */
  next(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      if (!this.isBusy) this.give();
    });
  }

  private give(): void {
    const wake = this.waiting.shift();
    this.isBusy = wake !== undefined;
    if (!wake) return;
    let startedAt = 0;
    setImmediate(() => {
      startedAt = performance.now();
      wake();
    });
    // Promises settle between two immediates, so this one runs as the turn ends.
    setImmediate(() => {
      this.workedMs += performance.now() - startedAt;
      if (!this.rests || this.workedMs < TURN_MS) return this.give();
      setTimeout(() => this.give(), this.workedMs);
      this.workedMs = 0;
    });
  }
}

/** The task of one search. Where the engine breathes, it waits for its next turn. */
export abstract class SearchJob extends Task {
  private turnStartedAt = 0;

  constructor(
    private readonly scheduler: TurnScheduler,
    signal: AbortSignal,
  ) {
    super(signal);
  }

  /** Does one piece of work. A job does one at a time. */
  abstract run<T>(work: () => Promise<T>): Promise<T>;

  override async breathe(): Promise<void> {
    const spentMs = performance.now() - this.turnStartedAt;
    if (spentMs < TURN_MS) return;
    await this.endTurn(spentMs);
    await this.yield();
  }

  override async yield(): Promise<void> {
    await this.scheduler.next();
    this.turnStartedAt = performance.now();
    this.throwIfAborted();
  }

  protected abstract endTurn(spentMs: number): Promise<void>;
}

/** A search of held records. Each piece of work has its own limit on time. */
export class MemoryJob extends SearchJob {
  private workedMs = 0;

  async run<T>(work: () => Promise<T>): Promise<T> {
    this.workedMs = 0;
    await this.yield();
    return work();
  }

  protected async endTurn(spentMs: number): Promise<void> {
    this.workedMs += spentMs;
    if (this.workedMs > MAX_WORK_MS)
      throw new AllorError('LIMIT', 'search', 'it takes too long; simplify it');
  }
}

/** A semaphore that lets four scans of the disk run at once. */
export class ScanSlots {
  readonly scheduler = new TurnScheduler(false);
  private free = MAX_SCANS;
  /** A scan that has not begun goes first, since most scans are over within their first slot. */
  private readonly waiting = { new: [] as (() => void)[], resumed: [] as (() => void)[] };

  get areWanted(): boolean {
    return this.waiting.new.length + this.waiting.resumed.length > 0;
  }

  async acquire(queue: 'new' | 'resumed'): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting[queue].push(resolve));
  }

  release(): void {
    const wake = this.waiting.new.shift() ?? this.waiting.resumed.shift();
    if (wake) wake();
    else this.free++;
  }
}

/** A scan of the disk. It has no limit on time, but it runs only while it has a slot. */
export class DiskJob extends SearchJob {
  private slotTakenAt = 0;

  /** @param onPause Is called whenever the scan gives up its slot. */
  constructor(
    private readonly slots: ScanSlots,
    signal: AbortSignal,
    private readonly onPause: () => void,
  ) {
    super(slots.scheduler, signal);
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    await this.acquire('new');
    try {
      await this.yield();
      return await work();
    } finally {
      this.release();
    }
  }

  protected async endTurn(): Promise<void> {
    if (!this.slots.areWanted || performance.now() - this.slotTakenAt < SLOT_MS) return;
    this.release();
    await this.acquire('resumed');
  }

  private async acquire(queue: 'new' | 'resumed'): Promise<void> {
    await this.slots.acquire(queue);
    this.slotTakenAt = performance.now();
  }

  private release(): void {
    this.onPause();
    this.slots.release();
  }
}
