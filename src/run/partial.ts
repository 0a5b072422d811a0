/** What `--partial` means to a run: which unfinished lines count, and how one is printed. */
import type { Batches } from '../cut/batch';
import { failureAt } from '../cut/fail-on';
import type { Judge, Prompts } from '../follow';
import type { Format } from '../input/format';
import { Spool } from '../input/spool';
import { Text } from '../input/text';
import type { Sink } from '../output/sinks';
import { Engine } from '../scan/engine';
import { LineScanner } from '../scan/line-scanner';
import type { Selector } from '../scan/selector';
import type { Run } from './context';

/** Gives the judge for each input. They have an engine of their own, since the cut's is in mid-read. */
export function judgesFor({ job, task }: Run): (name: string) => Judge {
  const engine = new Engine({});
  const { failOn, start } = job.plan;
  return (name) => {
    const find = async (
      selector: Selector | undefined,
      line: Buffer,
      format: Format,
    ): Promise<Text | undefined> => {
      if (!selector) return undefined;
      let rest = Buffer.concat([line, format.lineEnd]);
      const read = async (target: Buffer): Promise<number> => {
        const count = rest.copy(target);
        rest = rest.subarray(count);
        return count;
      };
      const source = new Spool(name, { read, close: () => {} }, task);
      try {
        const text = new Text({ name, source, format, start: 0 }, engine.kernel, task);
        const step = await new LineScanner(text, engine).search(selector, 0, Infinity, 1);
        return step?.found && text;
      } finally {
        source.close();
      }
    };
    return {
      async check(line, format) {
        const text = await find(failOn, line, format);
        if (text) throw await failureAt(text, 0);
      },
      isAwaited: async (line, format) =>
        (await find(job.waitsForLine ? start?.selector : undefined, line, format)) !== undefined,
    };
  };
}

/** Stands before the destination, and keeps from it the line end that was made up for a prompt. */
export class PromptPrinter {
  private held: Buffer[] | undefined;

  constructor(private readonly destination: Sink) {}

  readonly sink: Sink = async (bytes) => {
    if (this.held) this.held.push(Buffer.from(bytes));
    else await this.destination(bytes);
  };

  /** A batch has been written and flushed by the time that the next is asked for. */
  async *around(batches: Batches, prompts: Prompts, lineEndBytes: number): Batches {
    for await (const batch of batches) {
      if (batch.ranges.at(-1)?.end === prompts.span.end) this.held = [];
      yield batch;
      const { held } = this;
      this.held = undefined;
      if (held) await this.destination(Buffer.concat(held).subarray(0, -lineEndBytes));
    }
  }
}
