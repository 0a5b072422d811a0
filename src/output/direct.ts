/** Destinations that are written as they are: descriptors, named pipes and devices. */
import { type BigIntStats, closeSync, constants, fstatSync, openSync } from 'node:fs';
import { AllorError } from '../errors';
import { explain, unless } from '../system/errno';
import { statIfExists } from '../system/files';
import type { Task } from '../system/task';
import { descriptorSink, type Sink, streamSink } from './sinks';

const READER_POLL_MS = 5;

export interface Direct {
  readonly sink: Sink;
  close(): void;
}

/** The descriptor that a path such as /dev/stdout stands for. Opening it anew would lose its offset. */
export function descriptorOf(path: string): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? { '/dev/stdout': 1, '/dev/stderr': 2 }[path] : Number(number);
}

/** What is at an output path now. Throws if nothing can be written there. */
export function statOutput(path: string): BigIntStats | undefined {
  const fd = descriptorOf(path);
  let stats: BigIntStats | undefined;
  try {
    stats = fd === undefined ? statIfExists(path) : fstatSync(fd, { bigint: true });
  } catch (error) {
    throw explain(error, 'WRITE', path);
  }
  if (stats?.isDirectory() || path.endsWith('/'))
    throw new AllorError('WRITE', path, 'is a directory; name a file in it');
  return stats;
}

export function isDirect(path: string): boolean {
  return descriptorOf(path) !== undefined || statOutput(path)?.isFile() === false;
}

export async function openDirect(path: string, task: Task): Promise<Direct> {
  const inherited = descriptorOf(path);
  if (inherited !== undefined) return { sink: descriptorSink(path, inherited, task), close: () => {} };
  try {
    const isPipe = statOutput(path)?.isFIFO();
    const open = (): number => openSync(path, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    let opened = isPipe ? unless(['ENXIO'], open) : open();
    for (; opened === undefined; opened = unless(['ENXIO'], open)) await task.sleep(READER_POLL_MS);
    const fd = opened;
    if (!isPipe) return { sink: descriptorSink(path, fd, task), close: () => closeSync(fd) };
    const net: typeof import('node:net') = require('node:net');
    const socket = new net.Socket({ fd, readable: false });
    return { sink: streamSink(path, socket, task), close: () => void socket.destroy() };
  } catch (error) {
    throw explain(error, 'WRITE', path);
  }
}
