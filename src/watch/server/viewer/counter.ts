/** Counts the records of a view, first those of a snapshot and then those that arrive, and keeps a viewer told. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Counts, RecordRange, TimeRange } from '../../page/protocol';
import { isChange } from '../disk/file-version';
import { HeldLog } from '../held/held-log';
import { unknownFieldsOf } from '../search/fields';
import { type SearchLog, type StepHits, unsearchedOf } from '../search/log';
import { isUnfiltered, type Query } from '../search/query';
import { LogSearch } from '../search/search';
import type { Snapshot } from '../search/snapshot';
import { RecordTally } from '../tally';
import type { Channel } from './channel';

/** How often counts are sent while the files are searched, and after that. */
const TICK_MS = { searching: 100, following: 250 };

export class Counter {
  private readonly tally = new RecordTally();
  private readonly search: LogSearch;
  private doneBytes = 0;
  /** The histogram covers the whole log and not only the hits, so that it shows when they began. */
  private span: TimeRange | undefined;
  private isDone = false;
  private isShort = false;
  private unknown: Counts['unknown'];
  /** Without a search, pipes and commands are counted in full, and not only as far as they are held. */
  private readonly usesPipeTally: boolean;

  constructor(
    private readonly channel: Channel,
    readonly snapshot: Snapshot,
    readonly query: Query,
    private readonly period: TimeRange | undefined,
  ) {
    this.search = new LogSearch(channel.searcher, snapshot, query, channel.signal);
    this.usesPipeTally = isUnfiltered(query) && snapshot.isPipeTallyWhole;
    if (this.usesPipeTally) this.tally.add(snapshot.pipeTally);
  }

  /** Counts a step that the search for the viewer's first page has taken. */
  addStep(log: SearchLog, hits: StepHits): void {
    if (log.isOnDisk || !this.usesPipeTally) log.addTo(this.tally, hits);
    this.advance(log, hits.searched);
  }

  /**
   * Runs until the signal fires.
   * @param rest Resolves to what the first page has left to search of each log.
   */
  async run(rest?: Promise<readonly RecordRange[]>): Promise<void> {
    const { channel, query, period } = this;
    const { searcher, signal } = channel;
    const stop = new AbortController();
    const following = this.follow(AbortSignal.any([signal, stop.signal]));
    try {
      await Promise.all([this.countSnapshot(rest), following]);
    } catch (error) {
      stop.abort();
      if (!isChange(error)) throw error;
      await sleep(TICK_MS.following, undefined, { signal });
      await new Counter(channel, await searcher.snapshot(query, signal), query, period).run();
    }
  }

  private async countSnapshot(rest?: Promise<readonly RecordRange[]>): Promise<void> {
    const { search, tally, channel } = this;
    const ranges = (await rest) ?? search.ranges;
    if (!this.period && this.snapshot.held.from === 0) this.span = await search.run(() => search.span());
    await search.run(async () => {
      for (const [index, log] of search.logs.entries())
        if (log.isOnDisk || !this.usesPipeTally)
          await log.count(ranges[index], tally, (searched) => this.advance(log, searched));
    });
    this.isDone = true;
    await this.send();
    this.unknown = await unknownFieldsOf(channel.searcher, this.snapshot, this.query, channel.signal);
    if (this.unknown) await this.send();
  }

  private async follow(signal: AbortSignal): Promise<void> {
    const { snapshot, tally, query } = this;
    const context = this.channel.searcher.contextFor(query, signal);
    const log = new HeldLog(context, { from: 0, to: Infinity }, snapshot.isNew);
    for (let from = snapshot.held.to; ; ) {
      await sleep(this.isDone ? TICK_MS.following : TICK_MS.searching, undefined, { signal });
      const range = { from, to: snapshot.advance() };
      const { total } = tally;
      if (range.from < range.to) await context.job.run(() => this.countArrived(log, range));
      if (!this.isDone || this.isShort || tally.total > total) await this.send();
      from = range.to;
    }
  }

  private async countArrived(log: HeldLog, range: RecordRange): Promise<void> {
    for (let rest = range; rest.from < rest.to; ) {
      const hits = await log.step('down', rest);
      log.addTo(this.tally, hits);
      this.isShort ||= hits.tested < hits.searched.to - hits.searched.from;
      rest = unsearchedOf(rest, 'down', hits);
      const [record] = this.unknown ? await log.records(hits.bounds.slice(0, 2)) : [];
      if (this.unknown?.fields.some((name) => record?.field(name) !== undefined)) this.unknown = undefined;
    }
  }

  private advance(log: SearchLog, { from, to }: RecordRange): void {
    if (log.isOnDisk) this.doneBytes += to - from;
  }

  private send(): Promise<void> {
    const { tally, doneBytes, isShort, unknown } = this;
    return this.channel.send({
      type: 'counts',
      serial: this.channel.serial,
      grades: tally.grades,
      sources: tally.bySource(),
      histogram: tally.histogram(this.period, this.span),
      progress: this.isDone ? undefined : { doneBytes, totalBytes: Math.max(this.search.totalBytes, 1) },
      hasPipes: this.snapshot.pipeTally.total > 0,
      problems: this.snapshot.problems,
      isShort,
      unknown,
    });
  }
}
