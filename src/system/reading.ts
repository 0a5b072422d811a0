import { readSync } from 'node:fs';
import { explain } from './errno';
import type { Task } from './task';

const COPY_BYTES = 1 << 18;

/** Reads until `target` is full or the file ends. Returns how many bytes that was. */
export function readAt(name: string, fd: number, target: Buffer, position: number): number {
  let filled = 0;
  try {
    for (let count = 1; count > 0 && filled < target.length; filled += count) {
      count = readSync(fd, target, filled, target.length - filled, position + filled);
    }
  } catch (error) {
    throw explain(error, 'READ', name);
  }
  return filled;
}

/** Up to `length` bytes of a file, in a buffer of their own. */
export function bytesAt(name: string, fd: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readAt(name, fd, bytes, position));
}

/**
 * Copies a file from `start` to `end`, or to wherever it ends. Returns the offset reached.
 * @param task Left out where the copy must not be interrupted.
 */
export async function copyFrom(
  file: { readonly name: string; readonly fd: number },
  start: number,
  end: number,
  sink: (bytes: Buffer) => Promise<void>,
  task?: Task,
): Promise<number> {
  const chunk = Buffer.allocUnsafe(Math.min(COPY_BYTES, end - start));
  for (let offset = start; ; ) {
    const count = readAt(file.name, file.fd, chunk.subarray(0, end - offset), offset);
    if (count === 0) return offset;
    await sink(chunk.subarray(0, count));
    offset += count;
    await task?.breathe();
  }
}
