import { unless } from '../../system/errno';
import type { Glob } from '../glob';
import { inRounds } from '../rounds';
import { type FolderEntry, type Host, settledStampOf, stampOf, statOn, UNREACHABLE } from './host';
import { PathWatch } from './path-watch';

export interface TreeListener {
  /** A matching path has come or gone, or something has happened to its file. */
  noticed(path: string, isLink?: boolean): void;
  failed(folder: string, error: unknown): void;
  /** A folder that failed can be listed again, or is gone. */
  recovered(folder: string): void;
}

interface WalkedFolder {
  names: Set<string>;
  stamp?: string;
  hasFailed?: boolean;
  watch?: PathWatch;
}

/** The folders that one glob leads through. An event costs a look at one name, and not at its folder. */
export class Tree {
  /** By their path below the base, with its slash. */
  private readonly folders = new Map<string, WalkedFolder>();
  private readonly nextFolders = inRounds(this.folders);

  constructor(
    private readonly host: Host,
    private readonly glob: Glob,
    private readonly watches: boolean,
    private readonly listener: TreeListener,
  ) {}

  /** Lists every folder that has changed. */
  walk(): void {
    for (const below of new Set(['', ...this.folders.keys()])) this.list(below);
  }

  /** The same for the next few. */
  poll(): void {
    for (const [below] of this.nextFolders()) this.list(below);
  }

  close(): void {
    for (const { watch } of this.folders.values()) watch?.close();
    this.folders.clear();
  }

  private list(below: string): void {
    const path = this.glob.base + below || '.';
    const stats = statOn(this.host, path);
    const folder = this.folders.get(below) ?? { names: new Set<string>() };
    if (folder.stamp === stampOf(stats)) return;
    folder.stamp = settledStampOf(this.host, stats);
    this.folders.set(below, folder);
    const { names } = folder;
    if (this.watches)
      folder.watch ??= new PathWatch(this.host, path, (...event) => this.hear(below, ...event));
    // It may be another folder by now.
    folder.watch?.renew();
    if (!stats?.isDirectory() && below !== '') {
      folder.watch?.close();
      this.folders.delete(below);
      if (folder.hasFailed) this.listener.recovered(path);
      return;
    }
    const entries = this.entriesOf(path, folder);
    folder.names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) this.meet(below + entry.name, entry, !names.has(entry.name));
  }

  private entriesOf(path: string, folder: WalkedFolder): FolderEntry[] {
    try {
      const entries = unless(['ENOENT', 'ENOTDIR'], () => this.host.list(path));
      if (!entries) folder.stamp = undefined;
      if (folder.hasFailed) this.listener.recovered(path);
      folder.hasFailed = false;
      return entries ?? [];
    } catch (error) {
      if (!folder.hasFailed) this.listener.failed(path, error);
      Object.assign(folder, { stamp: undefined, hasFailed: true });
      return [];
    }
  }

  private hear(below: string, name: string | null, isRenamed: boolean): void {
    const path = this.glob.base + below + (name ?? '');
    try {
      // An event of the folder itself, as after a chmod or a touch, has an empty name.
      if (!name) this.list(below);
      else if (isRenamed) this.lookUp(below, name);
      else if (this.glob.matches(below + name)) this.listener.noticed(path);
    } catch (error) {
      this.listener.failed(path, error);
    }
  }

  private lookUp(below: string, name: string): void {
    const path = this.glob.base + below + name;
    const entry = unless(UNREACHABLE, () => this.host.lstat(path));
    if (entry) this.meet(below + name, entry, true);
    else {
      this.folders.get(below)?.names.delete(name);
      if (this.glob.matches(below + name)) this.listener.noticed(path);
    }
  }

  private meet(below: string, entry: Omit<FolderEntry, 'name'>, isNew: boolean): void {
    const { glob } = this;
    const isLink = entry.isSymbolicLink();
    const isFolder = (isLink ? statOn(this.host, glob.base + below) : entry)?.isDirectory();
    if (isFolder && (isNew || !this.folders.has(`${below}/`)) && glob.enters(below, isLink))
      this.list(`${below}/`);
    if (!isFolder && isNew && glob.matches(below)) this.listener.noticed(glob.base + below, isLink);
  }
}
