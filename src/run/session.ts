import { Cut } from '../cut/cut';
import { Gaps } from '../cut/gaps';
import type { Batch, Batches } from '../cut/plan';
import { restOf } from '../cut/rest';
import { type Detected, detect } from '../input/detect';
import { UTF8 } from '../input/encodings';
import { nameOf, type OpenInput, subjectOf } from '../input/open';
import { Text } from '../input/text';
import type { CutResult, Input } from '../options/types';
import { type Decoration, LineDecorator } from '../output/decorator';
import type { Output } from '../output/output';
import { ResultWriter } from '../output/result-writer';
import { Scanner } from '../scan/scanner';
import type { Run } from './context';
import { decorationOf } from './presentation';
import { Preview } from './preview';

/** Where a result goes. Without `kept` it is only measured. */
export interface Delivery {
  readonly kept?: Output;
  readonly removed?: Output;
  /** Where the lines start that count as removed, if not at the top. */
  readonly removedFrom?: number;
}

/** Reports on an input, once it is known how its result was written. */
export type Reporter = (method: CutResult['method']) => void;

/** One input being cut. */
export class Session {
  readonly text: Text;
  readonly scanner: Scanner;
  readonly cut: Cut;
  readonly gzip: boolean;
  private readonly decoration: Decoration | undefined;
  private readonly preview: Preview | undefined;
  private readonly doubtsEncoding: boolean;
  private keptBytes = 0;
  private keptTo: number | undefined;
  private readTo = 0;

  /** Takes over `opened`. */
  constructor(
    private readonly run: Run,
    private readonly input: Input,
    readonly opened: OpenInput,
    detected: Detected,
  ) {
    const { engine, job, task, listener } = run;
    this.gzip = detected.gzip;
    this.text = new Text(detected, engine.kernel, task, engine.tuning.blockBytes);
    this.doubtsEncoding = job.seeksNonAscii && !job.reading.encoding && detected.format.encoding === UTF8;
    this.text.checksUtf8 = this.doubtsEncoding && detected.source.knownSize === undefined;
    this.scanner = new Scanner(this.text, engine);
    this.decoration = decorationOf(run, input, this.scanner);
    this.preview = listener.wantsPreview ? new Preview(this.scanner) : undefined;
    this.cut = new Cut(
      this.scanner,
      job.plan,
      job.follows || (this.decoration ?? this.preview) !== undefined,
    );
  }

  static async open(run: Run, input: Input, opened: OpenInput): Promise<Session> {
    const { job, task } = run;
    try {
      return new Session(
        run,
        input,
        opened,
        await detect(subjectOf(input), opened.source, job.reading, !job.follows, task),
      );
    } catch (error) {
      opened.close();
      throw error;
    }
  }

  /** Writes a result, letting go of the input behind it. */
  async deliver(batches: Batches, delivery: Delivery = {}): Promise<void> {
    const { text, cut } = this;
    const { job, listener, task } = this.run;
    const removed = delivery.removed && new ResultWriter(text, delivery.removed);
    const gaps = new Gaps(delivery.removedFrom ?? text.start);
    let kept: ResultWriter | undefined;
    for await (const batch of batches) {
      kept ??= delivery.kept && this.writerTo(delivery.kept);
      await kept?.write(batch);
      if (cut.matched) await removed?.write(gaps.in(batch));
      await this.passed(batch);
      if (job.follows) this.opened.markRead?.(batch.settled);
      if (listener.wantsOnlyMatched && cut.isDecided) break;
    }
    // With no match the whole input goes out, even if that is only a byte-order mark.
    if (cut.fellBack && text.start > 0 && delivery.kept) await (kept ?? this.writerTo(delivery.kept)).begin();
    if (removed && cut.matched) await this.drain(gaps.offset, removed);
    await this.preview?.finish(cut);
    if (!cut.matched && this.doubtsEncoding && (await text.hasInvalidUtf8())) {
      task.observer.warn?.(text.name, 'no match, but this is not UTF-8; name its code page with --encoding');
    }
    // Damage to gzip data can show as late as its last bytes. A pipe is not waited for.
    if (this.gzip && this.opened.source.knownSize !== undefined) await this.drain(text.source.seenSize);
  }

  /** Call once the result has been delivered. @param keptAll The file was left as it is. */
  finish(keptAll = false): Reporter {
    const { text, cut, opened, preview } = this;
    const { job, listener } = this.run;
    const { end, head, dropLast, complement } = job.plan;
    const bytesIn = text.source.seenSize;
    const hasEnd =
      cut.matched && !complement && !this.gzip && (end !== undefined || head !== undefined || dropLast > 0);
    opened.leaveAt?.(
      hasEnd ? (this.keptTo ?? cut.findings.endLine?.start ?? this.readTo) : opened.source.seenSize,
    );
    // Lines whose end has not come yet, and that have not gone out, are left for the next run.
    const isPending = cut.findings.missed === 'end' && !cut.fellBack && !job.follows;
    if (!isPending) opened.markRead?.(cut.matched ? this.readTo : bytesIn);
    const markBytes = this.keptBytes > 0 ? text.start : 0;
    const bytesKept = keptAll || cut.fellBack ? bytesIn : this.keptBytes + markBytes;
    const { matched } = cut;
    const file = nameOf(this.input);
    return (method) =>
      listener.report({ file, matched, changed: method !== 'none', method, bytesIn, bytesKept }, preview);
  }

  close(): void {
    this.scanner.dismissScout();
    if (this.gzip) this.text.source.close();
    this.opened.close();
  }

  /** Without a match the input goes out byte for byte, so then it is at most decoded. */
  private writerTo(output: Output): ResultWriter {
    const { plan, fellBack } = this.cut;
    const decoration = fellBack && this.decoration ? { asText: this.decoration.asText } : this.decoration;
    const separates = plan.filter?.context !== undefined && !plan.complement;
    return new ResultWriter(
      this.text,
      output,
      separates,
      decoration && new LineDecorator(this.scanner, decoration),
    );
  }

  private async passed(batch: Batch): Promise<void> {
    const { ranges, settled, read } = batch;
    for (const { start, end } of ranges) this.keptBytes += end - start;
    this.keptTo = ranges.at(-1)?.end ?? this.keptTo;
    this.readTo = Math.max(this.readTo, read);
    this.run.listener.watch?.(ranges, this.text);
    // A preview goes back over the input to number its lines.
    if (this.preview) await this.preview.add(ranges);
    else this.text.source.release(settled);
  }

  private async drain(from: number, writer?: ResultWriter): Promise<void> {
    for await (const batch of restOf(this.text, from, Infinity, false)) {
      await writer?.write(batch);
      if (writer) this.readTo = batch.settled;
      this.text.source.release(batch.settled);
    }
  }
}
