/** All that the follower needs of the world. The simulator in test/follow/ stands in for it. */
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { compressionForName } from '../../input/compression';
import { unless } from '../../system/errno';
import { isOn } from '../../system/file-systems';
import { closeSynced, realPath } from '../../system/files';
import { openLocked } from '../../system/lock';
import { READ_FLAGS } from '../../system/readable';
import { readAt } from '../../system/reading';
import type { Task } from '../../system/task';
import { findWriters } from '../../system/writers';

export type Stats = Pick<
  fs.BigIntStats,
  | 'dev'
  | 'ino'
  | 'nlink'
  | 'size'
  | 'mtimeNs'
  | 'ctimeNs'
  | 'birthtimeNs'
  | 'isFile'
  | 'isDirectory'
  | 'isSymbolicLink'
>;
export type FolderEntry = Pick<fs.Dirent, 'name' | 'isDirectory' | 'isSymbolicLink'>;

export interface Host {
  /** Milliseconds on a clock that nobody sets. */
  now(): number;
  /** Milliseconds on the clock that stamps files. */
  wallClock(): number;
  /** Calls `action` in a later turn of the event loop. Returns a way to cancel that. */
  after(ms: number, action: () => void): () => void;

  /** These two give undefined for a name that is not there. All calls throw as Node's do. */
  stat(path: string): Stats | undefined;
  lstat(path: string): Stats | undefined;
  list(folder: string): FolderEntry[];
  realPath(path: string): string;
  /** Returns a way to stop. A name is null if anything may have happened. */
  watch(path: string, listener: (name: string | null, isRenamed: boolean) => void): () => void;

  open(path: string): number;
  fstat(fd: number): Stats;
  /** Reads until `target` is full or the file ends. */
  read(name: string, fd: number, target: Buffer, position: number): number;
  close(fd: number): void;

  /** Undefined where the file system keeps no birth times. */
  birthOf(stats: Stats, path: string): bigint | undefined;
  hasWriter(fd: number): boolean;
  isOnOverlay(fd: number): boolean;
  /** Resolves once no other allor is in the middle of rewriting the file. */
  awaitUnlocked(path: string, task: Task): Promise<void>;

  /** Whether `decompress` can read a file of this name. */
  canDecompress(path: string): boolean;
  /** Gives a temporary file with the text, or undefined if the data is damaged or not all there yet. */
  decompress(path: string, fd: number, task: Task): Promise<number | undefined>;
}

export const UNREACHABLE = ['ENOENT', 'EACCES', 'ELOOP', 'ENOTDIR', 'ENAMETOOLONG'];
/** A change this soon after the one before it may leave a file's times as they are. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;
const STAT_OPTIONS = { bigint: true, throwIfNoEntry: false } as const;

let rootHasBirth: boolean | undefined;

export const nodeHost: Host = {
  now: () => process.uptime() * 1000,
  wallClock: () => Date.now(),
  after(ms, action) {
    const immediate = ms > 0 ? undefined : setImmediate(action);
    const timer = ms > 0 ? setTimeout(action, ms) : undefined;
    return () => (timer ? clearTimeout(timer) : clearImmediate(immediate));
  },
  stat: (path) => fs.statSync(path, STAT_OPTIONS),
  lstat: (path) => fs.lstatSync(path, STAT_OPTIONS),
  list: (folder) => fs.readdirSync(folder, { withFileTypes: true }),
  realPath,
  watch(path, listener) {
    const watcher = fs.watch(path, (event, name) => listener(name, event === 'rename'));
    watcher.on('error', () => listener(null, true));
    return () => watcher.close();
  },
  open: (path) => fs.openSync(path, READ_FLAGS),
  fstat: (fd) => fs.fstatSync(fd, { bigint: true }),
  read: readAt,
  close: closeSynced,
  birthOf(stats, path) {
    // Where the system has no birth time to give, Node passes off the change time as one.
    const isReal = (each: Stats | undefined): boolean =>
      each !== undefined && each.birthtimeNs !== each.ctimeNs;
    rootHasBirth ??= isReal(statOf('/'));
    const hasBirths = rootHasBirth || isReal(stats) || isReal(statOf(dirname(path)));
    return hasBirths && stats.birthtimeNs > 0n ? stats.birthtimeNs : undefined;
  },
  hasWriter: (fd) => findWriters(fd).who !== undefined,
  isOnOverlay: (fd) => isOn(fd, 'overlay'),
  awaitUnlocked: (path, task) =>
    openLocked(path, () => nodeHost.open(path), task).then(closeSynced, () => task.throwIfAborted()),
  canDecompress: (path) => compressionForName(path) !== undefined,
  decompress: async (path, fd, task) => (await import('./decompress')).decompress(path, fd, task),
};

/** Undefined for a name that is missing or out of reach. */
export function statOf(path: string): fs.BigIntStats | undefined {
  return statOn(nodeHost, path) as fs.BigIntStats | undefined;
}

export function statOn(host: Host, path: string): Stats | undefined {
  return unless(UNREACHABLE, () => host.stat(path));
}

export function idOf(stats: Stats): string {
  return `${stats.dev}:${stats.ino}`;
}

/** Differs once a file has been changed or replaced, if it was settled. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${idOf(stats)} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : '';
}

/** The stamp, if the next change is sure to show in it. */
export function settledStampOf(host: Host, stats: Stats | undefined): string | undefined {
  if (!stats) return '';
  const tickMs = stats.ctimeNs % 10_000_000n === 0n ? COARSE_TICK_MS : TICK_MS;
  return Math.abs(host.wallClock() - Number(stats.ctimeNs / 1_000_000n)) > tickMs
    ? stampOf(stats)
    : undefined;
}
