/** `--missing-file create`: a file that does not exist is cut as an empty one, and the result becomes the file. */
import { dirname } from 'node:path';
import { AllorError } from '../errors';
import { SplicedSource } from '../input/spliced';
import { type Output, writeWhole } from '../output/output';
import { create } from '../output/replace/rename';
import { Safeguards } from '../output/safeguards';
import type { Sink } from '../output/sinks';
import { packingFor } from '../output/writing';
import { failedWith } from '../system/errno';
import { isWritable } from '../system/files';
import { resolveOutput } from '../system/paths';
import type { Run } from './context';
import { cutOne, InputCut, type Reporter } from './input-cut';

/** Returns false, having done nothing, if another process has created the file meanwhile. */
export async function createFile(run: Run, name: string): Promise<boolean> {
  const { job, task, caller } = run;
  const { writing } = job;
  const path = resolveOutput(name);
  if (!isWritable(dirname(path))) throw new AllorError('WRITE', name, 'its folder cannot be written to');
  const open = (): Promise<InputCut> =>
    InputCut.open(run, name, { source: new SplicedSource([]), close: () => {} });
  let report: Reporter | undefined;
  const deliver = async (kept?: Output): Promise<boolean> => {
    report = await cutOne(open(), (input) => input.deliver({ kept }));
    return true;
  };
  if (writing.isDryRun) {
    await deliver();
    if (caller.printDiff) await (await import('./diff')).printDiff(run, open());
  } else {
    try {
      await Safeguards.around(writing, task, name, undefined, ({ prepare, committed }) => {
        const produce = (sink: Sink): Promise<boolean> =>
          writeWhole(sink, packingFor(writing, name, task), deliver);
        return create(
          name,
          path,
          { mode: writing.mode, task, hasHoles: false, produce, prepare, committed },
          true,
        );
      });
    } catch (error) {
      if (failedWith(error, 'EEXIST')) return false;
      throw error;
    }
  }
  report?.('rename');
  return true;
}
