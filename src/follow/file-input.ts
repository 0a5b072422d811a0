import { BLOCK_BYTES } from '../input/block';
import type { Detected } from '../input/detect';
import { sniff } from '../input/sniff';
import { type Feed, Spool } from '../input/spool';
import type { FileEvents } from './file-events';
import { FilePrompts } from './file-prompts';
import type { FollowedFile } from './followed-file';
import type { Surroundings } from './neighbours';
import type { Prompts } from './prompts';
import type { Opening, Sharing } from './sharing';

/**
 * Nothing can be read during a look, and looks may be called for faster than they end. After so many, the
 * reader keeps its turn and lets no other look begin.
 */
const MOST_PUT_OFF = 2;

export type { Opening, Sharing };

/** A followed file as the input of a cut. */
export class FileInput {
  hasEnded = false;
  private isOver: boolean;
  /** Something may have happened since the last look. */
  private isWoken = true;
  /** How many reads in a row a look has put off. */
  private putOff = 0;
  /** Where in its stream the log ended, about, when it was told to end. */
  private enough: number | undefined;
  private resume: (() => void) | undefined;

  /**
   * @param watcher Without one, it ends with the lines that are there.
   * @param leavesUnfinished An unfinished last line is left for the next run.
   */
  constructor(
    private readonly name: string,
    readonly file: FollowedFile,
    private readonly around: Surroundings,
    private leavesUnfinished: boolean,
    private readonly watcher?: FileEvents,
  ) {
    this.isOver = !watcher;
    watcher?.add(file.files, () => {
      around.ledger?.stirred.add(file.files);
      // New files are opened even while a slow reader holds the reading back, before rotation can take them
      // away. The reader meets any error again at its own next look.
      if (!this.resume && this.putOff < MOST_PUT_OFF) file.files.lookClosely().catch(() => {});
      this.wake();
    });
  }

  /** Waits until the log has a line, or will have none. */
  async open(sharing: Sharing = { aside: (wait) => wait() }): Promise<Opening & { detected: Detected }> {
    const { name, file } = this;
    const { aside, arrived, scratch, prompts } = sharing;
    const { reading, task } = this.around;
    const partial = prompts && new FilePrompts(file, prompts);
    const { size, backlog } = file.measureBacklog();
    let isOver = await aside(() => this.look());
    await partial?.resume();
    const runDry = async (offset: number): Promise<void> => {
      const line = await partial?.judge(offset);
      if (line?.length) arrived?.(line);
      sharing.waits?.();
    };
    for (; !file.learnFormat(isOver && !this.leavesUnfinished); isOver = await aside(() => this.wait())) {
      await runDry(0);
      if (isOver || file.files.format) break;
    }
    const format = file.files.format ?? sniff(Buffer.alloc(0), reading, name);
    const readUntil = async (memory: () => Buffer, deadline: number): Promise<number | undefined> => {
      // The pieces of a long line come in one turn, so that it is not gathered over and over.
      let isOver = await (file.files.source?.isMidLine ? this.look() : aside(() => this.look()));
      for (;;) {
        const room = memory();
        const madeUp = prompts?.take(room);
        if (madeUp) return madeUp;
        if (prompts?.counted && deadline < Infinity) return undefined;
        const isFull = isOver && this.hasReadEnough(source.seenSize);
        const count = isFull ? 0 : file.read(room, isOver && !this.leavesUnfinished);
        this.putOff = count === undefined ? this.putOff + 1 : 0;
        if (count === 0 && !isFull) await runDry(source.seenSize);
        if (prompts?.hasMadeUp) continue;
        if (count || (count === 0 && isOver)) {
          this.hasEnded = count === 0;
          arrived?.(room.subarray(0, count));
          const left = prompts ? await prompts.sift(room.subarray(0, count), format) : count;
          if (left > 0 || count === 0) return left;
        }
        if (count === 0 && Date.now() >= deadline) return undefined;
        if (count === 0) source.shrink();
        else this.isWoken = true;
        const next = (): Promise<boolean> => (count === 0 ? this.wait(deadline) : this.look());
        isOver = await (this.putOff < MOST_PUT_OFF ? aside(next) : next());
      }
    };
    const feed: Feed = {
      read: async (target, again) => (await readUntil(again ?? (() => target), Infinity)) ?? 0,
      readWithin: (target, ms) => readUntil(() => target, Date.now() + ms),
      backlog,
      // The files stay open, for the position to be saved.
      close: () => {},
    };
    const source = new Spool(name, feed, task, scratch);
    const markRead = (offset: number): void => {
      const place: ReturnType<Prompts['placeOf']> = prompts ? prompts.placeOf(offset) : [offset];
      if (place) file.markDone(...place);
    };
    return {
      opened: { source, markRead, ...file.beginning(), close: () => source.close() },
      detected: { name, source, format, start: 0, gzip: false },
      horizon: backlog?.size,
      hasMore: async () => !this.hasEnded && source.seenSize < size,
    };
  }

  /** Lets it read what is left, and stop. */
  end(): void {
    this.isOver = true;
    this.wake();
  }

  /** The same for a log that is gone. If its file is only renamed, the unfinished line may yet be finished. */
  retire(): void {
    this.leavesUnfinished = this.file.files.queue.some((file) => file.size() > 0 && file.stats.nlink > 0n);
    this.watcher?.remove(this.file.files);
    this.end();
  }

  /** A log that is written faster than its lines are taken would otherwise never come to an end. */
  private hasReadEnough(offset: number): boolean {
    const { held, source } = this.file.files;
    this.enough ??= held.reduce((sum, each) => sum + Math.max(0, each.size() - each.offset), offset);
    return offset > this.enough + BLOCK_BYTES && !source?.isMidLine;
  }

  private wake(): void {
    this.isWoken = true;
    this.resume?.();
    this.resume = undefined;
  }

  /** Returns whether no more will come. That is asked first, so that what came before the end is read. */
  private async look(): Promise<boolean> {
    const { isOver } = this;
    this.around.task.throwIfAborted();
    if (!this.isWoken && !isOver) return false;
    this.isWoken = false;
    await this.file.look();
    return isOver;
  }

  private async wait(deadline = Infinity): Promise<boolean> {
    this.isWoken ||= this.watcher?.renew(this.file.files) === true;
    const timer = deadline < Infinity ? setTimeout(() => this.wake(), deadline - Date.now()) : undefined;
    if (!this.isWoken) await new Promise<void>((resolve) => (this.resume = resolve));
    clearTimeout(timer);
    return this.look();
  }
}
