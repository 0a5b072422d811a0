/**
 * Merges the hits of several logs by time, going up or down. Each log keeps its own order.
 *
 * A log that has no hit at hand is represented by the time that its search has reached. So a hit is given out as
 * soon as every other log has been searched past its time, and not only when each has found a hit of its own.
 */
import type { RecordRange, Row } from '../../page/protocol';
import { MAX_RECORD_BYTES } from '../../plain';
import type { LogRecord } from '../../types';
import { type Direction, type SearchLog, type StepHits, shownHits, unsearchedOf } from './log';

/** How much text one portion of rows has, unless its only record has more. */
export const PORTION_BYTES = 1 << 20;

export interface Hit {
  readonly log: SearchLog;
  readonly start: number;
  readonly end: number;
  readonly time: number;
  /** The link that its row is to have, in place of a new one. */
  readonly link?: string;
}

interface Cursor {
  readonly log: SearchLog;
  /** What has not been searched. */
  rest: RecordRange;
  hits: StepHits | undefined;
  /** How many of those have not been given out. */
  left: number;
  /** The key of the next hit, or else the key that the search has reached. */
  key: number;
}

export interface TakeLimits {
  readonly count: number;
  readonly bytes?: number;
  /** By `performance.now`. What has been found by then is given out. */
  readonly deadline?: number;
}

export class HitMerge {
  /** Is told of every step, with the hits of hidden levels too. */
  onStep: ((log: SearchLog, hits: StepHits) => void) | undefined;
  private readonly cursors: Cursor[];

  /** @param ranges What to search of each log. @param grades For each grade, whether it is shown. */
  constructor(
    logs: readonly SearchLog[],
    ranges: readonly RecordRange[],
    private readonly direction: Direction,
    private readonly grades: readonly boolean[],
  ) {
    const key = direction === 'up' ? Infinity : -Infinity;
    this.cursors = logs.map((log, index) => ({ log, rest: ranges[index], hits: undefined, left: 0, key }));
  }

  get isDone(): boolean {
    return this.nextCursor() === undefined;
  }

  /** What has not been searched of each log. */
  get rest(): RecordRange[] {
    return this.cursors.map(({ rest }) => rest);
  }

  /** The next hits, oldest first. */
  async take({ count, bytes = Infinity, deadline = Infinity }: TakeLimits): Promise<Hit[]> {
    const taken: Hit[] = [];
    for (let size = 0; taken.length < count && size < bytes; ) {
      const cursor = this.nextCursor();
      if (!cursor || (cursor.left === 0 && performance.now() > deadline)) break;
      if (cursor.left > 0) {
        taken.push(this.peek(cursor));
        size += sizeOf(taken[taken.length - 1]);
        cursor.left--;
      } else await this.search(cursor);
      if (cursor.left > 0) cursor.key = cursor.log.mergeKeyOf(this.peek(cursor).time);
    }
    return this.direction === 'up' ? taken.reverse() : taken;
  }

  /** Of logs with the same key, the one that was named first is the earlier. */
  private nextCursor(): Cursor | undefined {
    let best: Cursor | undefined;
    for (const cursor of this.cursors) {
      if (cursor.left === 0 && cursor.rest.from >= cursor.rest.to) continue;
      if (!best || (this.direction === 'up' ? cursor.key >= best.key : cursor.key < best.key)) best = cursor;
    }
    return best;
  }

  private peek({ log, hits, left }: Cursor): Hit {
    const { bounds, times } = hits as StepHits;
    const index = this.direction === 'up' ? left - 1 : times.length - left;
    return { log, start: bounds[index * 2], end: bounds[index * 2 + 1], time: times[index] };
  }

  private async search(cursor: Cursor): Promise<void> {
    const { direction } = this;
    const { log } = cursor;
    const hits = await log.step(direction, cursor.rest, true);
    cursor.rest = unsearchedOf(cursor.rest, direction, hits);
    this.onStep?.(log, hits);
    cursor.hits = shownHits(hits, this.grades);
    cursor.left = cursor.hits.times.length;
    if (cursor.left === 0 && this.cursors.length > 1)
      cursor.key = await log.mergeKeyAt(
        direction === 'up' ? hits.searched.from : hits.searched.to,
        direction,
      );
  }
}

/** @param hits Oldest first. Those that have been let go meanwhile are left out. */
export function rowsOf(hits: readonly Hit[]): Promise<Row[]> {
  return readByLog(hits, async (log, own) => {
    const rows = await log.rows(
      boundsOf(own),
      own.map(({ time }) => time),
    );
    return rows.map((row, index) => row && { ...row, link: own[index].link ?? row.link });
  });
}

export function recordsOf(hits: readonly Hit[]): Promise<LogRecord[]> {
  return readByLog(hits, (log, own) => log.records(boundsOf(own)));
}

async function readByLog<T>(
  hits: readonly Hit[],
  read: (log: SearchLog, own: Hit[]) => Promise<(T | undefined)[]>,
): Promise<T[]> {
  const results = new Map<Hit, T | undefined>();
  for (const log of new Set(hits.map((hit) => hit.log))) {
    const own = hits.filter((hit) => hit.log === log);
    for (const [index, result] of (await read(log, own)).entries()) results.set(own[index], result);
  }
  return hits.map((hit) => results.get(hit)).filter((result) => result !== undefined);
}

function boundsOf(hits: readonly Hit[]): number[] {
  return hits.flatMap(({ start, end }) => [start, end]);
}

/** Splits hits so that the rows of each portion can be in memory at once. There is at least one portion. */
export function portionsOf(hits: readonly Hit[]): Hit[][] {
  const portions: Hit[][] = [[]];
  let size = 0;
  for (const hit of hits) {
    if (size >= PORTION_BYTES) {
      portions.push([]);
      size = 0;
    }
    portions[portions.length - 1].push(hit);
    size += sizeOf(hit);
  }
  return portions;
}

export function sizeOf({ log, start, end }: Hit): number {
  return Math.min(log.bytesOf(start, end), MAX_RECORD_BYTES);
}
