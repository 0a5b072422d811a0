/**
 * Hands over the backlogs of several inputs in the order of their times. Each input offers one step at a time,
 * and nothing goes out until every input has one on offer, or has left. Inputs without times come last.
 */
import { BLOCK_BYTES } from '../../input/block';
import { movesOn } from '../rules/clock';
import { Heap } from '../rules/heap';
import type { Batch } from '../rules/router';
import type { Rule } from '../rules/rule';
import type { LogRecord } from '../types';
import type { Place, Step } from './reader';

/** A pipe that is silent for this long is not waited for, since its writer may be waiting for us. */
const PATIENCE_MS = 1000;
const HELD_BYTES = 16 << 20;
const SMALL_BLOCK_BYTES = 16 << 10;

export interface MergeMember {
  /** Resolves once all of the step has gone out. `passed` is told of each place that has been reached. */
  offer(step: Step, passed: (place: Place) => void): Promise<void>;
  leave(): void;
  readonly left: Promise<void>;
}

interface Offer {
  readonly step: Step;
  /** The record that is next. The step's start comes before the first, and its end after the last. */
  index: number;
  /** The time that its input has come to. It never steps back. */
  reached: number | undefined;
  passed(place: Place): void;
  finish(): void;
}

export class Merge {
  private size = 0;
  private readonly offers = new Heap<Offer>();
  /** The members that have nothing on offer. */
  private readonly awaited = new Set<object>();
  private isBusy = false;

  constructor(private readonly take: (batch: Batch) => Promise<void> | undefined) {}

  /** It holds a step of each member, so the more there are, the smaller their steps. */
  get blockBytes(): number {
    return Math.max(
      SMALL_BLOCK_BYTES,
      Math.min(BLOCK_BYTES, 2 ** Math.floor(Math.log2(HELD_BYTES / this.size))),
    );
  }

  join(isPipe: boolean): MergeMember {
    let latest: Offer | undefined;
    let timer: NodeJS.Timeout | undefined;
    let tell = (): void => {};
    const expect = (): void => {
      this.awaited.add(member);
      if (isPipe) timer = setTimeout(excuse, PATIENCE_MS);
    };
    const excuse = (): void => {
      clearTimeout(timer);
      this.awaited.delete(member);
      this.pump();
    };
    const member: MergeMember = {
      offer: (step, passed) =>
        new Promise((resolve) => {
          const finish = (): void => {
            expect();
            resolve();
          };
          latest = { step, index: -1, reached: latest?.reached, passed, finish };
          this.list(latest);
          excuse();
        }),
      leave: () => {
        // What it still has on offer is read again by whoever takes its place.
        if (latest && !this.awaited.has(member)) this.withdraw(latest);
        latest = undefined;
        this.size--;
        clearTimeout(timer);
        this.awaited.delete(member);
        // A reload notes the places of many and halts them in one go. None of them may hand over in between.
        queueMicrotask(() => this.pump());
        tell();
      },
      left: new Promise((resolve) => (tell = resolve)),
    };
    this.size++;
    expect();
    return member;
  }

  private withdraw(offer: Offer): void {
    this.offers.retain((each) => each !== offer);
    offer.finish();
  }

  private async pump(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.awaited.size === 0 && this.offers.length > 0) await this.handOver();
    this.isBusy = false;
  }

  /** Goes on until one step is used up. */
  private handOver(): Promise<void> | undefined {
    const { offers } = this;
    const records: LogRecord[] = [];
    const passed: (readonly Rule[])[] = [];
    const moved = new Set<Offer>();
    const first = offers.nextDue;
    for (;;) {
      const time = offers.nextDue;
      const offer = offers.take();
      const { step } = offer;
      // Steps without times stay apart, since their records are counted at the present.
      const isUsedUp = !step.span || offer.index === step.records.length;
      if (!isUsedUp) {
        if (offer.index >= 0) {
          records.push(step.records[offer.index]);
          passed.push(step.passed[offer.index]);
          moved.add(offer);
        }
        offer.index++;
        this.list(offer);
        continue;
      }
      const held = this.take({
        ...(step.span ? { records, passed, span: [first, time] } : step),
        age: 'backlog',
      });
      for (const each of moved) each.passed(each.step.placeAfter(each.index - 1));
      offer.passed(step.place);
      offer.finish();
      return held;
    }
  }

  private list(offer: Offer): void {
    const { step, index, reached } = offer;
    const { records, span } = step;
    const time = span && (index < 0 ? span[0] : index < records.length ? records[index].ownTime : span[1]);
    if (time !== undefined && movesOn(reached, time)) offer.reached = time;
    this.offers.add(offer, span ? (offer.reached as number) : Number.POSITIVE_INFINITY);
  }
}
