/** Results that cannot be taken back: to stdout, a Writable, a pipe or a device, or to nowhere. */
import { fstatSync } from 'node:fs';
import { AllorError } from '../errors';
import { type Direct, openDirect } from '../output/direct';
import { Output } from '../output/output';
import { descriptorSink, streamSink } from '../output/sinks';
import type { Run } from './context';
import { cutOne, type Opener } from './inputs';
import { showsText } from './presentation';

/** @param removed Where the removed lines go. */
export async function cutToStream(run: Run, open: Opener, removed?: Output): Promise<void> {
  const { job, listener } = run;
  const direct = await openStream(run);
  const kept = direct && new Output(direct.sink, { asText: showsText(run) });
  try {
    for (const input of job.inputs) {
      try {
        const report = await cutOne(run, input, open, (session) =>
          session.deliver(session.cut.batches(), { kept, removed }),
        );
        await kept?.flush();
        report('none');
      } catch (error) {
        // A fault of one input is no reason to stop; a fault of the destination is.
        if (!(error instanceof AllorError) || error.code === 'WRITE' || error.code === 'ABORTED') throw error;
        await kept?.flush();
        listener.fail(error);
      }
    }
  } finally {
    direct?.close();
  }
}

export async function openStream({ job, task }: Run): Promise<Direct | undefined> {
  const { destination, options } = job;
  if (destination.kind === 'path' && !options.dryRun) return openDirect(destination.path, task);
  if (destination.kind === 'stream')
    return { sink: streamSink('output', destination.stream, task), close: () => {} };
  if (destination.kind !== 'stdout') return undefined;
  // Blocking writes are quickest, but a stalled reader would then also stall timeouts and held signals.
  const mayBlock = !job.follows && options.saveRemoved === undefined && options.state === undefined;
  const write =
    mayBlock || !isPipe(1) ? descriptorSink('stdout', 1, task) : streamSink('stdout', process.stdout, task);
  const sink: Direct['sink'] = (bytes) => {
    task.observer.beforeOutput?.();
    return write(bytes);
  };
  return { sink, close: () => {} };
}

/** Only for these is process.stdout of use: it would take a short write to a file for a whole one. */
function isPipe(fd: number): boolean {
  const stats = fstatSync(fd);
  return stats.isFIFO() || stats.isSocket();
}
