import { type Batches, type Listener, Outcome } from '../cut/batch';
import { cut } from '../cut/cut';
import type { InputRole } from '../cut/field-warnings';
import type { Cutting } from '../cut/plan';
import type { Compression } from '../input/compression';
import { type Detected, detect } from '../input/detect';
import type { Format } from '../input/format';
import { type Input, nameOf, subjectOf } from '../input/input';
import { type OpenInput, openInput, statInput } from '../input/open';
import type { Source } from '../input/source';
import { Text } from '../input/text';
import { strictRefusal } from '../input/warnings';
import type { Job } from '../options/job';
import type { CutResult } from '../options/types';
import { altersLines } from '../output/display';
import type { Output } from '../output/output';
import { writeKept, writeRemoved } from '../output/result-listeners';
import { LineScanner } from '../scan/line-scanner';
import type { Scanner } from '../scan/scanner';
import type { Run } from './context';
import { inputListeners } from './input-listeners';

/** What the report calls each way of not matching. */
const MISSED = { start: 'start', end: 'end', time: 'lines', only: 'lines' } as const;

/** Where a result goes. Without `kept` it is only measured. */
export interface Outputs {
  readonly kept?: Output;
  readonly removed?: Output;
  /** Where the lines start that count as removed, if not at the top. */
  readonly removedFrom?: number;
  /** Has the last word on the cut, before anything is committed. */
  readonly checks?: Listener;
}

/** Reports on an input, once it is known how its result was written. */
export type Reporter = (method: CutResult['method']) => void;

/** Opens an input. With `--state` that is only the part which has not been read yet. */
export type Opener = (run: Run, input: Input) => Promise<InputCut>;

/** One input, its cut, and those who listen to it. */
export class InputCut {
  readonly text: Text;
  readonly scanner: LineScanner;
  readonly outcome: Outcome;
  readonly compression: Compression | undefined;
  /** Set once the cut has begun. */
  cutting: Cutting | undefined;
  private readonly own: Listener | undefined;
  /** They are made before the first line is tested, which may be before `deliver`. */
  private readonly fieldListeners: (Listener | undefined)[];

  /** Takes over `opened`. */
  constructor(
    private readonly run: Run,
    private readonly input: Input,
    readonly opened: OpenInput,
    detected: Detected,
  ) {
    const { engine, job, task, caller } = run;
    this.compression = detected.compression;
    this.text = new Text(detected, engine.kernel, task, engine.tuning.blockBytes);
    this.scanner = new LineScanner(this.text, engine);
    this.own = caller.listen?.(this.scanner, job.plan);
    this.fieldListeners = job.warnOfFields?.(this.scanner, roleOf(job, input)) ?? [];
    this.outcome = new Outcome(this.text.start);
  }

  static async open(run: Run, input: Input, opened = openInput(input, run.task)): Promise<InputCut> {
    const { job, task } = run;
    try {
      const detected = await detect(subjectOf(input), opened.source, job.reading, !job.follows, task);
      return new InputCut(run, input, opened, detected);
    } catch (error) {
      opened.close();
      throw error;
    }
  }

  /** @param horizon When following: the end of what was there at first. */
  async *batches({ horizon, omitsHeader }: { horizon?: number; omitsHeader?: boolean } = {}): Batches {
    const { plan, follows, display } = this.run.job;
    const { text, outcome, own } = this;
    const wholeLines = follows || own?.needsWholeLines || altersLines(display, text.format);
    const scannerOver = (source: Source): Promise<Scanner> =>
      this.unitScanner(this.readAgain(source, text.format));
    this.cutting = { scanner: await this.unitScanner(this.scanner), plan, outcome, horizon, scannerOver };
    yield* cut(this.cutting, { wholeLines, omitsHeader, resumes: this.opened.resumes });
  }

  /** Gives the result to each listener, letting go of the input behind it. */
  async deliver(
    { kept, removed, removedFrom, checks }: Outputs,
    batches: Batches = this.batches({ omitsHeader: kept?.hasContent }),
  ): Promise<Reporter> {
    const { run, text, own, outcome, scanner } = this;
    const fileName = nameOf(this.input);
    const listeners = [
      kept && writeKept(scanner, kept, fileName, run.job.display),
      removed && writeRemoved(text, removed, removedFrom),
      own,
      checks,
      ...inputListeners(run, text, this.opened),
      ...this.fieldListeners,
    ].filter((listener) => listener !== undefined);
    for await (const batch of batches) {
      for (const listener of listeners) if (listener.batch) await listener.batch(batch, outcome);
      this.reportWarnings();
      if (own?.needsWholeInput || checks?.needsWholeInput) continue;
      if (scanner.log) await scanner.log.beforeRelease(batch.settled);
      text.source.release(batch.settled);
    }
    for (const listener of listeners) await listener.end?.(outcome);
    this.reportWarnings();
    return reporterOf(run, fileName, text.source.seenSize, text.start, outcome, text.warnings.codes, own);
  }

  /** A scanner of other bytes, or of the same in another format. It takes over the run's spare engine. */
  readAgain(source: Source, format: Format): LineScanner {
    const { name, start, task } = this.text;
    const engine = this.run.spareEngine();
    return new LineScanner(
      new Text({ name, source, format, start }, engine.kernel, task, engine.tuning.blockBytes),
      engine,
    );
  }

  close(): void {
    this.scanner.stopThread();
    if (this.compression) this.text.source.close();
    this.opened.close();
  }

  /** No file has been committed by then, so with `--strict` the error leaves each as it was. */
  private reportWarnings(): void {
    const { name, warnings, task } = this.text;
    for (const problem of warnings.takeUnreported()) {
      if (this.run.job.isStrict) throw strictRefusal(name, problem);
      task.observer.warn?.(name, problem);
    }
  }

  private async unitScanner(lines: LineScanner): Promise<Scanner> {
    const { log, follows, state, missingInputs } = this.run.job;
    if (!log) return lines;
    const stats =
      follows || state !== undefined || missingInputs.includes(this.input)
        ? undefined
        : statInput(this.input);
    const modified = stats?.isFile() ? Number(stats.mtimeMs) : undefined;
    const { openLog } = await import('../scan/logs/open-log');
    const { above, before } = this.opened;
    return openLog(lines, log, { follows, modified, above: above?.(), before });
  }
}

/** Opens one input, lets `work` deliver its result, and closes it. */
export async function cutOne<T>(
  opening: Promise<InputCut>,
  work: (input: InputCut) => Promise<T>,
): Promise<T> {
  const input = await opening;
  try {
    return await work(input);
  } finally {
    input.close();
  }
}

function roleOf({ destination, inputs, follows, state }: Job, input: Input): InputRole {
  const isInPlace = destination.kind === 'in-place';
  return { isInPlace, isLast: input === inputs.at(-1), follows, hasState: state !== undefined };
}

/** It holds on to nothing of the input, since thousands may wait for one destination. */
function reporterOf(
  { job, caller }: Run,
  file: string,
  bytesIn: number,
  markBytes: number,
  outcome: Outcome,
  warnings: CutResult['warnings'],
  own: Listener | undefined,
): Reporter {
  const { matched, fellBack, keptBytes } = outcome;
  const miss = outcome.missed ?? (outcome.unended && 'end');
  const missed = miss && { missed: MISSED[miss] };
  return (method) => {
    const changed = method !== 'none';
    const keptAll = fellBack || (!changed && job.destination.kind === 'in-place');
    const bytesKept = keptAll ? bytesIn : keptBytes && keptBytes + markBytes;
    caller.report({ file, matched, changed, method, ...missed, warnings, bytesIn, bytesKept }, own);
  };
}
