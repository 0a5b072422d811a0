/** The inputs that are read once from their top: stdin, pipes, commands, and files with `once` and no state. */
import type { BigIntStats } from 'node:fs';
import { PipeInput } from '../../follow';
import { type Detected, detect } from '../../input/detect';
import { statInput } from '../../input/open';
import type { FilePosition } from '../record';
import type { Context } from './context';
import { Input } from './input';
import type { MergeMember } from './merge';
import { PipeTail } from './pipe-tail';
import type { SourcePlan } from './plan';
import { Stream } from './stream';

/** An input whose bytes come once, in order. A command has two such streams. */
export abstract class Piped extends Input {
  private readonly streams = new Set<Stream>();
  /** Set for a regular file that is not compressed. */
  private position: FilePosition | undefined;

  override get onDisk(): Input['onDisk'] {
    return this.position && { read: this.position };
  }

  override get unsentLines(): Buffer[] {
    return [...this.streams].flatMap(({ unsentLine }) => unsentLine ?? []);
  }

  /** @param stats Of a regular file. */
  protected async drain(pipe: PipeInput, member?: MergeMember, stats?: BigIntStats): Promise<void> {
    const { settings, task } = this.context;
    let text: Detected | undefined;
    const tail = new PipeTail();
    const stream = new Stream(this.context, this, {
      unfinished: () => (text?.compression ? undefined : tail.bytes()),
      arrived: (bytes) => tail.add(bytes),
      onProgress: ({ offset }) => {
        this.position &&= { ...this.position, offset };
      },
    });
    const { opened } = await pipe.open(stream.sharing);
    try {
      this.streams.add(stream);
      const isFile = opened.source.knownSize !== undefined;
      text = await detect(this.name.source, opened.source, this.plan.decoding, isFile, task);
      tail.format = text.format;
      await stream.aside();
      const file = stats && this.isFile && !text.compression ? `${stats.dev}:${stats.ino}` : undefined;
      if (file !== undefined) this.position = { file, offset: text.start };
      stream.begin({
        text,
        follows: !settings.once && !isFile,
        modified: stats && Number(stats.mtimeMs),
        locate: file === undefined ? undefined : (offset) => ({ file, offset }),
      });
      // A file never waits, so it has to be made to let the others work.
      while (!this.isOverdue && (await stream.step(settings.once || isFile ? 'backlog' : 'live', member)))
        if (isFile && !member) await stream.aside();
    } finally {
      this.streams.delete(stream);
      stream.leave();
      if (text?.compression) text.source.close();
      opened.close();
    }
  }
}

/** stdin, a named pipe, or a file that is read as allor would read it. */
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
      await this.drain(pipe, this.member, stats?.isFile() ? stats : undefined);
    } catch (error) {
      this.giveUp(error);
    }
  }
}
