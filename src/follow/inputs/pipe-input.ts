import type { Feed } from '../../input/feed';
import { type Input, subjectOf } from '../../input/input';
import { Lookahead } from '../../input/lookahead';
import { openInput } from '../../input/open';
import type { Task } from '../../system/task';
import { now } from '../clocks';
import { PipePrompts } from './pipe-prompts';
import type { Opening, Sharing } from './sharing';

/** How long a pipe has to be silent to count as having nothing more for now. */
const QUIET_MS = 100;
/** A pipe that never pauses has to stop counting as what was there at first some time. */
const LONGEST_BACKLOG_MS = 1000;
/** Once it is to end, a pipe that never pauses is waited for this long in all, and read this far. */
const LAST_WAITS_MS = 2000;
const LAST_BYTES = 64 << 20;
const LF = 0x0a;

/** A pipe that can be asked whether it has more, and told to end once it has none. */
export class PipeInput {
  private pipe: Lookahead | undefined;
  private isOver = false;
  private readonly allowance = { ms: LAST_WAITS_MS, bytes: LAST_BYTES };
  private isCutOff = false;

  constructor(
    private readonly input: Input,
    private readonly task: Task,
  ) {}

  get hasEnded(): boolean {
    return this.pipe?.hasEnded ?? false;
  }

  async open(sharing: Sharing): Promise<Opening> {
    const opened = openInput(this.input, this.task, (feed) => {
      this.pipe = new Lookahead(feed);
      return this.feedOf(this.pipe, sharing);
    });
    // What a pipe has at first is what it sends before it pauses.
    let deadline: number | undefined;
    const hasMore = async (): Promise<boolean> => {
      deadline ??= Date.now() + LONGEST_BACKLOG_MS;
      return Date.now() < deadline && (await this.pipe?.awaitMore(QUIET_MS)) === true && !this.hasEnded;
    };
    return { opened, hasMore };
  }

  end(): void {
    this.isOver = true;
    this.pipe?.wake();
  }

  /** Past the allowance, the input ends at a line end. */
  private allowed(bytes: Buffer): Buffer {
    const { allowance } = this;
    if (this.isOver) allowance.bytes -= bytes.length;
    const end = allowance.ms < 0 || allowance.bytes < 0 ? bytes.lastIndexOf(LF) + 1 : 0;
    this.isCutOff ||= end > 0;
    // In UTF-16 a NUL may be the rest of it.
    return end > 0 ? bytes.subarray(0, end + Number(bytes[end] === 0)) : bytes;
  }

  private feedOf(pipe: Lookahead, { aside, waits, arrived, prompts }: Sharing): Feed {
    const partial = prompts && new PipePrompts(subjectOf(this.input), prompts);
    const wait = (ms: number): Promise<boolean> =>
      aside(async () => {
        if (!pipe.hasUnread) waits?.();
        const hasMore = !this.isOver && (await pipe.awaitMore(ms < Infinity ? Math.max(ms, 0) : undefined));
        const since = now();
        if (this.isOver && !this.isCutOff) await pipe.awaitMore(QUIET_MS);
        if (this.isOver) this.allowance.ms -= now() - since;
        return hasMore || this.isOver;
      });
    const readUntil = async (memory: () => Buffer, deadline: number): Promise<number | undefined> => {
      for (;;) {
        if (partial && partial.patienceMs <= 0) await partial.judge();
        const madeUp = partial?.take(memory());
        if (madeUp) return madeUp;
        if (prompts?.counted && deadline < Infinity) return undefined;
        const since = now();
        const hasMore = await wait(Math.min(deadline - since, partial?.patienceMs ?? Infinity));
        if (hasMore) {
          const room = memory();
          const bytes = this.allowed(room.subarray(0, this.isCutOff ? 0 : pipe.take(room)));
          arrived?.(bytes);
          partial?.waited(now() - since);
          const count = partial ? await partial.sift(bytes) : bytes.length;
          if (count > 0 || bytes.length === 0) return count;
        } else if (partial && partial.patienceMs < Infinity) await partial.judge();
        else if (deadline < Infinity) return undefined;
      }
    };
    return {
      read: async (target, again) => (await readUntil(again ?? (() => target), Infinity)) ?? 0,
      readWithin: (target, ms) => readUntil(() => target, now() + ms),
      close: () => pipe.close(),
    };
  }
}
