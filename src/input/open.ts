import { type BigIntStats, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { AllorError } from '../errors';
import { descriptorOf, isTerminal, offsetOf, requireInherited, seekTo } from '../system/descriptors';
import { explain, unless } from '../system/errno';
import { closeSynced } from '../system/files';
import { openPastLease } from '../system/lease';
import { IS_WINDOWS } from '../system/platform';
import { READ_FLAGS } from '../system/readable';
import type { Task } from '../system/task';
import type { Feed } from './feed';
import { deviceReader, iterableFeed } from './feeds';
import { type Input, isStdin, subjectOf } from './input';
import { PendingSource } from './pending-source';
import { inheritedPipeFeed, PipeFeed } from './pipe-feed';
import { FileSource, type Source } from './source';
import { Spool } from './spool';

export interface OpenInput {
  readonly source: Source;
  /** For stdin redirected from a file: leaves it at this offset of the input, for the next command. */
  leaveAt?(offset: number): void;
  /** For an input with `--state`: notes that it has been dealt with up to this offset. */
  markRead?(offset: number): void;
  /** For an input that begins in the middle of a log: the last lines before it, as they are stored. */
  readonly above?: () => Buffer;
  /** For the same: all of the log's file before it, to be read by offset. */
  readonly before?: { size: number; bytesAt(start: number, length: number): Buffer };
  /** That is where an earlier run stopped. */
  readonly resumes?: boolean;
  close(): void;
}

const STDIN = 0;

/** Undefined for a stream. Throws if the input cannot be one. */
export function statInput(input: Input): BigIntStats | undefined {
  if (typeof input !== 'string') return undefined;
  let stats: BigIntStats;
  try {
    requireInherited(descriptorOf(input) ?? STDIN);
    stats = isStdin(input) ? fstatSync(STDIN, { bigint: true }) : statSync(input, { bigint: true });
  } catch (error) {
    throw explain(error, 'READ', subjectOf(input));
  }
  if (stats.isDirectory())
    throw new AllorError('READ', subjectOf(input), 'is a directory; name the files in it');
  return stats;
}

/** @param wrap Gets between a stream and its spool. */
export function openInput(input: Input, task: Task, wrap = (feed: Feed): Feed => feed): OpenInput {
  const name = subjectOf(input);
  const spool = (feed: Feed): OpenInput => {
    const source = new Spool(name, wrap(feed), task);
    return { source, close: () => source.close() };
  };
  if (typeof input !== 'string') return spool(iterableFeed(name, input, task));
  const stdin = isStdin(input);

  const adopt = (fd: number): OpenInput => {
    const close = (): void => (stdin ? undefined : closeSynced(fd));
    const stats = fstatSync(fd, { bigint: true });
    if (stats.isFIFO() || stats.isSocket()) {
      if (stdin) return spool(inheritedPipeFeed(name, fd, task));
      return spool(new PipeFeed(name, fd, task, { awaitsWriter: descriptorOf(input) === undefined }));
    }
    // On Windows, Node does not call a pipe a FIFO, and only its own stream waits on one without blocking.
    if (stdin && (isTerminal(fd) || (IS_WINDOWS && !stats.isFile())))
      return spool(iterableFeed(name, process.stdin, task));

    const base = !hasTrueSize(fd, stats) ? undefined : stdin ? offsetOf(fd) : 0;
    if (base === undefined) return spool({ read: deviceReader(name, fd, task), close });
    const source = new FileSource(name, fd, base, Math.max(0, Number(stats.size) - base));
    return { source, leaveAt: stdin ? (offset) => seekTo(fd, base, base + offset) : undefined, close };
  };
  const open = (): number => openSync(input, READ_FLAGS);
  try {
    const fd = stdin ? STDIN : unless(['EAGAIN'], open);
    return fd === undefined ? openLater(name, async () => adopt(await openPastLease(open, task))) : adopt(fd);
  } catch (error) {
    throw explain(error, 'READ', name);
  }
}

/** An input that is opened by its first read. */
function openLater(name: string, open: () => Promise<OpenInput>): OpenInput {
  let opened: OpenInput | undefined;
  const pending = new PendingSource(async () => {
    opened = await open().catch((error) => {
      throw explain(error, 'READ', name);
    });
    return opened.source;
  });
  return {
    get source(): Source {
      return opened?.source ?? pending;
    },
    close: () => opened?.close(),
  };
}

/** Files in /proc and /sys are regular, take no blocks, and claim to be empty or one page long. */
function hasTrueSize(fd: number, stats: BigIntStats): boolean {
  if (!stats.isFile()) return false;
  if (stats.blocks > 0n) return true;
  return stats.size > 0n && readSync(fd, Buffer.alloc(2), 0, 2, stats.size - 1n) === 1;
}
