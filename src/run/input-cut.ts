import { type Batches, type Listener, Outcome } from '../cut/batch';
import { cut } from '../cut/cut';
import { AllorError } from '../errors';
import { type Detected, detect } from '../input/detect';
import { type Input, nameOf, subjectOf } from '../input/input';
import { type OpenInput, openInput, statInput } from '../input/open';
import { Text } from '../input/text';
import type { CutResult } from '../options/types';
import { altersLines } from '../output/display';
import type { Output } from '../output/output';
import { writeKept, writeRemoved } from '../output/result-listeners';
import { LineScanner } from '../scan/line-scanner';
import type { Scanner } from '../scan/scanner';
import type { Run } from './context';
import { inputListeners } from './input-listeners';

/** Where a result goes. Without `kept` it is only measured. */
export interface Outputs {
  readonly kept?: Output;
  readonly removed?: Output;
  /** Where the lines start that count as removed, if not at the top. */
  readonly removedFrom?: number;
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
  readonly gzip: boolean;
  private readonly own: Listener | undefined;

  /** Takes over `opened`. */
  constructor(
    private readonly run: Run,
    private readonly input: Input,
    readonly opened: OpenInput,
    detected: Detected,
  ) {
    const { engine, job, task, caller } = run;
    this.gzip = detected.gzip;
    this.text = new Text(detected, engine.kernel, task, engine.tuning.blockBytes);
    this.scanner = new LineScanner(this.text, engine);
    this.own = caller.listen?.(this.scanner, job.plan);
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
    const cutting = { scanner: await this.unitScanner(), plan, outcome, horizon };
    yield* cut(cutting, { wholeLines, omitsHeader, resumes: this.opened.resumes });
  }

  /** Gives the result to each listener, letting go of the input behind it. */
  async deliver(
    { kept, removed, removedFrom }: Outputs,
    batches: Batches = this.batches({ omitsHeader: kept?.hasContent }),
  ): Promise<Reporter> {
    const { run, text, own, outcome, scanner } = this;
    const fileName = nameOf(this.input);
    const listeners = [
      kept && writeKept(scanner, kept, fileName, run.job.display),
      removed && writeRemoved(text, removed, removedFrom),
      own,
      ...inputListeners(run, text, this.opened),
    ].filter((listener) => listener !== undefined);
    for await (const batch of batches) {
      for (const listener of listeners) if (listener.batch) await listener.batch(batch, outcome);
      this.reportWarnings();
      if (own?.needsWholeInput) continue;
      if (scanner.log) await scanner.log.beforeRelease(batch.settled);
      text.source.release(batch.settled);
    }
    for (const listener of listeners) await listener.end?.(outcome);
    this.reportWarnings();
    return reporterOf(run, fileName, text.source.seenSize, text.start, outcome, text.warnings.codes, own);
  }

  close(): void {
    this.scanner.stopThread();
    if (this.gzip) this.text.source.close();
    this.opened.close();
  }

  /** No file has been committed by then, so with `--strict` the error leaves each as it was. */
  private reportWarnings(): void {
    const { name, warnings, task } = this.text;
    for (const problem of warnings.takeUnreported()) {
      if (this.run.job.isStrict) throw new AllorError('STRICT', name, `refused by --strict: ${problem}`);
      task.observer.warn?.(name, problem);
    }
  }

  private async unitScanner(): Promise<Scanner> {
    const { log, follows, state } = this.run.job;
    if (!log) return this.scanner;
    const stats = follows || state !== undefined ? undefined : statInput(this.input);
    const modified = stats?.isFile() ? Number(stats.mtimeMs) : undefined;
    const { openLog } = await import('../scan/logs/open-log');
    return openLog(this.scanner, log, { follows, modified, above: this.opened.above?.() });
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
  const missed = outcome.missed && {
    missed: outcome.missedAnchor ? (outcome.missed as 'start' | 'end') : ('lines' as const),
  };
  return (method) => {
    const changed = method !== 'none';
    const keptAll = fellBack || (!changed && job.destination.kind === 'in-place');
    const bytesKept = keptAll ? bytesIn : keptBytes && keptBytes + markBytes;
    caller.report({ file, matched, changed, method, ...missed, warnings, bytesIn, bytesKept }, own);
  };
}
