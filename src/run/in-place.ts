import { type Batches, type Listener, Outcome } from '../cut/batch';
import { cut } from '../cut/cut';
import type { Cutting } from '../cut/plan';
import { peekShape, type Shape } from '../cut/shape';
import { FileSource } from '../input/source';
import { writeWhole } from '../output/output';
import type { Change, Method, WriteMode } from '../output/replace/change';
import { chooseMethod, type Relation } from '../output/replace/choose';
import { collapse, planTrim, type Trim } from '../output/replace/collapse';
import { requireNoNote } from '../output/replace/find-note';
import { restoreMtime } from '../output/replace/mtime';
import { overwrite } from '../output/replace/overwrite';
import { recover } from '../output/replace/recover';
import { rename } from '../output/replace/rename';
import { Target } from '../output/replace/target';
import { truncate } from '../output/replace/truncate';
import { Safeguards } from '../output/safeguards';
import { refuseEmptying } from '../output/writing';
import { explain } from '../system/errno';
import { isSparse } from '../system/holes';
import { bytesAt } from '../system/reading';
import type { Task } from '../system/task';
import type { Caller, Run } from './context';
import { cutOne, InputCut, type Outputs, type Reporter } from './input-cut';
import { checkForMistakes } from './mistakes/table';

export async function cutInPlace(run: Run): Promise<void> {
  for (const name of run.job.inputs as string[]) {
    try {
      if (run.job.missingInputs.includes(name) && (await create(run, name))) continue;
      await withTarget(name, run.task, (target) => cutTarget(run, target));
    } catch (error) {
      run.task.throwIfAborted();
      run.caller.fail(error);
    }
  }
}

async function create(run: Run, name: string): Promise<boolean> {
  const { createFile } = await import('./create');
  return createFile(run, name).catch((error) => Promise.reject(explain(error, 'WRITE', name)));
}

export function recoverFile(file: string, task: Task, caller: Caller): Promise<void> {
  return withTarget(file, task, async (target) => {
    const changed = await recover(target, task);
    const method = changed ? 'overwrite' : 'none';
    caller.report({
      file,
      matched: true,
      changed,
      method,
      warnings: [],
      bytesIn: target.size,
      bytesKept: target.currentSize(),
    });
  });
}

async function withTarget(name: string, task: Task, work: (target: Target) => Promise<void>): Promise<void> {
  const target = await Target.open(name, task);
  try {
    await work(target);
  } catch (error) {
    throw explain(error, 'WRITE', name);
  } finally {
    await target.close();
  }
}

async function cutTarget(run: Run, target: Target): Promise<void> {
  requireNoNote(target);
  const source = new FileSource(target.name, target.fd, 0, target.size);
  const open = (): Promise<InputCut> => InputCut.open(run, target.name, { source, close: () => {} });
  await cutOne(open(), async (input) => {
    const { batches, ...shape } = await peekShape(input.batches(), run.job.writing.mode === 'live');
    let report: Reporter | undefined;
    const deliver = async (outputs: Outputs): Promise<void> => {
      report = await input.deliver({ ...outputs, checks: checksOf(run, input) }, batches);
    };
    const { method, trim } = await change(run, target, input, shape, deliver);
    if (method !== 'none' && !run.job.writing.isDryRun && input.scanner.log?.wentByMtime) {
      restoreMtime(target, input.compression ? Infinity : input.outcome.keptBytes + input.text.start);
    }
    if (method !== 'none' && run.caller.printDiff)
      await (await import('./diff')).printDiff(run, open(), trim?.blank);
    report?.(method);
  });
}

function checksOf({ options, job }: Run, input: InputCut): Listener {
  const { text, outcome } = input;
  return checkForMistakes({ options, job, text }, () => {
    const cutting = input.cutting as Cutting;
    const replay = (): Batches => cut({ ...cutting, outcome: new Outcome(text.start) }, { wholeLines: true });
    return {
      options,
      job,
      text,
      cutting,
      outcome,
      replay,
      readAs: (format) => input.readAgain(text.source, format),
    };
  });
}

async function change(
  { job: { writing }, task }: Run,
  target: Target,
  { text, outcome, compression }: InputCut,
  { piece, directives }: Omit<Shape, 'batches'>,
  deliver: (outputs: Outputs) => Promise<void>,
): Promise<{ method: Method; trim?: Trim }> {
  const size = await text.source.size();
  const isEmpty = piece !== undefined && piece.start === piece.end;
  const isWhole = piece !== undefined && piece.end - piece.start === size - text.start;
  const onlyMeasure = async (method: Method, trim?: Trim): Promise<{ method: Method; trim?: Trim }> => {
    await deliver({});
    return { method, trim };
  };
  if (!outcome.matched || isWhole) return onlyMeasure('none');
  if (isEmpty || outcome.keptOnlyHeader) refuseEmptying(writing, target.name);

  const method = chooseMethod(
    target,
    compression ? 'other' : relationOf(piece, text.start, size, writing.mode),
    writing.mode,
  );
  // A trim leaves room for the directives, and writes them between its blank line and the kept lines.
  const moved = Buffer.concat(
    directives.map(({ start, end }) => bytesAt(target.name, target.fd, start, end - start)),
  );
  const keptFrom = piece && !isEmpty ? piece.start - moved.length : size;
  const trim = method === 'collapse' ? planTrim(target, keptFrom, text.format) : undefined;
  if (method === 'collapse' && !trim) return onlyMeasure('none');
  if (writing.isDryRun) return onlyMeasure(method, trim);

  const used = await Safeguards.around(
    writing,
    task,
    target.name,
    target,
    async ({ removed, prepare, committed }) => {
      const produce: Change['produce'] = (sink) =>
        writeWhole(sink, compression && { compression, name: target.name, task }, (kept) =>
          deliver({ kept, removed }).then(() => true),
        );
      const hasHoles = isSparse(target.stats);
      const work: Change = { target, mode: writing.mode, task, hasHoles, produce, prepare, committed };
      if (method === 'rename') return rename(work);
      if (method === 'overwrite') return overwrite(work);
      await deliver({ removed, removedFrom: trim?.oldBlankEnd });
      return trim
        ? collapse(work, { ...trim, blank: Buffer.concat([trim.blank, moved]) })
        : truncate(work, piece?.end ?? 0);
    },
  );
  return { method: used };
}

function relationOf(piece: Shape['piece'], start: number, size: number, mode: WriteMode): Relation {
  if (!piece) return 'other';
  // A result of nothing is both, so it is whichever the mode can use.
  if (piece.start === piece.end) return mode === 'live' ? 'suffix' : 'prefix';
  if (piece.start === start) return 'prefix';
  return piece.end === size ? 'suffix' : 'other';
}
