/**
 * Keeps `--state` behind the deliveries. A checkpoint holds the positions and the alerts of one moment, and
 * is written once all that was queued by then is delivered or counted as dropped. After a kill the next run
 * therefore reads again whatever was not, and its alerts count nothing twice.
 */
import type { StateFile } from '../follow';
import { reasonOf } from '../system/errno';
import type { SavedQueues } from './destinations/leftovers';
import { HEADER, type WatchSnapshot, type WatchState } from './state-format';
import type { Report } from './types';

/** While a destination is down they would pile up. */
const MAX_WAITING = 8;

export class Checkpoints {
  hasFailed = false;
  private readonly waiting: { readonly snapshot: WatchSnapshot; readonly isSettled: () => boolean }[] = [];
  private writing: Promise<void> | undefined;

  /** @param settled What the file holds. */
  constructor(
    private readonly file: StateFile,
    private settled: WatchSnapshot,
    private readonly report: Report,
    private readonly firstDeliveries: () => WatchState['firstDeliveries'],
  ) {}

  add(snapshot: WatchSnapshot, isSettled: () => boolean): void {
    if (this.waiting.length === MAX_WAITING) this.waiting.pop();
    this.waiting.push({ snapshot, isSettled });
  }

  /** Writes the latest that is settled. A failure is reported once, and the write is tried at the next call. */
  commit(): Promise<void> {
    this.writing ??= this.writeLatest().finally(() => {
      this.writing = undefined;
    });
    return this.writing;
  }

  /** @param queues All that was left undelivered at the last checkpoint, if that is known. */
  async finish(queues: SavedQueues | undefined): Promise<void> {
    await this.writing;
    await this.commit();
    const last = this.waiting.at(-1)?.snapshot;
    if (last && queues) await this.write({ ...this.settled, ending: { ...last, queues } });
  }

  private async writeLatest(): Promise<void> {
    const index = this.waiting.findLastIndex(({ isSettled }) => isSettled());
    const checkpoint = this.waiting[index];
    if (!checkpoint || !(await this.write(checkpoint.snapshot))) return;
    this.settled = checkpoint.snapshot;
    this.waiting.splice(0, this.waiting[index] === checkpoint ? index + 1 : index);
  }

  private async write(saved: WatchState): Promise<boolean> {
    try {
      await this.file.save({ ...HEADER, ...saved, firstDeliveries: this.firstDeliveries() });
      this.hasFailed = false;
    } catch (error) {
      if (!this.hasFailed) this.report('--state', reasonOf(error));
      this.hasFailed = true;
    }
    return !this.hasFailed;
  }
}
