/** Results that go to a regular file other than the input. An error in any input leaves it as it was. */
import { dirname } from 'node:path';
import { peekShape } from '../cut/shape';
import { AllorError } from '../errors';
import { FileSource } from '../input/source';
import type { CutResult } from '../options/types';
import { openAddition } from '../output/addition';
import { statOutput } from '../output/direct';
import { Output, writeWhole } from '../output/output';
import type { Change } from '../output/replace/change';
import { chooseMethod } from '../output/replace/choose';
import { requireNoNote } from '../output/replace/find-note';
import { overwrite } from '../output/replace/overwrite';
import { create, rename } from '../output/replace/rename';
import { Target } from '../output/replace/target';
import { Safeguards } from '../output/safeguards';
import { packingFor, refuseEmptying } from '../output/writing';
import { explain } from '../system/errno';
import { isWritable } from '../system/files';
import { isSparseFile } from '../system/holes';
import { resolveOutput } from '../system/paths';
import { copyFrom } from '../system/reading';
import type { Run } from './context';
import { cutOne, type InputCut, type Opener, type Reporter } from './input-cut';

type Method = CutResult['method'];

export async function cutToFile(run: Run, name: string, open: Opener): Promise<void> {
  const { task } = run;
  const { writing } = run.job;
  const results = new Results(run, open);
  const needsOld = !writing.appends || writing.backupSuffix !== undefined;
  const target = needsOld && statOutput(name) ? await Target.open(name, task) : undefined;
  try {
    if (target) requireNoNote(target);
    else if (!statOutput(name) && !isWritable(dirname(resolveOutput(name)))) {
      throw new AllorError('WRITE', name, 'its folder cannot be written to');
    }
    const method = await (writing.appends ? append : replace)(run, name, target, results);
    for (const report of results.reporters) report(method);
  } catch (error) {
    throw explain(error, 'WRITE', name);
  } finally {
    await target?.close();
  }
}

async function replace(
  run: Run,
  name: string,
  target: Target | undefined,
  results: Results,
): Promise<Method> {
  const { task } = run;
  const { writing } = run.job;
  const method = target ? chooseMethod(target, 'other', writing.mode) : 'rename';
  const fill = async (kept: Output, removed?: Output): Promise<boolean> => {
    if (!(await results.writeTo(kept, removed))) return false;
    if ((!kept.hasContent || results.areOnlyHeaders) && target && target.size > 0)
      refuseEmptying(writing, name);
    return true;
  };
  if (writing.isDryRun) return (await fill(nowhere())) ? method : 'none';
  return Safeguards.around(writing, task, name, target, ({ removed, prepare, committed }) => {
    const produce: Change['produce'] = (sink) =>
      writeWhole(sink, packingFor(writing, name, task), (kept) => fill(kept, removed));
    const hasHoles = run.job.inputs.some((input) => typeof input === 'string' && isSparseFile(input));
    const change = { mode: writing.mode, task, hasHoles, produce, prepare, committed };
    if (!target) return create(name, resolveOutput(name), change);
    return (method === 'rename' ? rename : overwrite)({ ...change, target });
  });
}

async function append(run: Run, name: string, target: Target | undefined, results: Results): Promise<Method> {
  const { task } = run;
  const { writing } = run.job;
  const isNew = !statOutput(name);
  const fill = async (kept: Output, removed?: Output): Promise<boolean> =>
    (await results.writeTo(kept, removed)) && (kept.hasContent || isNew);
  if (writing.isDryRun) return (await fill(nowhere())) ? 'append' : 'none';
  return Safeguards.around(writing, task, name, target, async ({ removed, prepare, committed }) => {
    const { reading } = writing;
    const style = {
      reading,
      packing: packingFor(writing, name, task),
      // --all and -U add bytes as >> does. --state always deals in lines.
      startsNewLine: reading.detect || run.job.state !== undefined,
      isLocked: target !== undefined,
    };
    const addition = await openAddition(name, style, task);
    try {
      const changes = await fill(addition.output, removed);
      if (changes) await addition.sync();
      if (changes || removed?.hasContent) await prepare();
      task.throwIfAborted();
      if (changes) addition.keep();
      committed();
      return changes ? 'append' : 'none';
    } finally {
      addition.close();
    }
  });
}

function nowhere(): Output {
  return new Output(async () => {});
}

/** The results of all inputs, joined. */
class Results {
  readonly reporters: Reporter[] = [];
  areOnlyHeaders = false;

  constructor(
    private readonly run: Run,
    private readonly open: Opener,
  ) {}

  /** Returns false if no input had a result, not even an empty one. */
  async writeTo(kept: Output, removed: Output | undefined): Promise<boolean> {
    const { run } = this;
    let hasResult = false;
    let hasBody = false;
    for (const input of run.job.inputs) {
      const work = async (each: InputCut): Promise<Reporter> => {
        const { source } = each.opened;
        const isAlone = run.job.inputs.length === 1 && !kept.style.continues;
        const isSameFormat = each.compression && each.compression === kept.style.packing?.compression;
        const repacks = isSameFormat && isAlone && source instanceof FileSource;
        const report = await (repacks
          ? this.repack(each, source, kept, removed)
          : each.deliver({ kept, removed }));
        const { matched, fellBack, missedAnchor, keptOnlyHeader, keptTo = 0, top } = each.outcome;
        hasBody ||= keptTo > top;
        this.areOnlyHeaders = !hasBody && (this.areOnlyHeaders || keptOnlyHeader);
        hasResult ||= matched || (fellBack && missedAnchor);
        return report;
      };
      this.reporters.push(await cutOne(this.open(run, input), work));
    }
    return hasResult;
  }

  /** Within one compressed format. With no match the compressed bytes are copied, so that the two files are the same. */
  private async repack(
    input: InputCut,
    packed: FileSource,
    kept: Output,
    removed: Output | undefined,
  ): Promise<Reporter> {
    const { batches } = await peekShape(input.batches());
    if (!input.outcome.fellBack) return input.deliver({ kept, removed }, batches);
    const report = await input.deliver({}, batches);
    const file = { name: input.text.name, fd: packed.fd };
    await copyFrom(
      file,
      packed.base,
      packed.base + packed.knownSize,
      (bytes) => kept.writePacked(bytes),
      this.run.task,
    );
    return report;
  }
}
