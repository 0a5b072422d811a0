import { type Input, subjectOf } from '../../input/input';
import type { LineScanner } from '../../scan/line-scanner';
import type { Task } from '../../system/task';
import type { InputClock } from '../clocks';
import type { Log } from '../read/log';
import { readLog } from '../read/stream';
import { PipeInput } from './pipe-input';
import type { Prompts } from './prompts';
import type { Opening } from './sharing';
import type { Turns } from './turns';

/** One input of a run, as its cut sees it. */
export class Follower {
  /** A read has met the end of the input. */
  hasRunDry = false;
  /** For the cut to set: drops whatever it has in the engine's memory. */
  displaced = (): void => {};
  /** Resolves when its cut is over. */
  done = Promise.resolve();

  constructor(
    readonly input: Input,
    readonly stream: Log | PipeInput,
    readonly clock: InputClock,
    readonly prompts: Prompts | undefined,
  ) {}

  open(turns: Turns<Follower>, scratch: Buffer, task: Task): Promise<Opening> {
    const { clock, prompts, stream } = this;
    const arrived = (bytes: Buffer): void => {
      this.hasRunDry = bytes.length === 0;
      clock.arrived(bytes);
    };
    const aside = <T>(wait: () => Promise<T>): Promise<T> => turns.after(this, wait);
    const sharing = { aside, waits: clock.waits, arrived, scratch, prompts };
    return stream instanceof PipeInput
      ? stream.open(sharing)
      : readLog(stream, task, sharing, subjectOf(this.input));
  }

  /** Lets it read what is left, and stop. */
  end(): void {
    if (this.stream instanceof PipeInput) this.stream.end();
    else this.stream.finish();
  }

  /** Reads what the input has at first, and returns the end of its last complete line. */
  async readBacklog(scanner: LineScanner, opening: Opening): Promise<number> {
    const { text } = scanner;
    const { source } = text;
    const isPacked = source !== opening.opened.source;
    while (!isPacked && (await opening.hasMore())) await source.extent(source.seenSize);
    const size = source.seenSize;
    if (size <= text.start) return text.start;
    const lastLine = (await scanner.skipUp(text.start, size, 1)).offset;
    const isUnfinished = text.held(lastLine, size)?.unterminated && !this.hasRunDry && !this.stream.hasEnded;
    text.forget();
    return isUnfinished ? lastLine : size;
  }
}
