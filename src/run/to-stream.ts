/** Results that cannot be taken back: to stdout, a Writable, a pipe or a device, or to nowhere. */
import { AllorError } from '../errors';
import { type Direct, openDescriptor, openDirect } from '../output/direct';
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
    // A position is saved next, and must not reach the disk before the lines that it stands for.
    if (job.options.state !== undefined) await direct?.sync?.();
  } finally {
    direct?.close?.();
  }
}

export async function openStream({ job, task }: Run): Promise<Direct | undefined> {
  const { destination, options } = job;
  if (destination.kind === 'direct' && !options.dryRun) return openDirect(destination.path, task);
  if (destination.kind === 'stream') return { sink: streamSink('output', destination.stream, task, true) };
  if (destination.kind !== 'stdout') return undefined;
  // Blocking writes are quickest, where there is no timeout to keep and no signal being held.
  const mayBlock = !job.follows && options.saveRemoved === undefined && options.state === undefined;
  const stdout = mayBlock ? { sink: descriptorSink('stdout', 1, task) } : openDescriptor('stdout', 1, task);
  const sink: Direct['sink'] = (bytes) => {
    task.observer.beforeOutput?.();
    return stdout.sink(bytes);
  };
  return { ...stdout, sink };
}
