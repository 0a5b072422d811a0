/** Counts the hits of a file a segment at a time, the newest first, using and keeping the segments' summaries. */
import type { RecordRange } from '../../page/protocol';
import { type SearchLog, stepsOf } from '../search/log';
import { RecordTally } from '../tally';
import { SEGMENT_BYTES, type Summary } from './summaries';

export interface SegmentedLog {
  readonly log: SearchLog;
  readonly summaries: Map<number, Summary>;
  /** The search has no terms, so its counts are those of a summary. */
  readonly isUnfiltered: boolean;
  /** The end of the record that holds the byte at this offset. */
  endOfRecord(inside: number): Promise<number>;
}

export async function countSegments(
  { log, summaries, isUnfiltered, endOfRecord }: SegmentedLog,
  range: RecordRange,
  onCounted: (part: RecordRange, tally: RecordTally) => void,
): Promise<void> {
  const startOf = async (index: number): Promise<number> => {
    const { from, to } = log.range;
    const offset = index * SEGMENT_BYTES;
    if (offset <= from || offset >= to) return offset <= from ? from : to;
    // A later search may have summed up records that this one does not have.
    return Math.min(
      summaries.get(index)?.from ?? summaries.get(index - 1)?.to ?? (await endOfRecord(offset - 1)),
      to,
    );
  };
  for (let { to } = range; to > range.from; ) {
    let index = Math.floor((to - 1) / SEGMENT_BYTES);
    while ((await startOf(index)) >= to) index--;
    const start = await startOf(index);
    const part = { from: Math.max(start, range.from), to };
    // The last segment may still grow.
    const isSummary =
      isUnfiltered && part.from === start && to < log.range.to && to === (await startOf(index + 1));
    const tally = (isSummary && summaries.get(index)?.tally) || (await tallyOf(log, part));
    if (isSummary) summaries.set(index, { ...part, tally });
    onCounted(part, tally);
    to = part.from;
  }
}

async function tallyOf(log: SearchLog, range: RecordRange): Promise<RecordTally> {
  const tally = new RecordTally();
  for await (const hits of stepsOf(log, 'down', range)) log.addTo(tally, hits);
  return tally;
}
