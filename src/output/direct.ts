/** Destinations that are written as they are: descriptors, named pipes and devices. */
import { type BigIntStats, closeSync, constants, fstatSync, openSync } from 'node:fs';
import { AllorError } from '../errors';
import { descriptorOf, flagsOf, isForWriting, isTerminal, requireInherited } from '../system/descriptors';
import { explain, unless } from '../system/errno';
import { statIfExists, syncFile } from '../system/files';
import { devicePathOf, endsInSeparator, IS_WINDOWS } from '../system/platform';
import type { Task } from '../system/task';
import { descriptorSink, type Sink, streamSink } from './sinks';

const FLAGS = constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY;
const READER_POLL_MS = 5;

export interface Direct {
  readonly sink: Sink;
  /** Waits for the disk, if a descriptor leads to a regular file. */
  sync?(): Promise<void>;
  /** Waits for a write that is still under way. */
  drain?(): Promise<void>;
  close?(): void;
}

/** What is at an output path now. Throws if nothing can be written there. */
export function statOutput(path: string): BigIntStats | undefined {
  let stats: BigIntStats | undefined;
  try {
    const fd = descriptorOf(path);
    if (fd !== undefined) requireInherited(fd);
    stats = fd === undefined ? statIfExists(devicePathOf(path)) : fstatSync(fd, { bigint: true });
  } catch (error) {
    throw explain(error, 'WRITE', path);
  }
  if (stats?.isDirectory() || endsInSeparator(path))
    throw new AllorError('WRITE', path, 'is a directory; name a file in it');
  return stats;
}

export function isDirect(path: string): boolean {
  const stats = statOutput(path);
  return stats !== undefined && (!stats.isFile() || descriptorOf(path) !== undefined);
}

export async function openDirect(path: string, task: Task): Promise<Direct> {
  try {
    // Opening a descriptor's file anew would lose its offset.
    const inherited = descriptorOf(path);
    if (inherited !== undefined) return openDescriptor(path, inherited, task);
    if (!statOutput(path)?.isFIFO()) {
      const fd = openSync(devicePathOf(path), FLAGS);
      return { sink: descriptorSink(path, fd, task), close: () => closeSync(fd) };
    }
    for (;;) {
      const fd = unless(['ENXIO'], () => openSync(path, FLAGS));
      if (fd !== undefined) return pipeOn(path, fd, task);
      await task.sleep(READER_POLL_MS);
    }
  } catch (error) {
    throw explain(error, 'WRITE', path);
  }
}

/** A stalled reader must not stall timeouts and signals, so a pipe is opened again, without blocking. */
export function openDescriptor(name: string, fd: number, task: Task): Direct {
  const stats = fstatSync(fd);
  const own =
    stats.isFIFO() && isForWriting(flagsOf(fd))
      ? unless(['EACCES', 'ENXIO'], () => openSync(`/proc/self/fd/${fd}`, FLAGS))
      : undefined;
  if (own !== undefined) return pipeOn(name, own, task);
  // Not for a file, where process.stdout would take a short write for a whole one.
  // A console on Windows needs it, or it would read the bytes in its own code page.
  if (fd === 1 && (stats.isFIFO() || stats.isSocket() || (IS_WINDOWS && isTerminal(fd))))
    return { sink: streamSink(name, process.stdout, task) };
  return { sink: descriptorSink(name, fd, task), sync: stats.isFile() ? () => syncFile(fd) : undefined };
}

function pipeOn(name: string, fd: number, task: Task): Direct {
  const net: typeof import('node:net') = require('node:net');
  const socket = new net.Socket({ fd, readable: false });
  return { sink: streamSink(name, socket, task), close: () => void socket.destroy() };
}
