/**
 * Sends a viewer the records that arrive. Nothing is queued for it: it has a place in the store, and its next
 * frame is made only once the last has left. A viewer that falls behind gets the latest records, with a count of
 * the others.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { CR } from '../../../input/format';
import { GRADES, type RecordRange, type Row } from '../../page/protocol';
import { HeldLog, recordAt } from '../held/held-log';
import { latestOf } from '../held/latest';
import { type ColumnTest, HeldChunk } from '../held/store';
import type { SearchContext } from '../search/context';
import type { Query } from '../search/query';
import { rowOf } from '../search/rows';
import { hasFilters, type Snapshot } from '../search/snapshot';
import type { Channel } from './channel';

/** A batch may have more records while the viewer keeps up, so that a burst comes whole. */
const LIMITS = { first: 500, fill: 500, steady: 2000, flooded: 200 };
/** A batch that fills a screen is followed by a longer wait, since drawing more screens shows no more. */
const TICK_MS = { quiet: 60, busy: 400 };
const SCREENFUL = 30;
const UNFINISHED_MS = 150;
const UNFINISHED_BYTES = 16 << 10;
const MAX_UNFINISHED = 10;
const NO_LEVEL = GRADES.indexOf('none');

export interface LiveSetup {
  readonly query: Query;
  /** The number of the first record to send. */
  readonly from: number;
  /** Gaps that the viewer has asked for. Others add to it. */
  readonly fills: RecordRange[];
  /** The viewer has had what is in this. */
  readonly snapshot?: Snapshot;
  readonly includes?: ColumnTest;
  readonly withUnfinished: boolean;
}

export async function sendLive(channel: Channel, setup: LiveSetup): Promise<void> {
  const { searcher, signal, serial } = channel;
  const { query, fills, snapshot, includes = snapshot?.isNew } = setup;
  const { store } = searcher.monitor;
  const context = searcher.contextFor(query, signal);
  const log = new HeldLog(context, { from: 0, to: Infinity }, includes);
  const answer = async (type: 'batch' | 'fill', range: RecordRange, limit: number): Promise<number> => {
    const found = await latestOf(context, log, range, limit);
    await channel.send({ type, serial, ...found });
    return found.records.length + found.skipped + found.lost;
  };
  const unfinished = { sent: '[]', at: -Infinity };
  let from = snapshot?.advance() ?? store.end;
  await answer('batch', { from: setup.from, to: from }, LIMITS.first);
  for (let count = 0; ; ) {
    // It is looked at after each batch too, so that a line is not shown both finished and unfinished.
    if (setup.withUnfinished && (count > 0 || performance.now() - unfinished.at > UNFINISHED_MS)) {
      const records = await unfinishedRows(context, log);
      const texts = JSON.stringify(records.map(({ source, text, ansi }) => [source, ansi ?? text]));
      if (texts !== unfinished.sent) await channel.send({ type: 'unfinished', serial, records });
      Object.assign(unfinished, { sent: texts, at: performance.now() });
    }
    await sleep(count > SCREENFUL ? TICK_MS.busy : TICK_MS.quiet, undefined, { signal });
    for (const range of fills.splice(0)) await answer('fill', range, LIMITS.fill);
    const to = snapshot?.advance() ?? store.end;
    const limit = count > LIMITS.steady ? LIMITS.flooded : LIMITS.steady;
    count = from < to ? await answer('batch', { from, to }, limit) : 0;
    from = to;
  }
}

/** The last lines that have no line end yet, and that pass the query. The rest of one may make a filter hide it. */
async function unfinishedRows(context: SearchContext, log: HeldLog): Promise<Row[]> {
  const { monitor, query, job, matcher } = context;
  const { watcher } = monitor;
  if (hasFilters(watcher.config) || !query.grades[NO_LEVEL]) return [];
  const lines = watcher.unfinished().filter((line) => line.bytes.length > 0 && query.showsSource(line));
  if (lines.length === 0) return [];
  return job.run(async () => {
    const rows: Row[] = [];
    for (const { bytes: whole, ...name } of lines) {
      // Of a line that is drawn again and again, only the end matters.
      const end = whole.subarray(-UNFINISHED_BYTES);
      const bytes = end.includes(CR) ? end : whole.subarray(0, UNFINISHED_BYTES);
      const time = Date.now();
      const chunk = new HeldChunk(0, Buffer.allocUnsafe(bytes.length + 1), 1);
      const provenance = { ...name, arrival: time };
      chunk.add(bytes, {
        time,
        grade: NO_LEVEL,
        provenance,
        offset: Number.NaN,
        carried: '',
        isHistory: false,
      });
      if ((await log.select(chunk, 0, 1)).length === 0) continue;
      const record = recordAt(chunk, 0);
      const marks = await matcher.marksIn(record.text);
      const details = { link: '', place: `unfinished ${name.source}`, time: null, marks, isUnfinished: true };
      if (rows.push(rowOf(record, details)) === MAX_UNFINISHED) break;
    }
    return rows;
  });
}
