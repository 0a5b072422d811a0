import { SAMPLE_BYTES } from '../../input/fingerprint';
import { type Host, idOf, settledStampOf, stampOf, statOn } from '../disk/host';
import { Watches } from '../disk/watches';
import type { Log } from '../read/log';
import { inRounds } from '../rounds';
import type { Entry } from './registry';
import type { Scheduler } from './scheduler';

/** Wakes the reader of a log that may have changed, and asks for a plan if it has done more than grow. */
export class Monitor {
  /** The logs that have a reader. */
  readonly readers = new Map<Log, Entry>();
  private readonly nextReaders = inRounds(this.readers);
  private readonly watches: Watches<Entry> | undefined;

  constructor(
    private readonly host: Host,
    private readonly scheduler: Scheduler,
    follows: boolean,
  ) {
    if (follows) this.watches = new Watches(host, (entry, isRenamed) => this.touch(entry, isRenamed));
  }

  /** Call it after each plan. Returns whether the log is watched anew, and so may have changed unheard. */
  watch(entry: Entry, log: Log, realPath: string, fileId: string | undefined): boolean {
    this.readers.set(log, entry);
    return this.watches?.renew(entry, [...new Set([entry.path, realPath])], fileId) ?? false;
  }

  remove(entry: Entry, log: Log): void {
    this.readers.delete(log);
    this.watches?.remove(entry);
  }

  /** Events do not come everywhere, so the logs are also looked at in turn. One that is quiet costs a stat. */
  poll(): void {
    for (const [log, entry] of this.nextReaders()) {
      const stats = statOn(this.host, entry.name);
      const isPlain = log.files.length === 1 && entry.planned?.id && entry.planned.damaged.length === 0;
      const isQuiet = isPlain && !entry.failure && entry.stamp === stampOf(stats);
      if (!isQuiet) entry.stamp = settledStampOf(this.host, stats);
      if (!isQuiet || this.watches?.areFew) this.touch(entry);
    }
  }

  /** @param isRenamed A name that is like the log's has come or gone. */
  touch(entry: Entry, isRenamed = false): void {
    try {
      if (this.needsPlan(entry, isRenamed)) this.scheduler.request(entry);
    } catch {
      // The plan meets the error again, and reports it.
      this.scheduler.request(entry);
    }
    entry.log?.wake();
  }

  private needsPlan({ name, log, planned, failure }: Entry, isRenamed: boolean): boolean {
    const stats = statOn(this.host, name);
    const newest = log?.files.at(-1);
    if (!planned || failure || (stats && idOf(stats)) !== planned.id || newest?.isOutdated()) return true;
    // A log that was empty, and is so again, may have been filled, copied and truncated meanwhile.
    if (newest?.plannedHead?.length === 0 && stampOf(stats) !== planned.stamp) return true;
    // While little has been read, only a copy can show a truncation.
    if (isRenamed && (!planned.id || (newest?.offset ?? 0) < SAMPLE_BYTES)) return true;
    return planned.damaged.some(({ path, size, modifiedNs }) => {
      const now = statOn(this.host, path);
      return now?.mtimeNs !== modifiedNs || Number(now.size) !== size;
    });
  }
}
