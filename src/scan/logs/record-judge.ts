import type { Lines } from '../../input/block';
import type { LineScanner } from '../line-scanner';
import type { Hits, LineTest, Selector } from '../selector';
import type { RecordStarts } from './record-starts';

/** Decides which records a selector selects, from the hits of its tests in one block after another. */
export class RecordJudge {
  /** Where the record starts that is being judged, and how far it has been seen. */
  start = -1;
  seenTo = -1;
  private readonly tests: readonly LineTest[];
  /** For each test: whether it has held for a line of that record. */
  private readonly held: boolean[];
  private hits: Hits[] = [];
  private readonly cursors: number[];
  private isEnclosed: RecordStarts['isEnclosed'];

  constructor(private readonly selector: Selector) {
    this.tests = [...selector.all, ...selector.none];
    this.held = this.tests.map(() => false);
    this.cursors = this.tests.map(() => 0);
  }

  get isSelected(): boolean {
    const wanted = this.selector.all.length;
    for (let index = 0; index < this.held.length; index++)
      if (this.held[index] !== index < wanted) return false;
    return true;
  }

  begin(offset: number): void {
    this.start = this.seenTo = offset;
    this.held.fill(false);
  }

  /** Runs the tests over a block, whose lines are then seen in order. */
  async load(scanner: LineScanner, lines: Lines, starts?: RecordStarts): Promise<void> {
    this.isEnclosed = starts?.isEnclosed;
    this.hits = [];
    for (const test of this.tests) this.hits.push((await test.pick(scanner, lines, Infinity)).slice());
    this.cursors.fill(0);
  }

  /** The lines between these addresses are the next of the record. */
  see({ block }: Lines, from: number, to: number): void {
    const isFirst = this.seenTo === this.start;
    for (let index = 0; index < this.tests.length; index++) {
      const hit = this.nextHit(index, from);
      if (hit >= to) continue;
      this.held[index] ||=
        !this.tests[index].isOfFirstLine || (isFirst && hit === from) || this.hitsEnclosed(index, to);
    }
    this.seenTo = block.offsetOf(to);
  }

  /** Adds to `bounds` the selected ones of the whole records between two starts, until it has `most`. */
  collect(
    scanner: LineScanner,
    lines: Lines,
    starts: RecordStarts,
    from: number,
    to: number,
    bounds: number[],
    most: number,
  ): void {
    for (let at = from; at < to && bounds.length < most * 2; ) {
      const hit = this.selector.all.length > 0 ? this.nextHit(0, at) : at;
      if (hit >= to) return;
      const afterHit = scanner.lineBelow(hit);
      const start = hit === at ? at : starts.before(afterHit);
      at = starts.from(afterHit);
      this.begin(lines.block.offsetOf(start));
      this.see(lines, start, at);
      if (this.isSelected) bounds.push(this.start, this.seenTo);
    }
  }

  /** Whether the test holds for an enclosed line, from its cursor up to `to`. */
  private hitsEnclosed(index: number, to: number): boolean {
    const { isEnclosed } = this;
    const hits = this.hits[index];
    for (let at = this.cursors[index]; isEnclosed && at < hits.length && hits[at] < to; at += 2)
      if (isEnclosed(hits[at])) return true;
    return false;
  }

  private nextHit(index: number, from: number): number {
    const hits = this.hits[index];
    let cursor = this.cursors[index];
    while (cursor < hits.length && hits[cursor] < from) cursor += 2;
    this.cursors[index] = cursor;
    return cursor < hits.length ? hits[cursor] : Infinity;
  }
}
