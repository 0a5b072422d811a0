/** The inputs that are read once from their top: stdin, pipes, commands, and files with `once` and no state. */
import { PipeInput } from '../../follow/pipe-input';
import { type Detected, detect } from '../../input/detect';
import { statInput } from '../../input/open';
import type { Context } from './context';
import { Input } from './input';
import type { MergeMember } from './merge';
import type { SourcePlan } from './plan';
import { Stream } from './stream';

export abstract class Piped extends Input {
  protected async drain(pipe: PipeInput, member?: MergeMember, modified?: number): Promise<void> {
    const { settings, task } = this.context;
    const label = this.name.source;
    const stream = new Stream(this.context, this);
    const { opened } = await pipe.open(stream.sharing);
    let text: Detected | undefined;
    try {
      const isFile = opened.source.knownSize !== undefined;
      text = await detect(label, opened.source, this.plan.decoding, isFile, task);
      await stream.aside();
      stream.begin({ label, text, follows: !settings.once && !isFile, modified });
      // A file never waits, so it has to be made to let the others work.
      while (!this.isOverdue && (await stream.step(settings.once || isFile ? 'backlog' : 'live', member)))
        if (isFile && !member) await stream.aside();
    } finally {
      stream.leave();
      if (text?.gzip) text.source.close();
      opened.close();
    }
  }
}

export class PipedPath extends Piped {
  constructor(
    path: string,
    readonly isFile: boolean,
    plan: SourcePlan,
    context: Context,
  ) {
    super(path, plan, context);
  }

  protected async read(): Promise<undefined> {
    const { context, label: path } = this;
    const pipe = new PipeInput(path, context.task);
    if (!context.settings.once) await context.caughtUp;
    if (this.stopping.signal.aborted) return;
    this.stopping.signal.addEventListener('abort', () => pipe.end());
    try {
      const stats = statInput(path);
      await this.drain(pipe, this.member, stats?.isFile() ? Number(stats.mtimeMs) : undefined);
    } catch (error) {
      this.giveUp(error);
    }
  }
}
