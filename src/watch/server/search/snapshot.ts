/**
 * All that a run has at one moment: its files as they are on disk, and the held records of its pipes and commands.
 * A record is either in a snapshot or new to it, so a viewer that follows on from one sees each record once.
 */
import { AllorError } from '../../../errors';
import type { Task } from '../../../system/task';
import { listOf } from '../../config/values';
import type { RecordRange } from '../../page/protocol';
import type { WatchedFile } from '../../sources/sources';
import type { Watcher } from '../../watcher';
import { type FileVersion, versionOf } from '../disk/file-version';
import type { ColumnTest } from '../held/store';
import type { Monitor } from '../monitor';
import { RecordTally } from '../tally';
import type { Query } from './query';

/** A stretch of a file that is in the snapshot, but that the run had not yet read, as in a backlog. */
interface Overlap {
  readonly file: string;
  /** Records of the stretch arrive in order, so one before this offset is of a file that has been truncated. */
  next: number;
  readonly end: number;
  /** The source's records before this number are in the snapshot. */
  before: number;
}

export class Snapshot {
  readonly files: FileVersion[] = [];
  readonly held: RecordRange;
  /** Why a file could not be opened, for each such file. */
  readonly problems: string[] = [];
  /** All the records of the pipes and commands that the query shows, held or not. */
  readonly pipeTally = new RecordTally();
  readonly config: Watcher['config'];
  readonly accepts: Watcher['accepts'];
  private readonly watched = new Map<string, WatchedFile>();
  private readonly unreadable = new Set<string>();
  private readonly overlaps = new Map<string, Overlap>();
  private readonly openOverlaps = new Map<string, Overlap>();
  /** The sources whose unfinished last line the run has yet to hand over. */
  private readonly heldBack: ReadonlySet<string>;
  private checkedTo: number;

  /** @param floor If it is above 0, the snapshot is only the held records from that number on. */
  constructor(
    private readonly monitor: Monitor,
    query: Query,
    private readonly floor = 0,
  ) {
    const { watcher, store, pipeTallies } = monitor;
    ({ config: this.config, accepts: this.accepts } = watcher);
    this.held = { from: Math.min(floor, store.end), to: store.end };
    this.checkedTo = store.end;
    const isPartial = Object.values(this.config.sources).some(({ partial }) => partial);
    this.heldBack = new Set(isPartial ? watcher.unfinished().map(({ source }) => source) : []);
    // Two sources of the config may name one file.
    for (const file of floor > 0 ? [] : watcher.files().toReversed())
      if (query.showsSource(file)) this.watched.set(file.source, file);
    for (const [source, tally] of pipeTallies)
      if (this.isPipe(source) && query.showsSource({ source, origin: '' })) this.pipeTally.add(tally);
  }

  get hasFiles(): boolean {
    return this.watched.size > 0;
  }

  /** Whether `pipeTally` counts just what `hasHeld` stands for. */
  get isPipeTallyWhole(): boolean {
    return this.floor === 0 && this.unreadable.size === 0 && !this.monitor.hasManyPipes;
  }

  /** Which held records are part of the snapshot: those that it cannot take from a file. */
  readonly hasHeld: ColumnTest = ({ provenances }, index) => {
    const { source, file } = provenances[index];
    return this.floor > 0 || this.unreadable.has(source) || (file === undefined && this.isPipe(source));
  };

  /** Which of the records that have arrived since are not in the snapshot. Call `advance` first. */
  readonly isNew: ColumnTest = ({ provenances, areHistory, first }, index) => {
    if (areHistory[index] === 0 && this.overlaps.size === 0) return true;
    const { source } = provenances[index];
    if (areHistory[index]) return !this.watched.has(source) || this.unreadable.has(source);
    return first + index >= (this.overlaps.get(source)?.before ?? 0);
  };

  async open(task: Task): Promise<void> {
    for (const watched of [...this.watched.values()].reverse()) {
      await task.breathe();
      try {
        const version = await versionOf(watched, task);
        if (version) this.add(version);
      } catch (error) {
        if (!(error instanceof AllorError) || error.code === 'ABORTED') throw error;
        this.problems.push(error.message);
        this.unreadable.add(watched.source);
      }
    }
  }

  /** Under --partial, an unfinished line that has been quiet for a while is a record like any other. */
  hasTakenUnfinished({ watched }: FileVersion): boolean {
    return watched.plan.config.partial === true && !this.heldBack.has(watched.source);
  }

  /** Throws after a reload, which may have brought filters that hide more, or have let go of a file. */
  requireCurrent(): void {
    if (this.monitor.watcher.config.sources !== this.config.sources)
      throw new AllorError('CHANGED', 'search', 'the config was reloaded meanwhile; search again');
  }

  /** Returns the number up to which `isNew` can now answer. */
  advance(): number {
    const { store, watcher } = this.monitor;
    const { openOverlaps } = this;
    const range = { from: this.checkedTo, to: store.end };
    this.checkedTo = store.end;
    if (openOverlaps.size === 0) return range.to;
    store.forEach(range, ({ provenances, offsets, areHistory, first }, index) => {
      const { source, file } = provenances[index];
      const overlap = openOverlaps.get(source);
      if (!overlap || areHistory[index]) return;
      const isInside =
        file === overlap.file && offsets[index] >= overlap.next && offsets[index] < overlap.end;
      if (isInside) Object.assign(overlap, { next: offsets[index], before: first + index + 1 });
      else if (file === overlap.file || overlap.before > 0) openOverlaps.delete(source);
    });
    for (const { source, read } of watcher.files()) {
      const overlap = openOverlaps.get(source);
      if (read && read.file === overlap?.file && read.offset >= overlap.end) openOverlaps.delete(source);
    }
    return range.to;
  }

  /** How many of the records of pipes and commands are no longer held. */
  countEvicted(): number {
    const { store } = this.monitor;
    if (store.start === 0 || !this.isPipeTallyWhole)
      return this.floor > 0 ? Math.max(store.start - this.floor, 0) : 0;
    const sources = new Set(this.pipeTally.bySource().map(({ name }) => name));
    let held = 0;
    store.forEach(this.held, ({ provenances }, index) => {
      held += Number(sources.has(provenances[index].source));
    });
    return this.pipeTally.total - held;
  }

  private isPipe(source: string): boolean {
    const { pipeTallies, hasManyPipes } = this.monitor;
    return !this.watched.has(source) && (pipeTallies.has(source) || hasManyPipes);
  }

  private add(version: FileVersion): void {
    const { watched, file, endOfLines: end, size } = version;
    const { read, source } = watched;
    this.files.push(version);
    const next = read?.file === file && read.offset <= size ? read.offset : 0;
    if (!read || next >= end) return;
    const overlap = { file, next, end, before: 0 };
    this.overlaps.set(source, overlap);
    this.openOverlaps.set(source, overlap);
  }
}

/** Whether the run has filters of its own, which may hide a line. */
export function hasFilters({ filters = {} }: Watcher['config']): boolean {
  const { only, exclude, where, contains, notContains, filter } = filters;
  return [only, exclude, where, contains, notContains, filter].some((each) => listOf(each).length > 0);
}
