import { createGzip } from 'node:zlib';
import type { Sink } from './sinks';

export interface Packer {
  readonly write: Sink;
  /** Ends the gzip member. */
  finish(): Promise<void>;
}

export function packInto(sink: Sink): Packer {
  const gzip = createGzip({ chunkSize: 1 << 17 });
  const packed: Buffer[] = [];
  gzip.on('data', (chunk: Buffer) => packed.push(chunk));
  const passOn = async (start: (done: () => void) => void): Promise<void> => {
    await new Promise<void>((resolve, reject) => {
      gzip.removeAllListeners('error').once('error', reject);
      start(resolve);
    });
    for (const chunk of packed.splice(0)) await sink(chunk);
  };
  return {
    write: (bytes) => passOn((done) => gzip.write(bytes, () => done())),
    finish: () => passOn((done) => gzip.once('end', done).end()),
  };
}
