/**
 * The cut rules: a plan and an input in, the byte ranges to keep out. Each step is a generator over the
 * one before it, so nothing is read before it is needed, and files, pipes and followed logs take the same path.
 */
import type { Scanner } from '../scan/scanner';
import { failOn } from './fail-on';
import { filterLines } from './filter';
import { Gaps } from './gaps';
import { keepHead } from './head';
import type { Batches, Findings, Plan } from './plan';
import { restOf } from './rest';
import { SpanFinder } from './span';
import { Tail } from './tail';

export class Cut {
  readonly findings: Findings = { anchored: false, selected: false, origin: 0 };
  /** There was no match, and the batches are the whole input instead. */
  fellBack = false;
  private horizon: number | undefined;

  /** @param wholeLines Whether the consumer needs every batch to end at the end of a line. */
  constructor(
    private readonly scanner: Scanner,
    readonly plan: Plan,
    private readonly wholeLines: boolean,
  ) {}

  /** Final once the batches have ended. */
  get matched(): boolean {
    return this.findings.missed === undefined;
  }

  /** Whether the input is sure to match, whatever is still to come. */
  get isDecided(): boolean {
    return this.findings.anchored && (this.findings.selected || !this.plan.filter?.selection.include);
  }

  /** @param horizon When following: the end of what was there at first. */
  batches(horizon?: number): Batches {
    this.horizon = horizon;
    const { scanner, plan, findings } = this;
    return plan.failOn ? failOn(scanner, plan.failOn, findings, this.result()) : this.result();
  }

  /** Step 5, and what a missing match means. */
  private async *result(): Batches {
    const { plan, findings } = this;
    const { text } = this.scanner;
    const gaps = new Gaps(text.start);
    for await (const batch of this.chosen()) {
      if (!this.mayNeedAll()) yield plan.complement ? gaps.in(batch) : batch;
      if (plan.complement && this.choosesTheRest()) return;
    }
    if (!this.isDecided) findings.missed ??= 'only';
    this.fellBack = !this.matched && plan.orAll && (findings.missed !== 'only' || plan.complement);
    if (this.fellBack || (this.matched && plan.complement)) {
      yield* restOf(text, gaps.offset, Infinity, this.wholeLines);
    }
  }

  /** Steps 1 to 4. */
  private chosen(): Batches {
    const { scanner, plan, findings, horizon } = this;
    const { filter, head, tail } = plan;
    const wholeLines = this.wholeLines || filter !== undefined || (head ?? tail) !== undefined;
    const spans = new SpanFinder(scanner, plan, findings, horizon, wholeLines).batches();
    if (tail !== undefined) return new Tail(scanner, tail, filter, findings).of(spans, horizon);
    const lines = filter ? filterLines(scanner, filter, findings, spans) : spans;
    return head === undefined ? lines : keepHead(scanner, head, lines, () => this.isDecided);
  }

  /** Whether every line from here on is chosen, so that the complement has no more. */
  private choosesTheRest(): boolean {
    const { end, filter, head, tail, dropLast } = this.plan;
    return this.isDecided && dropLast === 0 && (end ?? filter ?? head ?? tail) === undefined;
  }

  /** Whether a missing match could still change what becomes of the lines passed so far. */
  private mayNeedAll(): boolean {
    const { start, end, orAll, complement, savesRemoved } = this.plan;
    if (this.isDecided || this.horizon !== undefined) return false;
    if (savesRemoved || (complement && !orAll)) return true;
    return orAll && !this.findings.anchored && (start ?? end) !== undefined;
  }
}
