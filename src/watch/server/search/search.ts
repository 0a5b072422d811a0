/** One query on one snapshot: its logs, and the engine and the job that they share. */
import { Engine } from '../../../scan/engine';
import type { RecordRange, TimeRange } from '../../page/protocol';
import { Planner } from '../../sources/plan';
import { FileLog, type FileSearchContext } from '../disk/file-log';
import { isChange } from '../disk/file-version';
import { checksumOfPath } from '../disk/locate';
import { Summaries } from '../disk/summaries';
import { HeldLog } from '../held/held-log';
import { HeldMatcher } from '../held/matcher';
import type { Monitor } from '../monitor';
import { DiskJob, MemoryJob, ScanSlots, type SearchJob, TurnScheduler } from '../scheduler';
import type { SearchContext } from './context';
import { IdCodec, type RecordId } from './ids';
import type { Direction, SearchLog } from './log';
import { HitMerge } from './merge';
import type { Query } from './query';
import { hasFilters, Snapshot } from './snapshot';

const CACHE_BYTES = 1 << 20;
/** A search of more files than this keeps only one of them open. */
const MAX_OPEN_FILES = 32;
const MAX_ATTEMPTS = 8;

/** Starts the searches of a run, and has what they all share. */
export class Searcher {
  readonly scheduler = new TurnScheduler(true);
  readonly slots = new ScanSlots();
  readonly summaries = new Summaries();
  readonly ids: IdCodec;

  constructor(
    readonly monitor: Monitor,
    token: string,
  ) {
    this.ids = new IdCodec(token);
  }

  /** For a search of held records alone. */
  contextFor(
    query: Query,
    signal: AbortSignal,
    job: SearchJob = new MemoryJob(this.scheduler, signal),
  ): SearchContext {
    const { monitor, ids } = this;
    let made: Engine | undefined;
    const engine = (): Engine => {
      made ??= new Engine({ cacheBytes: CACHE_BYTES, threads: false });
      return made;
    };
    return { monitor, ids, query, job, engine, matcher: new HeldMatcher(query, engine, job) };
  }

  async snapshot(query: Query, signal: AbortSignal, floor = 0): Promise<Snapshot> {
    await this.monitor.ready;
    const snapshot = new Snapshot(this.monitor, query, floor);
    const job = new DiskJob(this.slots, signal, () => {});
    if (snapshot.hasFiles) await job.run(() => snapshot.open(job));
    return snapshot;
  }

  /** Does the work on a new snapshot, and on another if a file is rotated or trimmed meanwhile. */
  async attempt<T>(
    query: Query,
    signal: AbortSignal,
    work: (search: LogSearch) => Promise<T>,
    floor = 0,
  ): Promise<T> {
    for (let attempts = 1; ; attempts++) {
      const search = new LogSearch(this, await this.snapshot(query, signal, floor), query, signal, true);
      try {
        return await search.run(() => work(search));
      } catch (error) {
        if (!isChange(error) || attempts === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** The source of the record that an id names, if the run has that source. */
  async sourceOf(id: RecordId): Promise<string | undefined> {
    await this.monitor.ready;
    const { store, watcher } = this.monitor;
    if (id.kind === 'file')
      return watcher.files().find(({ path }) => checksumOfPath(path) === id.path)?.source;
    const held = store.at(id.number);
    return held?.chunk.provenances[held.index].source;
  }
}

export class LogSearch {
  readonly logs: readonly SearchLog[];
  readonly job: SearchJob;
  private readonly files: readonly FileLog[];
  private current: FileLog | undefined;

  /** @param withUnfinished It takes in a file's last line without a line end, unless a filter might yet hide that. */
  constructor(
    searcher: Searcher,
    readonly snapshot: Snapshot,
    readonly query: Query,
    signal: AbortSignal,
    withUnfinished = false,
  ) {
    const { config, accepts } = snapshot;
    const isFiltered = hasFilters(config);
    this.job = snapshot.hasFiles
      ? new DiskJob(searcher.slots, signal, () => this.closeFiles())
      : new MemoryJob(searcher.scheduler, signal);
    // The run's own tests keep track of what they have seen and warned of, and a search must not add to that.
    const planner = new Planner();
    const context: FileSearchContext = {
      ...searcher.contextFor(query, signal, this.job),
      filterOf: ({ timeFormat }) => planner.planFilter(config.filters ?? {}, timeFormat).selector,
      accepts,
      isFiltered,
      summariesOf: (version, source) => searcher.summaries.of(version, source, config),
      enter: (log) => this.enter(log),
    };
    this.files = snapshot.files.map((version) => {
      const isWhole = !isFiltered && (withUnfinished || snapshot.hasTakenUnfinished(version));
      return new FileLog(context, version, isWhole ? version.size : version.endOfLines);
    });
    const hasHeld = snapshot.pipeTally.total > 0 || !snapshot.isPipeTallyWhole;
    this.logs = hasHeld ? [...this.files, new HeldLog(context, snapshot.held, snapshot.hasHeld)] : this.files;
  }

  get ranges(): RecordRange[] {
    return this.logs.map(({ range }) => range);
  }

  /** The size of the files. */
  get totalBytes(): number {
    return this.files.reduce((sum, { range }) => sum + range.to - range.from, 0);
  }

  /** The time that the logs cover. Of many files it takes the largest, and under the run's filters it tells nothing. */
  async span(): Promise<TimeRange | undefined> {
    const { pipeTally, config } = this.snapshot;
    const sizeOf = ({ range }: FileLog): number => range.to - range.from;
    const largest = hasFilters(config)
      ? []
      : this.files.toSorted((one, other) => sizeOf(other) - sizeOf(one));
    const times = [pipeTally.earliest, pipeTally.latest].filter(Number.isFinite);
    for (const file of largest.slice(0, MAX_OPEN_FILES)) times.push(...(await file.span()));
    return times.length > 0 ? [Math.min(...times), Math.max(...times) + 1] : undefined;
  }

  /** Every use of the logs has to be inside this. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return this.job.run(work);
  }

  /** @param positions Where to start in each log. By default that is the far end. */
  merge(direction: Direction, positions?: readonly number[]): HitMerge {
    const ranges = this.ranges.map(({ from, to }, index) =>
      direction === 'up' ? { from, to: positions?.[index] ?? to } : { from: positions?.[index] ?? from, to },
    );
    return new HitMerge(this.logs, ranges, direction, this.query.grades);
  }

  /** The position of a record in its own log, and in each other log the position of that time. */
  async positionsOf(id: RecordId): Promise<number[] | undefined> {
    for (const [own, log] of this.logs.entries()) {
      const found = await log.locate(id);
      if (!found) continue;
      const positions: number[] = [];
      for (const [index, other] of this.logs.entries()) {
        const isAfter = (key: number): boolean => key > found.key || (key === found.key && index > own);
        positions.push(index === own ? found.position : await other.seek(isAfter));
      }
      return positions;
    }
    return undefined;
  }

  private enter(log: FileLog): void {
    this.snapshot.requireCurrent();
    if (log === this.current) return;
    this.current?.leave();
    if (this.files.length > MAX_OPEN_FILES) this.current?.close();
    this.current = log;
  }

  private closeFiles(): void {
    for (const file of this.files) file.close();
  }
}
