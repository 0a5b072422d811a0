/**
 * The columns of a W3C, IIS or Zeek log are named by a `#Fields:` line above them. So a change in place keeps that
 * line, and the directives round it, as long as it keeps one of the lines that they describe.
 */
import { type Span, searchDown, selectAll, skipDown } from '../../scan/scanner';
import { type Batch, type Batches, joined, type Range } from '../batch';
import type { Cutting } from '../plan';
import type { KeptDirectives } from '../shape';
import { beginsWithDirective, directiveRunsIn } from './directive-runs';

/** A run of directives, which describes the lines from its end to the start of the next run. */
interface Run extends Span {
  /** Its lines, but for those that the command itself names for removal. */
  readonly lines: readonly Span[];
}

/** @param batches Not started yet. */
export async function* keepDirectives(cutting: Cutting, batches: Batches): Batches {
  const { scanner, plan, outcome } = cutting;
  // In any other text, a comment that happens to start with `#Fields:` gets no special treatment.
  const isLog = scanner.lines.log !== undefined || (await beginsWithDirective(scanner.lines));
  if (plan.replacement || !isLog) return yield* batches;

  const keeper = new Keeper();
  let searchedTo = outcome.top;
  let last: Batch | undefined;
  for await (const batch of batches) {
    last = batch;
    const range = batch.picked ?? batch.ranges.at(-1);
    const end = Math.max(batch.settled, range?.end ?? 0);
    // A trim reads only the first line of what it keeps, which may begin the next run.
    const keepsRest = range && !batch.picked && range.end === scanner.text.source.knownSize;
    const reach = keepsRest ? (await skipDown(scanner.lines, range.start, end, 1)).offset : end;
    const spans = await directiveRunsIn(scanner.lines, searchedTo, reach);
    searchedTo = Math.max(searchedTo, end, spans.at(-1)?.end ?? 0);
    const runs: Run[] = [];
    for (const span of spans) runs.push({ ...span, lines: await unnamedLinesOf(cutting, span) });
    yield runs.length > 0 || keeper.isWaiting ? keeper.add(batch, runs) : batch;
  }
  if (last && keeper.isWaiting) yield { ranges: keeper.held, settled: last.settled, read: last.read };
}

/** Adds to a result the runs that describe some of its lines. */
class Keeper {
  /** Kept lines within the waiting run. They wait too, since ranges have to go out in order. */
  held: Range[] = [];
  /** The latest run, while none of the lines that it describes has been kept. */
  private waiting: Run | undefined;

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  /** @param runs Those that begin in the stretch that the batch adds. */
  add({ ranges, settled, read }: Batch, runs: readonly Run[]): Batch {
    const kept = [...this.held, ...ranges];
    const needed = [this.waiting, ...runs].filter((run, index): run is Run => {
      const next = runs[index]?.start ?? Infinity;
      return run !== undefined && kept.some(({ start, end }) => end > run.end && start < next);
    });
    const latest = runs.at(-1) ?? this.waiting;
    this.waiting = latest === needed.at(-1) ? undefined : latest;
    const missing = needed
      .flatMap(({ lines }) => lines.flatMap((span) => without(span, kept)))
      .map((span): KeptDirectives => ({ ...span, areDirectives: true }));
    const all = [...kept, ...missing].sort((one, other) => one.start - other.start);
    const waitsFrom = this.waiting?.start ?? Infinity;
    this.held = all.filter(({ end }) => end > waitsFrom);
    const ready = all.slice(0, all.length - this.held.length);
    return { ranges: ready, settled: Math.min(settled, waitsFrom, this.held[0]?.start ?? Infinity), read };
  }
}

/** The parts of a span that none of the ranges covers. */
function without(span: Span, ranges: readonly Span[]): Span[] {
  const parts: Span[] = [];
  let from = span.start;
  for (const { start, end } of ranges) {
    if (start >= span.end) break;
    if (start > from) parts.push({ start: from, end: start });
    from = Math.max(from, end);
  }
  return from < span.end ? [...parts, { start: from, end: span.end }] : parts;
}

/** `--exclude '^#'`, `--after '^#Fields'` and a `--drop-first` of just the directives do what they say. */
async function unnamedLinesOf({ scanner: { lines }, plan, outcome }: Cutting, run: Span): Promise<Span[]> {
  const { start, filter, complement, dropFirst } = plan;
  if (dropFirst > 0 && run.start === outcome.top && dropFirst <= (await lines.count(run.start, run.end)))
    return [];
  const removesStart = start && (complement || !start.keepsUnit);
  if (removesStart && (await searchDown(lines, start.selector, run.start, run.end, 1))) return [];
  const { all = [], none = [] } = filter?.selector ?? {};
  const naming = complement ? all.filter(({ pattern }) => pattern) : none;
  return joined(await selectAll(lines, { all: [], none: naming }, run));
}
