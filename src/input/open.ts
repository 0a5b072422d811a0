import { type BigIntStats, closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { AllorError } from '../errors';
import { descriptorOf, isTerminal, offsetOf, requireInherited, seekTo } from '../system/descriptors';
import { explain } from '../system/errno';
import type { Task } from '../system/task';
import { deviceReader, iterableFeed, PipeFeed } from './feeds';
import type { Input } from './input';
import { FileSource, type Source } from './source';
import { type Feed, Spool } from './spool';

export interface OpenInput {
  readonly source: Source;
  /** For stdin redirected from a file: leaves it at this offset of the input, for the next command. */
  leaveAt?(offset: number): void;
  /** For an input with `--state`: notes that it has been dealt with up to this offset. */
  markRead?(offset: number): void;
  close(): void;
}

const STDIN = 0;
const NAMES_OF_STDIN = ['-', '/dev/stdin', '/dev/fd/0'];

export function nameOf(input: Input): string {
  return typeof input === 'string' ? input : '-';
}

export function subjectOf(input: Input): string {
  return input === '-' ? 'stdin' : typeof input === 'string' ? input : 'input';
}

export function isStdin(input: Input): boolean {
  return typeof input === 'string' && NAMES_OF_STDIN.includes(input);
}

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
  try {
    const stdin = isStdin(input);
    // Without O_NONBLOCK, opening a named pipe would hold up the whole process until it has a writer.
    const fd = stdin
      ? STDIN
      : openSync(input, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    const close = (): void => (stdin ? undefined : closeSync(fd));
    const stats = fstatSync(fd, { bigint: true });
    if (stats.isFIFO() || stats.isSocket()) {
      const awaitsWriter = !stdin && descriptorOf(input) === undefined;
      return spool(new PipeFeed(name, fd, task, awaitsWriter));
    }
    if (stdin && isTerminal(fd)) return spool(iterableFeed(name, process.stdin, task));

    const base = !hasTrueSize(fd, stats) ? undefined : stdin ? offsetOf(fd) : 0;
    if (base === undefined) return spool({ read: deviceReader(name, fd, task), close });
    const source = new FileSource(name, fd, base, Math.max(0, Number(stats.size) - base));
    return { source, leaveAt: stdin ? (offset) => seekTo(fd, base, base + offset) : undefined, close };
  } catch (error) {
    throw explain(error, 'READ', name);
  }
}

/** Files in /proc and /sys are regular, take no blocks, and claim to be empty or one page long. */
function hasTrueSize(fd: number, stats: BigIntStats): boolean {
  if (!stats.isFile()) return false;
  if (stats.blocks > 0n) return true;
  return stats.size > 0n && readSync(fd, Buffer.alloc(2), 0, 2, stats.size - 1n) === 1;
}
