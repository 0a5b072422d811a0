import { basename, dirname, join, resolve } from 'node:path';
import type { OpenFile } from '../disk/open-file';
import { Groups } from '../groups';
import { isCompressed, isNamedAfter, stemOf, stemsIn } from '../plan/names';
import { type LogPosition, positionsIn } from '../plan/position';
import type { LogPlan, LogSnapshot } from '../plan/types';
import type { Log } from '../read/log';

/** A name that has been given or found, whether or not it is being read. */
export class Entry {
  /** Absolute. */
  readonly path: string;
  /** Its reader. Without one, `known` is all there is. */
  log: Log | undefined;
  known: LogPosition | undefined;
  /** It has had a reader in this run. */
  isResting = false;
  isLink = false;
  /** When it first had a position, as the registry counts. */
  knownAt = Infinity;
  /** The inodes under which it is listed. */
  inodes: readonly string[] = [];
  /** Where to start, if it has no position. It holds only for the file that the name led to at first. */
  start: { readonly id: string; readonly offset: number | 'end'; readonly size: number } | undefined;
  /** The stamp of the file at its name when that was last looked at. Undefined if it has to be looked at again. */
  stamp: string | undefined;
  /** From its last plan. `id` and `stamp` are of the file at its name, if that is its own. */
  planned:
    | (Pick<LogPlan, 'damaged' | 'warnings'> & { readonly id?: string; readonly stamp?: string })
    | undefined;
  /** Since when its name has been missing, without any new file turning up. */
  missingSince: number | undefined;
  /** What has been reported, so that it is said once. */
  failure: string | undefined;
  hasFailedOnce = false;

  /** @param addedAt As the registry counts. */
  constructor(
    readonly name: string,
    readonly isNamed: boolean,
    readonly addedAt: number,
  ) {
    this.path = resolve(name);
  }

  get status(): LogSnapshot['status'] {
    if (this.log) return 'active';
    return !this.known ? 'new' : this.isResting ? 'resting' : 'remembered';
  }
}

/** The entries of a set, and the indexes by which the logs that could own a file are found. */
export class Registry {
  /** Orders what happens to entries. */
  private ticks = 0;
  private readonly byPath = new Map<string, Entry>();
  private readonly byInode = new Groups<Entry>();
  /** By the stem of its name, with its folder and without. */
  private readonly byStem = new Groups<Entry>();
  /** The new ones, by the stem of each log that they could be a rotation of. */
  private readonly newByStem = new Groups<Entry>();

  /** The files that were open in the sets that this one has taken over from, by the path of their log. */
  private readonly inherited = new Map<string, OpenFile[]>();

  has(entry: Entry): boolean {
    return this.byPath.get(entry.path) === entry;
  }

  get(name: string): Entry | undefined {
    return this.byPath.get(resolve(name));
  }

  add(name: string, isNamed: boolean, known: LogPosition | undefined): Entry {
    const entry = new Entry(name, isNamed, ++this.ticks);
    this.byPath.set(entry.path, entry);
    for (const stem of stemsOf(entry)) this.byStem.add(stem, entry);
    if (known) this.setKnown(entry, known);
    else if (!isNamed) for (const stem of stemsIn(basename(name))) this.newByStem.add(stem, entry);
    return Object.assign(entry, { known });
  }

  remove(entry: Entry): void {
    this.setKnown(entry, { rotated: [] });
    for (const stem of stemsOf(entry)) this.byStem.delete(stem, entry);
    if (this.has(entry)) this.byPath.delete(entry.path);
    this.dropInherited(entry.path);
  }

  /** The files that are open for a log. */
  handlesOf(path: string, log = this.byPath.get(path)?.log): OpenFile[] {
    return [...(log?.files ?? []).map(({ handle }) => handle), ...(this.inherited.get(path) ?? [])];
  }

  /** A position alone would not lead to a file that has been deleted, or moved to another folder. */
  inherit(old: Registry): void {
    for (const path of new Set([...old.byPath.keys(), ...old.inherited.keys()]))
      this.inherited.set(path, [
        ...this.handlesOf(path),
        ...old.handlesOf(path).map((handle) => handle.share()),
      ]);
  }

  dropInherited(path: string): void {
    for (const handle of this.inherited.get(path) ?? []) handle.close();
    this.inherited.delete(path);
  }

  dropAllInherited(isUnwanted: (path: string) => boolean): void {
    for (const path of this.inherited.keys()) if (isUnwanted(path)) this.dropInherited(path);
  }

  /** Lists an entry under the inodes of its positions, and of some more files. */
  setKnown(entry: Entry, known: LogPosition, files: readonly { inode: string }[] = []): void {
    const read = positionsIn(known).filter(({ ignored }) => !ignored);
    this.setInodes(
      entry,
      [...read, ...files].map(({ inode }) => inode),
    );
    if (entry.knownAt < Infinity) return;
    entry.knownAt = ++this.ticks;
    for (const stem of stemsIn(basename(entry.name))) this.newByStem.delete(stem, entry);
  }

  /** A new entry is listed under the inode of the file at its name. */
  setInodes(entry: Entry, inodes: readonly string[]): void {
    for (const inode of entry.inodes) this.byInode.delete(inode, entry);
    for (const inode of inodes) this.byInode.add(inode, entry);
    entry.inodes = inodes;
  }

  /** The logs that have a position in a file with this inode. */
  readersOf(inode: string): Entry[] {
    return [...this.byInode.get(inode)].filter(({ status }) => status !== 'new');
  }

  /** The new names that lead to a file with this inode. */
  newNamesOf(inode: string): Entry[] {
    return [...this.byInode.get(inode)].filter(({ status }) => status === 'new');
  }

  /** The new names, in any folder, that start with a log's stem. */
  newNamesLike(log: string): Iterable<Entry> {
    return this.newByStem.get(stemOf(log));
  }

  /**
   * The logs beside an entry that it is named after. A rotated file that was there before its log was first
   * looked at is a log like any other, and has none.
   */
  parentsOf(entry: Entry): Entry[] {
    const { path } = entry;
    const since = entry.status === 'new' ? entry.addedAt : Infinity;
    return stemsIn(basename(path))
      .flatMap((stem) => [...this.byStem.get(join(dirname(path), stem))])
      .filter((log) => log.knownAt < since && log.path.length < path.length && isNamedAfter(path, log.path));
  }

  /** Whether its name starts like that of a log in any folder. */
  isNamedAfterLog(name: string): boolean {
    return stemsIn(basename(name)).some((stem) => this.byStem.get(stem).size > 0);
  }
}

function stemsOf({ path }: Entry): string[] {
  return isCompressed(path) ? [] : [stemOf(path), join(dirname(path), stemOf(path))];
}
