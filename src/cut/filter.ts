/** Step 3: of one stretch of the input, the selected lines and their context. */
import { BLOCK_BYTES, type Lines } from '../input/block';
import type { Hits } from '../scan/matcher';
import type { Scanner } from '../scan/scanner';
import { type Batch, type Batches, type Findings, type LineFilter, progress, type Range } from './plan';
import { Trailer } from './trailer';

/** Ranges that outlive a garbage collection make the heap grow, so batches are kept to about this many. */
const MANY_RANGES = 1024;

export async function* filterLines(
  scanner: Scanner,
  filter: LineFilter,
  findings: Findings,
  spans: AsyncIterable<Batch> | Batch[],
): Batches {
  let sieve: Sieve | undefined;
  let offset = 0;
  let reach = BLOCK_BYTES;
  for await (const { ranges, settled, read } of spans) {
    const [span] = ranges;
    if (!span) {
      yield progress(sieve?.settled ?? settled, read);
      continue;
    }
    sieve ??= new Sieve(scanner, filter, span.start);
    offset = Math.max(offset, span.start);
    while (offset < span.end) {
      const lines = await scanner.text.linesAt(offset, span.end, reach);
      if (!lines) break;
      const kept = await sieve.sift(lines);
      if (kept.length > MANY_RANGES) reach = Math.ceil(reach / 2);
      else if (kept.length < MANY_RANGES / 4) reach = Math.min(reach * 2, BLOCK_BYTES);
      findings.selected ||= kept.length > 0;
      offset = lines.end;
      yield { ranges: kept, settled: sieve.settled, read: offset < span.end ? offset : read };
    }
  }
}

/** Sifts consecutive blocks, carrying context over from one to the next. */
class Sieve {
  /** No line before this one can still turn out to be context. */
  settled: number;
  private readonly before: number;
  private readonly after: number;
  private readonly trailer: Trailer;
  private afterLeft = 0;
  private ranges: Range[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly filter: LineFilter,
    start: number,
  ) {
    this.before = filter.context?.before ?? 0;
    this.after = filter.context?.after ?? 0;
    this.settled = start;
    this.trailer = new Trailer(scanner.text.source, start, (floor, end) =>
      scanner.skipUp(floor, end, this.before),
    );
  }

  async sift(lines: Lines): Promise<Range[]> {
    this.ranges = [];
    const missing = this.collect(lines, await this.scanner.select(lines, this.filter.selection));
    const { ranges } = this;
    if (missing > 0 && this.settled < lines.start) {
      const start = await this.scanner.skipUp(this.settled, lines.start, missing);
      ranges.unshift({ start, end: lines.start, isContext: true });
    }
    this.trailer.offset = ranges.at(-1)?.end ?? this.settled;
    this.settled = this.before === 0 ? lines.end : await this.trailer.follow(lines.end);
    return ranges;
  }

  /** Returns how many lines of context the first hit still lacks, above this block. */
  private collect(lines: Lines, hits: Hits): number {
    let missing = 0;
    let done = lines.from;
    for (let index = 0; index < hits.length; index += 2) {
      const hit = hits[index];
      done = this.keepAfter(lines, done, hit);
      let top = hit;
      let count = 0;
      for (; count < this.before && top > done; count++) top = this.scanner.lineAbove(lines, top);
      if (done === lines.from) missing = this.before - count;
      this.keep(lines, top, hit, count, true);
      done = hits[index + 1];
      this.keep(lines, hit, done, 1, false);
      this.afterLeft = this.after;
    }
    this.keepAfter(lines, done, lines.to);
    return missing;
  }

  private keepAfter(lines: Lines, from: number, limit: number): number {
    let to = from;
    let count = 0;
    for (; count < this.afterLeft && to < limit; count++) to = this.scanner.lineBelow(to);
    this.afterLeft -= count;
    this.keep(lines, from, to, count, true);
    return to;
  }

  private keep({ block }: Lines, from: number, to: number, count: number, isContext: boolean): void {
    if (count === 0) return;
    const start = block.offsetOf(from);
    const end = block.offsetOf(to);
    const last = this.ranges.at(-1);
    if (last?.end !== start || last.isContext !== isContext) {
      this.ranges.push({ start, end, lines: count, isContext });
    } else {
      last.end = end;
      last.lines = (last.lines ?? 0) + count;
    }
  }
}
