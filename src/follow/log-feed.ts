import { AllorError } from '../errors';
import { Fingerprint } from '../input/fingerprint';
import type { Format } from '../input/format';
import type { Backlog, Feed } from '../input/spool';
import { readAt } from '../system/reading';
import { findWriters } from '../system/writers';
import type { Journal } from './journal';
import type { Lineage } from './lineage';
import type { Track } from './track';

/** How long a rotated file is watched after its last line, and how many are. */
const RETIREMENT_MS = 30_000;
const MAX_RETIRED = 4;

/** Says when there may be more to read. */
export interface Waiter {
  /** No more will come. Ask before reading, so that what came before the end is read. */
  readonly isOver: boolean;
  wait(): Promise<void>;
}

/** A log as one stream of whole lines, across rotation and truncation, without byte-order marks. */
export class LogFeed implements Feed {
  backlog: Backlog | undefined;
  private format: Format | undefined;
  /** The end for a line that its file will never finish. */
  private owed: Buffer = Buffer.alloc(0);

  /** @param journal Given if the position is saved; an unfinished last line is then left for the next run. */
  constructor(
    private readonly lineage: Lineage,
    private readonly waiter: Waiter,
    private readonly journal: Journal | undefined,
  ) {}

  /** Waits for the first line. Returns undefined if none comes. */
  async awaitFormat(): Promise<Format | undefined> {
    for (;;) {
      const { isOver } = this.waiter;
      this.lineage.discover();
      for (const track of [...this.lineage.queue, ...this.lineage.retired.keys()]) {
        this.format ??= track.learnFormat(isOver && !this.journal);
      }
      if (this.format || isOver) return this.format;
      await this.waiter.wait();
    }
  }

  /** Call it before anything is read. Returns the size of the complete lines that are there at first. */
  markBacklog(): number {
    const { path, queue, retired } = this.lineage;
    const [track] = queue;
    // Only a single file can be read out of turn.
    if (queue.length !== 1 || retired.size > 0) {
      return [...retired.keys(), ...queue].reduce(
        (sum, each) => sum + each.endOfLinesWithin(each.size()) - each.offset,
        0,
      );
    }
    const end = track.endOfLinesWithin(track.size());
    const base = track.offset;
    const atFirst = Fingerprint.of(path, track.fd, end);
    const isThere = (): boolean => queue[0] === track && atFirst.fits(path, track.fd);
    const peek = (target: Buffer, offset: number): number =>
      isThere() ? readAt(path, track.fd, target.subarray(0, end - base - offset), base + offset) : 0;
    const skipTo = (offset: number): boolean => {
      if (base + offset > end || !isThere()) return false;
      const skipped = base + offset - track.offset;
      track.moveTo(base + offset);
      this.journal?.note(track, skipped);
      return true;
    };
    this.backlog = { size: end - base, peek, skipTo };
    return end - base;
  }

  async read(target: Buffer): Promise<number> {
    for (;;) {
      const { isOver } = this.waiter;
      const count = this.readNow(target, isOver && !this.journal);
      if (count > 0 || isOver) return count;
      await this.waiter.wait();
    }
  }

  /** The files stay open, for the position to be saved. They are the lineage's to close. */
  close(): void {}

  private readNow(target: Buffer, isLast: boolean): number {
    const { lineage } = this;
    lineage.discover();
    while (this.owed.length === 0) {
      const [current, ...later] = lineage.queue;
      // Looked at first: whatever the writer put in the old file before it moved on is there by now.
      const isSuperseded = later.some((track) => track.size() > 0);
      const late = current?.isMidLine ? 0 : this.readRetired(target);
      if (this.owed.length > 0) break;
      const count = late || (current ? this.take(current, target) : 0);
      if (count > 0 || !current) return count;
      if (current.isRewritten()) {
        const owed = endOfOpenLine(current);
        if (!lineage.restart()) this.owed = owed;
      } else if (isSuperseded) {
        lineage.retired.set(lineage.queue.shift() as Track, Date.now());
      } else {
        return isLast ? this.take(current, target, true) : 0;
      }
    }
    const count = this.owed.copy(target);
    this.owed = this.owed.subarray(count);
    this.journal?.note(undefined, count);
    return count;
  }

  private readRetired(target: Buffer): number {
    const { retired } = this.lineage;
    const tracks = [...retired.keys()].sort((a, b) => Number(b.isMidLine) - Number(a.isMidLine));
    for (const track of tracks) {
      const isSpent = retired.size > MAX_RETIRED || Date.now() - (retired.get(track) ?? 0) > RETIREMENT_MS;
      const isAbandoned = (): boolean => track.size() > track.offset && (isSpent || !findWriters(track.fd));
      const count = this.take(track, target) || (isAbandoned() ? this.take(track, target, true) : 0);
      if (count > 0) retired.set(track, Date.now());
      else this.owed = endOfOpenLine(track);
      if (this.owed.length > 0) track.isMidLine = false;
      if (count > 0 || this.owed.length > 0) return count;
      if (!isSpent && !track.isRewritten()) continue;
      retired.delete(track);
      track.close();
    }
    return 0;
  }

  private take(track: Track, target: Buffer, evenUnfinished = false): number {
    const count = track.take(target, evenUnfinished);
    if (count === 0) return 0;
    if (this.format && !track.format?.lineEnd.equals(this.format.lineEnd)) {
      const problem = `its encoding has changed from ${this.format.encoding.name} to ${track.format?.encoding.name}`;
      throw new AllorError('FORMAT', this.lineage.path, problem);
    }
    this.journal?.note(track, count);
    return count;
  }
}

/** What would end the line that the track is in, if it is in one. */
function endOfOpenLine({ isMidLine, format, offset }: Track): Buffer {
  if (!isMidLine || !format) return Buffer.alloc(0);
  const { lineEnd, mark } = format;
  return Buffer.concat([Buffer.alloc((offset - mark.length) % lineEnd.length), lineEnd]);
}
