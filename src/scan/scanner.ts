import type { Lines } from '../input/block';
import type { Text } from '../input/text';
import type { Pattern } from '../pattern/parse';
import type { Engine } from './engine';
import { type Hits, MAX_LINES, type Matcher } from './matcher';
import { Scout } from './scout';

/** Offsets in the input: the first byte, and the one after the last. */
export interface Span {
  start: number;
  end: number;
}

/** The lines that match `include`, or all lines without one, less those that match `exclude`. */
export interface Selection {
  readonly include?: Pattern;
  readonly exclude?: Pattern;
}

/** A step of a search: how many lines it passed, and the offset that it reached. */
export interface Step {
  readonly count: number;
  readonly offset: number;
}

/**
 * Finds and counts lines in one input, in either direction. Every offset that it takes or gives is the
 * start of a line or the end of the input; `limit` may be Infinity.
 */
export class Scanner {
  private scout: Scout | undefined;

  constructor(
    readonly text: Text,
    private readonly engine: Engine,
  ) {}

  /** The first `most` selected lines among `lines`. */
  async select(lines: Lines, { include, exclude }: Selection, most = Infinity): Promise<Hits> {
    const { task } = this.text;
    if (!include || !exclude) {
      return this.matcherFor((include ?? exclude) as Pattern).select(lines, most, !include, task);
    }
    // The second search may grow the kernel's memory, which voids the view of the first one's hits.
    const { kernel } = this.engine;
    const { byteOffset, length } = await this.matcherFor(exclude).select(lines, Infinity, false, task);
    const hits = await this.matcherFor(include).select(lines, Infinity, false, task);
    return subtract(hits, kernel.words.subarray(byteOffset / 4, byteOffset / 4 + length)).subarray(
      0,
      most * 2,
    );
  }

  /** Searches the block at `from` for the `nth` selected line. Returns undefined at the end of the input. */
  async searchBlock(
    selection: Selection,
    from: number,
    limit: number,
    nth: number,
  ): Promise<(Step & { found?: Span }) | undefined> {
    // Only a plain pattern can stop after so many hits; the others look at every line that they are given.
    const isPlain = !selection.exclude && !selection.include?.confirmation;
    const scouted = isPlain
      ? this.scoutFor(selection.include as Pattern, from)?.findingFrom(from, limit)
      : undefined;
    if (scouted?.start === from && scouted.end <= limit && scouted.count < nth) {
      return { count: scouted.count, offset: scouted.end };
    }
    const lines = await this.text.linesAt(
      from,
      scouted && scouted.start > from ? Math.min(limit, scouted.start) : limit,
      isPlain ? Infinity : undefined,
    );
    if (!lines) return undefined;
    const hits = await this.select(lines, selection, nth);
    const count = hits.length / 2;
    const last = count === nth || count === MAX_LINES ? spanOf(lines, hits, count - 1) : undefined;
    return count === nth
      ? { count, offset: lines.end, found: last }
      : { count, offset: last?.end ?? lines.end };
  }

  /** The `nth` selected line, counting up from `end`. */
  async searchUp(selection: Selection, floor: number, end: number, nth: number): Promise<Span | undefined> {
    for (let offset = end, left = nth; offset > floor; ) {
      const lines = await this.text.linesBefore(offset, floor);
      const hits = await this.select(lines, selection);
      if (hits.length / 2 >= left) return spanOf(lines, hits, hits.length / 2 - left);
      left -= hits.length / 2;
      offset = lines.start;
    }
    return undefined;
  }

  /** Passes up to `count` lines of the block at `from`. Returns undefined at the end of the input. */
  async skipInBlock(from: number, limit: number, count: number): Promise<Step | undefined> {
    const lines = await this.text.linesAt(from, limit);
    if (!lines) return undefined;
    const { call } = this.engine.kernel;
    const { eol } = this.text.format;
    const to = count < lines.to - lines.from ? call.skipLines(lines.from, lines.to, count, eol) : lines.to;
    return {
      count: to < lines.to ? count : call.countLines(lines.from, to, eol),
      offset: lines.block.offsetOf(to),
    };
  }

  /** Passes `count` lines, or as many as there are. */
  async skipDown(from: number, limit: number, count: number): Promise<Step> {
    let passed: Step = { count: 0, offset: from };
    while (passed.count < count) {
      const step = await this.skipInBlock(passed.offset, limit, count - passed.count);
      if (!step) break;
      passed = { count: passed.count + step.count, offset: step.offset };
    }
    return passed;
  }

  /** The offset `count` lines above `end`, or `floor` if there are fewer. */
  async skipUp(floor: number, end: number, count: number): Promise<number> {
    let offset = end;
    for (let left = count; left > 0 && offset > floor; ) {
      const lines = await this.text.linesBefore(offset, floor);
      let at = lines.to;
      for (; left > 0 && at > lines.from; left--) at = this.lineAbove(lines, at);
      offset = lines.block.offsetOf(at);
    }
    return offset;
  }

  async countLines(from: number, limit: number): Promise<number> {
    return (await this.skipDown(from, limit, Infinity)).count;
  }

  countIn({ from, to }: Lines): number {
    return this.engine.kernel.call.countLines(from, to, this.text.format.eol);
  }

  /** Within the current block: the address after the line that starts at `address`. */
  lineBelow(address: number): number {
    return this.engine.kernel.call.lineEnd(address, this.text.format.eol);
  }

  /** Within the current block: the start of the line that ends at `address`. */
  lineAbove(lines: Lines, address: number): number {
    return this.engine.kernel.call.lineStart(lines.from, address - 1, this.text.format.eol);
  }

  matcherFor(pattern: Pattern): Matcher {
    return this.engine.matcherFor(pattern, this.text.format);
  }

  /** Call when a search is over, and before the input is closed. */
  dismissScout(): void {
    this.scout?.dismiss();
    this.scout = undefined;
  }

  private scoutFor(pattern: Pattern, from: number): Scout | undefined {
    if (this.scout?.pattern !== pattern) this.dismissScout();
    if (this.engine.tuning.scouts !== false) this.scout ??= new Scout(this.text, pattern, from);
    return this.scout;
  }
}

function spanOf({ block }: Lines, hits: Hits, index: number): Span {
  return { start: block.offsetOf(hits[index * 2]), end: block.offsetOf(hits[index * 2 + 1]) };
}

/** Removes the lines of `unwanted` from `hits`, in place. */
function subtract(hits: Hits, unwanted: Hits): Hits {
  let kept = 0;
  for (let at = 0, other = 0; at < hits.length; at += 2) {
    while (other < unwanted.length && unwanted[other] < hits[at]) other += 2;
    if (other < unwanted.length && unwanted[other] === hits[at]) continue;
    hits[kept++] = hits[at];
    hits[kept++] = hits[at + 1];
  }
  return hits.subarray(0, kept);
}
