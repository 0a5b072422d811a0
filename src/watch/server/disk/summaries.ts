/**
 * Remembers the counts of each 8 MiB of a large file, once a viewer without a search has counted them. The next
 * such viewer gets its histogram at once, and a search for a period or a level passes over the segments without it.
 * Nothing depends on a summary being there, and none has any text.
 */
import type { RecordRange } from '../../page/protocol';
import type { Direction, StepHits } from '../search/log';
import { isUnfiltered, type Query } from '../search/query';
import type { RecordTally } from '../tally';
import type { FileVersion, VersionSource } from './file-version';

/** Segment N has the records that start from N times this offset on, and before the next such offset. */
export const SEGMENT_BYTES = 8 << 20;
/** Of all files together. Each has at most about 15 kB. */
const MAX_SEGMENTS = 2048;

export interface Summary extends RecordRange {
  readonly tally: RecordTally;
}

interface FileSummaries {
  version: FileVersion;
  readonly segments: Map<number, Summary>;
}

export class Summaries {
  private readonly byPath = new Map<string, FileSummaries>();
  private config: object | undefined;

  /**
   * The summaries of a file, by the number of their segment.
   * @param config The run's config. Another one may have other filters, and so other counts.
   */
  async of(version: FileVersion, source: VersionSource, config: object): Promise<Map<number, Summary>> {
    if (version.size < SEGMENT_BYTES) return new Map();
    if (config !== this.config) this.byPath.clear();
    this.config = config;
    const key = `${version.watched.origin}\0${version.watched.path}`;
    const known = this.byPath.get(key);
    const own = known && (await source.holds(known.version)) ? known : { version, segments: new Map() };
    if (version.endOfLines > own.version.endOfLines) own.version = version;
    this.byPath.delete(key);
    this.makeRoom();
    if (config === this.config) this.byPath.set(key, own);
    return own.segments;
  }

  /** Forgets the files that were searched longest ago. */
  private makeRoom(): void {
    let count = 0;
    for (const [key, { segments }] of [...this.byPath].reverse()) {
      count += segments.size + 1;
      if (count > MAX_SEGMENTS) this.byPath.delete(key);
    }
  }
}

/** Skips the segment at one end of the range, if its summary shows that it has nothing for the query to show. */
export function passOver(
  segments: ReadonlyMap<number, Summary>,
  query: Query,
  direction: Direction,
  { from, to }: RecordRange,
): StepHits | undefined {
  const inside = direction === 'up' ? to - 1 : from;
  const summary = segments.get(Math.floor(inside / SEGMENT_BYTES));
  if (!summary || inside < summary.from) return undefined;
  const { tally } = summary;
  const searched = { from: Math.max(from, summary.from), to: Math.min(to, summary.to) };
  const none = { searched, bounds: [], times: [], grades: [] };
  const [earliest, latest] = query.period;
  if (Number.isFinite(earliest) && tally.latest < earliest) return none;
  if (Number.isFinite(latest) && tally.earliest >= latest) return none;
  const isWhole = searched.from === summary.from && searched.to === summary.to;
  const hasShown = tally.grades.some((count, grade) => count > 0 && query.grades[grade]);
  return isWhole && !hasShown && isUnfiltered(query) ? { ...none, passedOver: tally } : undefined;
}
