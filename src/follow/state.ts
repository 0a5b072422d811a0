/** The file of `--state`. docs/following.md gives the format. */
import { accessSync, constants, fstatSync, openSync, readFileSync, type Stats, unlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import { closeSynced, creator, statIfExists } from '../system/files';
import { openLocked, tryLock } from '../system/lock';
import { resolveOutput } from '../system/paths';
import { saveRecord } from '../system/records';
import type { Task } from '../system/task';
import { Bookmark } from './bookmark';

const FORMAT = 'allor-state';
const VERSION = 1;
const MAX_BYTES = 16 << 20;
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

interface SavedBookmark {
  inode: string;
  bornNs: string | null;
  modifiedNs: string;
  seenNs: string;
  offset: number;
  sha256: string;
}

type Logs = Record<string, SavedBookmark[]>;

/** It is locked while open, so that runs which overlap do not both take the same lines. */
export class State {
  private logs: Logs = {};
  private saved = '{}';
  private stats: Stats | undefined;
  private fd: number | undefined;
  /** It was created only to be locked, and is still empty. */
  private isPlaceholder = false;

  private constructor(
    private readonly name: string,
    private readonly path: string,
  ) {}

  static async open(name: string, task: Task): Promise<State> {
    let state: State | undefined;
    try {
      state = new State(name, resolveOutput(name));
      await state.load(task);
      return state;
    } catch (error) {
      state?.close();
      throw explain(error, 'STATE', name);
    }
  }

  get hasChanged(): boolean {
    return JSON.stringify(this.logs) !== this.saved;
  }

  /** Looks the log up by its path, or else, since it may have been named another way, by its inode. */
  bookmarksOf(log: string): Bookmark[] | undefined {
    const inode = String(statIfExists(log)?.ino);
    const saved =
      this.logs[resolve(log)] ?? Object.values(this.logs).findLast((each) => each.at(-1)?.inode === inode);
    return saved?.map(({ inode, bornNs, modifiedNs, seenNs, offset, sha256 }) => {
      const times = {
        bornNs: bornNs === null ? undefined : BigInt(bornNs),
        readAtNs: BigInt(modifiedNs),
        seenNs: BigInt(seenNs),
      };
      return new Bookmark({ ino: BigInt(inode), ...times, offset }, sha256);
    });
  }

  set(log: string, bookmarks: readonly Bookmark[]): void {
    if (bookmarks.length === 0) return;
    this.logs[resolve(log)] = bookmarks.map(({ place, digest }) => ({
      inode: String(place.ino),
      bornNs: place.bornNs === undefined ? null : String(place.bornNs),
      modifiedNs: String(place.readAtNs),
      seenNs: String(place.seenNs),
      offset: place.offset,
      sha256: digest,
    }));
  }

  async save(): Promise<void> {
    if (!this.hasChanged) return;
    const { logs, path } = this;
    const { uid, gid, mode } = this.stats as Stats;
    const text = JSON.stringify(logs);
    const old = this.fd;
    // The new file is locked before it has the name, and the old one stays locked until it has lost it.
    const beforeNaming = (draft: string): void => {
      this.fd = openSync(draft, FLAGS);
      tryLock(this.fd);
    };
    try {
      const chown = process.geteuid?.() === 0 ? { uid, gid } : undefined;
      await saveRecord(
        path,
        { format: FORMAT, version: VERSION, logs },
        { mode: mode & 0o777, chown, beforeNaming },
      );
      this.isPlaceholder = false;
      this.saved = text;
    } catch (error) {
      throw explain(error, 'STATE', this.name, 'save the position');
    } finally {
      if (old !== undefined && old !== this.fd) closeSynced(old);
    }
  }

  close(): void {
    if (this.isPlaceholder) unless(['ENOENT'], () => unlinkSync(this.path));
    if (this.fd !== undefined) closeSynced(this.fd);
  }

  private async load(task: Task): Promise<void> {
    const { name, path } = this;
    // Found out now, and not after the output has been written.
    accessSync(dirname(path), constants.W_OK);
    const { open, created } = creator(path, FLAGS, 0o600, () => openSync(path, FLAGS));
    this.fd = await openLocked(path, open, task);
    this.isPlaceholder = created();
    this.stats = fstatSync(this.fd);
    // An empty file is what mktemp leaves, and has nothing to lose.
    if (this.stats.isFile() && this.stats.size === 0) return;
    this.logs = parse(
      name,
      this.stats.isFile() && this.stats.size <= MAX_BYTES ? readFileSync(this.fd, 'utf8') : '',
    );
    this.saved = JSON.stringify(this.logs);
  }
}

function parse(name: string, text: string): Logs {
  const refusal = new AllorError(
    'STATE',
    name,
    "this is not allor's state, so it is left alone; name a new file",
  );
  let record: { format?: unknown; version?: unknown; logs?: unknown };
  try {
    record = Object(JSON.parse(text));
  } catch {
    throw refusal;
  }
  if (record.format === FORMAT && Number(record.version) > VERSION) {
    throw new AllorError('STATE', name, `it has version ${record.version}, from a later allor; use that one`);
  }
  const { logs } = record;
  const areLogs =
    typeof logs === 'object' &&
    logs !== null &&
    Object.values(logs).every((each) => Array.isArray(each) && each.every(isBookmark));
  if (record.format !== FORMAT || record.version !== VERSION || !areLogs) throw refusal;
  return logs as Logs;
}

function isBookmark(value: unknown): boolean {
  const { inode, bornNs, modifiedNs, seenNs, offset, sha256 } = Object(value);
  const areNumbers = [inode, bornNs ?? '0', modifiedNs, seenNs].every(
    (digits) => typeof digits === 'string' && /^-?\d+$/.test(digits),
  );
  return (
    areNumbers &&
    bornNs !== undefined &&
    Number.isSafeInteger(offset) &&
    offset >= 0 &&
    typeof sha256 === 'string'
  );
}
