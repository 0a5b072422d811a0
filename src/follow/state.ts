/** The file of `--state`. docs/following.md gives the format. */
import { accessSync, constants, readFileSync, type Stats, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { AllorError } from '../errors';
import { resolveOutput } from '../output/paths';
import { explain } from '../system/errno';
import { statIfExists } from '../system/files';
import { saveRecord } from '../system/records';
import { Bookmark } from './bookmark';

const FORMAT = 'allor-state';
const VERSION = 1;
const MAX_BYTES = 16 << 20;

interface SavedBookmark {
  inode: string;
  bornNs: string | null;
  modifiedNs: string;
  offset: number;
  sha256: string;
}

type Logs = Record<string, SavedBookmark[]>;

export class State {
  private saved: string;

  private constructor(
    private readonly name: string,
    private readonly path: string,
    private readonly stats: Stats | undefined,
    private readonly logs: Logs,
  ) {
    this.saved = stats?.size ? JSON.stringify(logs) : '';
  }

  static load(name: string): State {
    try {
      const path = resolveOutput(name);
      // Found out now, and not after the output has been written.
      accessSync(dirname(path), constants.W_OK);
      const stats = statSync(path, { throwIfNoEntry: false });
      // An empty file is what mktemp leaves, and has nothing to lose.
      if (!stats || (stats.isFile() && stats.size === 0)) return new State(name, path, stats, {});
      return new State(
        name,
        path,
        stats,
        parse(name, stats.isFile() && stats.size <= MAX_BYTES ? readFileSync(path, 'utf8') : ''),
      );
    } catch (error) {
      throw explain(error, 'STATE', name);
    }
  }

  /** Looks the log up by its path, or else, since it may have been named another way, by its inode. */
  bookmarksOf(log: string): Bookmark[] | undefined {
    const inode = String(statIfExists(log)?.ino);
    const key =
      resolve(log) in this.logs
        ? resolve(log)
        : Object.keys(this.logs).find((path) => this.logs[path].at(-1)?.inode === inode);
    return this.logs[key ?? '']?.map(
      ({ inode, bornNs, modifiedNs, offset, sha256 }) =>
        new Bookmark(
          BigInt(inode),
          bornNs === null ? undefined : BigInt(bornNs),
          BigInt(modifiedNs),
          offset,
          sha256,
        ),
    );
  }

  set(log: string, bookmarks: readonly Bookmark[]): void {
    if (bookmarks.length === 0) return;
    this.logs[resolve(log)] = bookmarks.map(({ ino, bornNs, readAtNs, offset, digest }) => ({
      inode: String(ino),
      bornNs: bornNs === undefined ? null : String(bornNs),
      modifiedNs: String(readAtNs),
      offset,
      sha256: digest,
    }));
  }

  get hasChanged(): boolean {
    return JSON.stringify(this.logs) !== this.saved;
  }

  async save(): Promise<void> {
    if (!this.hasChanged) return;
    const { logs, stats } = this;
    const text = JSON.stringify(logs);
    const chown = stats && process.geteuid?.() === 0 ? { uid: stats.uid, gid: stats.gid } : undefined;
    try {
      await saveRecord(
        this.path,
        { format: FORMAT, version: VERSION, logs },
        { mode: (stats?.mode ?? 0o600) & 0o777, chown },
      );
    } catch (error) {
      throw explain(error, 'STATE', this.name, 'save the position');
    }
    this.saved = text;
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
  const { inode, bornNs, modifiedNs, offset, sha256 } = Object(value);
  const areNumbers = [inode, bornNs ?? '0', modifiedNs].every(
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
