/** The answers that come from the held records alone: the stream's batches, `/api/records`, and previews. */
import type { Found, RecordRange, Row } from '../../page/protocol';
import type { SearchContext } from '../search/context';
import { shownHits, stepsOf, unsearchedOf } from '../search/log';
import { PORTION_BYTES } from '../search/merge';
import type { HeldLog } from './held-log';

/** The latest `limit` records of the range that pass, and how many others do. */
export function latestOf(
  { job, query }: SearchContext,
  log: HeldLog,
  range: RecordRange,
  limit: number,
): Promise<Found> {
  return job.run(async () => {
    const records: Row[] = [];
    let skipped = 0;
    let bytes = 0;
    let lost = range.to - range.from;
    for (let rest = range; rest.from < rest.to; ) {
      const hits = await log.step('up', rest);
      const { bounds } = shownHits(hits, query.grades);
      let left = bounds.length / 2;
      for (; left > 0 && records.length < limit && bytes < PORTION_BYTES; left--) {
        bytes += log.bytesOf(bounds[left * 2 - 2]);
        const [row] = await log.rows(bounds.slice(left * 2 - 2, left * 2));
        if (row) records.push(row);
        else lost++;
      }
      skipped += left;
      lost -= hits.tested;
      rest = unsearchedOf(rest, 'up', hits);
    }
    return { ...range, records: records.reverse(), skipped, lost };
  });
}

/** The number of the earliest of the latest `limit` records that pass. */
export function startOfLatest({ job }: SearchContext, log: HeldLog, limit: number): Promise<number> {
  return job.run(async () => {
    let left = limit;
    for await (const { bounds } of stepsOf(log, 'up', log.range)) {
      if (bounds.length >= left * 2) return bounds[bounds.length - left * 2];
      left -= bounds.length / 2;
    }
    return log.range.from;
  });
}
