/** The lines of a file, a pipe or a command: a reader that takes turns with the others. */

import type { Sharing } from '../../follow/file-input';
import type { Batch } from '../rules/router';
import type { Context } from './context';
import type { MergeMember } from './merge';
import type { SourcePlan } from './plan';
import { type Place, Reader, type ReaderSetup } from './reader';

/** The input that a stream belongs to. */
export interface Owner {
  readonly label: string;
  readonly plan: SourcePlan;
  readonly isOverdue: boolean;
  readonly isHalted: boolean;
  bytes: number;
}

/** Between its first wait and `leave` it has the engine to itself, except while it waits again. */
export class Stream {
  readonly sharing: Sharing;
  reader: Reader | undefined;

  /** @param passed Is told of each place up to which all has been handed over. */
  constructor(
    protected readonly context: Context,
    protected readonly owner: Owner,
    private readonly passed: (place: Place) => void = () => {},
  ) {
    this.sharing = { aside: (wait) => context.turns.after(this, wait), scratch: context.scratch };
  }

  begin(setup: Omit<ReaderSetup, 'engine' | 'task' | 'blockBytes'>): Reader {
    const { engine, task, merge } = this.context;
    const blockBytes = merge?.blockBytes;
    this.reader = new Reader({ ...setup, engine, task, blockBytes }, this.owner.plan.log);
    return this.reader;
  }

  /** Reads and hands over one step. Returns false at the end. */
  async step(age: Batch['age'], member?: MergeMember): Promise<boolean> {
    const { owner, context } = this;
    const reader = this.reader as Reader;
    const from = reader.offset;
    const step = await reader.next(() => owner.plan, member !== undefined);
    if (!step || owner.isHalted) return false;
    if (age !== 'history') owner.bytes += reader.offset - from;
    if (member) await this.aside(() => member.offer(step, this.passed));
    else {
      const held = context.intake.take({ ...step, age });
      this.passed(step.place);
      await held;
    }
    return true;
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
    this.context.turns.leave(this);
  }
}
