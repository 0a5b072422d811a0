/** Steps 3 and 4 for `--tail`. The tail is found from the bottom of the span, and only what follows is filtered. */
import type { Scanner } from '../scan/scanner';
import { filterLines } from './filter';
import { splitAfter } from './head';
import { type Batch, type Batches, type Findings, type LineFilter, prepend, progress, stretch } from './plan';
import { Trailer } from './trailer';

export class Tail {
  constructor(
    private readonly scanner: Scanner,
    private readonly count: number,
    private readonly filter: LineFilter | undefined,
    private readonly findings: Findings,
  ) {}

  /** @param horizon When following, lines from this offset on are all kept. */
  async *of(spans: Batches, horizon = Infinity): Batches {
    const { scanner, filter, findings } = this;
    const { floor, last } = yield* this.runThrough(spans, horizon);
    const bottom = Math.max(floor, Math.min(last.settled, horizon));
    const top = await this.findTop(floor, bottom);
    if (top > floor) findings.origin = top;
    yield progress(top);

    const remaining = prepend([stretch(top, bottom), stretch(bottom, last.settled, last.read)], spans);
    if (!filter) return yield* remaining;
    let surplus = await this.surplusIn(filter, top, bottom);
    for await (const batch of filterLines(scanner, filter, findings, remaining)) {
      const { rest, lines } = await splitAfter(scanner, batch.ranges, surplus);
      surplus -= lines;
      yield { ...batch, ranges: rest };
    }
  }

  /** Reads the span to its end or to the horizon, letting a stream go of what is too early to be in the tail. */
  private async *runThrough(
    spans: Batches,
    horizon: number,
  ): AsyncGenerator<Batch, { floor: number; last: Batch }> {
    const { source } = this.scanner.text;
    let trailer: Trailer | undefined;
    let last = progress(0);
    while (last.settled < horizon) {
      if (trailer && horizon === Infinity) yield progress(await trailer.follow(last.settled));
      const next = await spans.next();
      if (next.done) break;
      last = next.value;
      if (last.ranges.length > 0) trailer ??= new Trailer(source, last.ranges[0].start, this.findTop);
      else if (!trailer) yield last;
    }
    return { floor: trailer?.offset ?? last.settled, last };
  }

  /** One selected line is sought even for a tail of none, because it decides whether the input matches. */
  private readonly findTop = async (floor: number, end: number): Promise<number> => {
    const { scanner, filter, count } = this;
    if (!filter) return scanner.skipUp(floor, end, count);
    return (await scanner.searchUp(filter.selection, floor, end, Math.max(count, 1)))?.start ?? floor;
  };

  /** That extra line, and context, make more lines from the top on than are wanted. */
  private async surplusIn(filter: LineFilter, top: number, bottom: number): Promise<number> {
    const { scanner, count } = this;
    if (!filter.context && count > 0) return 0;
    let lines = 0;
    for await (const { ranges } of filterLines(scanner, filter, this.findings, [stretch(top, bottom)])) {
      lines += (await splitAfter(scanner, ranges, Infinity)).lines;
    }
    return Math.max(0, lines - count);
  }
}
