/** The lines of a file, a pipe or a command: a reader that takes turns at the engine with the others. */
import type { Sharing } from '../../follow';
import type { Format } from '../../input/format';
import { sniff } from '../../input/sniff';
import { SplicedSource } from '../../input/spliced';
import { reasonOf } from '../../system/errno';
import type { Batch } from '../rules/router';
import type { Context } from './context';
import type { MergeMember } from './merge';
import {
  isSentWhole,
  PauseTimer,
  type Progress,
  type SentPart,
  sentPartOf,
  wholeCharacters,
  withoutSentPart,
} from './partial';
import type { SourcePlan } from './plan';
import { type Place, Reader, type ReaderSetup, type Step } from './reader';

/** The input that a stream belongs to. */
export interface StreamOwner {
  readonly name: { readonly source: string };
  readonly plan: SourcePlan;
  readonly isHalted: boolean;
  bytes: number;
}

export interface StreamSetup {
  /** The stored bytes after the last line end. */
  unfinished?(): Buffer | undefined;
  /** Sees all that is read. */
  arrived?(bytes: Buffer): void;
  onProgress?(progress: Progress): void;
  /** Where an earlier run stopped. */
  readonly earlier?: Omit<Progress, 'offset'>;
}

/** Between its first wait and `leave` it has the engine to itself, except while it waits again. */
export class Stream {
  readonly sharing: Sharing;
  reader: Reader | undefined;
  private sentPart: SentPart | undefined;
  private readonly pause = new PauseTimer(() => this.afterPause());

  constructor(
    private readonly context: Context,
    private readonly owner: StreamOwner,
    private readonly setup: StreamSetup = {},
  ) {
    this.sentPart = setup.earlier?.partial;
    this.sharing = {
      aside: (wait) => context.turns.after(this, wait),
      scratch: context.scratch,
      waits: () => {
        if (owner.plan.config.partial && !context.settings.once)
          this.pause.time(this.unfinishedLine()?.stored);
      },
      arrived: (bytes) => {
        this.pause.cancel();
        setup.arrived?.(bytes);
      },
    };
  }

  /** The unfinished last line as UTF-8, unless `--partial` has sent it. */
  get unsentLine(): Buffer | undefined {
    const { stored, format } = this.unfinishedLine() ?? {};
    const line = stored && Buffer.from(format?.decode?.(stored) ?? stored);
    return line && !isSentWhole(line, this.sentPart) ? line : undefined;
  }

  begin(setup: Omit<ReaderSetup, 'engine' | 'task' | 'blockBytes' | 'sentTo'>): Reader {
    const { engine, task, merge } = this.context;
    const shared = { engine, task, blockBytes: merge?.blockBytes, sentTo: this.setup.earlier?.sentTo };
    this.reader = new Reader({ ...setup, ...shared }, this.owner.plan.log);
    return this.reader;
  }

  /** Reads and hands over one step. Returns false at the end. */
  async step(age: Batch['age'], member?: MergeMember): Promise<boolean> {
    const { owner } = this;
    const reader = this.reader as Reader;
    const from = reader.offset;
    const read = await reader.next(() => owner.plan, member !== undefined);
    if (!read || owner.isHalted) return false;
    if (age !== 'history') owner.bytes += reader.offset - from;
    const step = this.sentPart ? withoutSentPart(read, from, this.sentPart) : read;
    this.sentPart = undefined;
    await this.handOver(step, age, member, (place) => this.setup.onProgress?.(place));
    return true;
  }

  /** For `--partial`. Call it in the stream's turn, when every whole line has been handed over. */
  async sendUnfinishedLine(age: Batch['age'], member?: MergeMember): Promise<void> {
    const { context, owner, reader } = this;
    const { stored, format } = this.unfinishedLine() ?? {};
    if (!stored || !format || !this.unsentLine) return;
    const { engine, task } = context;
    const name = owner.name.source;
    const sentTo = reader ? reader.openRecord?.sentTo : this.setup.earlier?.sentTo;
    const source = new SplicedSource([{ head: Buffer.from(stored), size: stored.length }]);
    const text = { name, source, format, start: 0 };
    // A reader of its own judges the line, as that of a later run would which began there.
    const setup = { text, engine, task, follows: false, above: reader?.recentLines, sentTo };
    this.displaced();
    const read = await new Reader(setup, owner.plan.log).next(() => owner.plan, member !== undefined);
    if (!read || owner.isHalted) return;
    const step = this.sentPart ? withoutSentPart(read, 0, this.sentPart) : read;
    this.sentPart = sentPartOf(read, this.sentPart);
    const progress = { offset: reader?.offset ?? 0, sentTo, partial: this.sentPart };
    await this.handOver(step, age, member, (place) => {
      if (place === step.place && progress.partial) this.setup.onProgress?.(progress);
    });
  }

  /** Lets the others work while it waits for something other than its own bytes. */
  async aside(wait: () => Promise<void> = async () => {}): Promise<void> {
    await this.reader?.putAway();
    return this.sharing.aside(wait);
  }

  displaced(): void {
    this.reader?.forget();
  }

  leave(): void {
    this.pause.cancel();
    this.context.turns.leave(this);
  }

  private async handOver(
    step: Step,
    age: Batch['age'],
    member: MergeMember | undefined,
    onPassed: (place: Place) => void,
  ): Promise<void> {
    if (member) return this.aside(() => member.offer(step, onPassed));
    const held = this.context.intake.take({ ...step, age });
    onPassed(step.place);
    await held;
  }

  private unfinishedLine(): { stored: Buffer; format: Format } | undefined {
    const bytes = this.setup.unfinished?.();
    if (!bytes?.length) return undefined;
    try {
      const format = this.reader?.setup.text.format ?? sniff(bytes, this.owner.plan.decoding, '');
      const stored = wholeCharacters(bytes.subarray(this.reader ? 0 : format.mark.length), format);
      return stored.length > 0 && format.firstLineEnd(stored) === 0 ? { stored, format } : undefined;
    } catch {
      // It is no text. The reading reports that once there is a whole line.
      return undefined;
    }
  }

  /** The stream itself is waiting for bytes, so this takes a turn of its own. */
  private async afterPause(): Promise<void> {
    const { turns, caughtUp, intake } = this.context;
    const turn = { displaced: (): void => {} };
    try {
      await turns.after(turn, () => caughtUp);
      if (this.pause.isOverFor(this.unfinishedLine()?.stored) && (this.reader?.isAwaitingLine ?? true))
        await this.sendUnfinishedLine('live');
    } catch (error) {
      intake.report(this.owner.name.source, reasonOf(error));
    } finally {
      turns.leave(turn);
    }
  }
}
