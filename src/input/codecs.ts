/** Streams that compress and decompress. Only a run that meets a compressed file loads this. */
import type { Duplex } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { ProgramStream } from '../system/programs';
import type { Task } from '../system/task';
import { BLOCK_BYTES } from './block';
import type { Compression } from './compression';

/** `bytesWritten` counts the input that it has used. zlib stops without a word at a NUL after a gzip member. */
export type Decompressor = Duplex & { readonly bytesWritten: number };

/** Damage is a plain Error. Any other failure is an AllorError about `name`. */
export function decompressor({ programs }: Compression, name: string, task: Task): Decompressor {
  return programs
    ? new ProgramStream(programs.decompress, name, 'READ', task)
    : createGunzip({ chunkSize: BLOCK_BYTES });
}

export function compressor({ programs }: Compression, name: string, task: Task): Duplex {
  return programs
    ? new ProgramStream(programs.compress, name, 'WRITE', task)
    : createGzip({ chunkSize: BLOCK_BYTES / 2 });
}

/** Resolves when the stream has taken the bytes, or has closed and never will. */
export function writeTo(stream: Duplex, bytes: Buffer): Promise<void> {
  return new Promise((resolve) => {
    if (stream.destroyed) return resolve();
    const done = (): void => {
      stream.off('close', done);
      resolve();
    };
    stream.once('close', done).write(bytes, done);
  });
}
