/**
 * The cut rules: a plan and an input in, the byte ranges to keep out. Each step is a generator over the
 * one before it, so nothing is read before it is needed, and files, pipes and followed logs take the same path.
 */
import { type Batches, progress } from './batch';
import { failOn } from './fail-on';
import { filterUnits } from './filter';
import { Gaps } from './gaps';
import { keepHead } from './head';
import { keepHeader } from './header';
import { beforeUnfinished, keepLateLines } from './late-lines';
import type { Cutting } from './plan';
import { restOf } from './rest';
import { spansOf } from './span';
import { keepTail } from './tail';

/** What depends on the place of an input in its run. */
export interface Circumstances {
  /** The consumer needs every batch to end at the end of a line. */
  readonly wholeLines: boolean;
  /** An earlier input's header has gone out already. */
  readonly omitsHeader?: boolean;
  /** The input begins where an earlier run stopped. */
  readonly resumes?: boolean;
}

export async function* cut(cutting: Cutting, circumstances: Circumstances): Batches {
  const { scanner, plan, outcome, horizon } = cutting;
  let batches = result(cutting, circumstances.wholeLines);
  if (plan.isInPlace) batches = (await import('./time/keep-directives')).keepDirectives(cutting, batches);
  if (plan.header) batches = keepHeader(cutting, circumstances.omitsHeader ?? false, batches);
  if (circumstances.resumes && !plan.savesRemoved) batches = keepLateLines(cutting, batches);
  if (plan.failOn) batches = failOn(scanner.lines, plan.failOn, outcome, batches);
  let settled = scanner.text.start;
  for await (const batch of batches) {
    const { picked } = batch;
    outcome.keptBytes += picked?.bytes ?? batch.ranges.reduce((sum, { start, end }) => sum + end - start, 0);
    outcome.keptTo = (picked ?? batch.ranges.at(-1))?.end ?? outcome.keptTo;
    outcome.readTo = Math.max(outcome.readTo, batch.read);
    settled = Math.max(settled, batch.settled);
    yield scanner.unfinished
      ? { ranges: batch.ranges, read: batch.read, settled: beforeUnfinished(cutting, batch.settled) }
      : batch;
    if (plan.wantsOnlyMatched && isDecided(cutting) && !plan.guardsMarkers) return;
  }
  for await (const rest of plan.savesRemoved && outcome.matched ? restOf(scanner, settled, false) : []) {
    outcome.readTo = rest.settled;
    yield progress(rest.settled);
  }
  // Lines whose end or whose time has not come yet, and that have not gone out, are left for the next run.
  if (outcome.missed === 'end' && !outcome.fellBack && horizon === undefined) return;
  const hasReadAll = !outcome.matched && !plan.period?.before;
  outcome.doneTo = beforeUnfinished(cutting, hasReadAll ? scanner.text.source.seenSize : outcome.readTo);
}

/** Step 5, and what a missing match means. */
async function* result(cutting: Cutting, wholeLines: boolean): Batches {
  const { scanner, plan, outcome } = cutting;
  const gaps = new Gaps(outcome.top);
  if (plan.replacement) yield* plan.replacement.in(cutting, wholeLines);
  for await (const batch of plan.replacement ? [] : chosen(cutting, wholeLines)) {
    if (!mayNeedAll(cutting)) yield plan.complement ? gaps.in(batch) : batch;
    if (plan.complement && choosesTheRest(cutting)) return;
  }
  if (!isDecided(cutting)) outcome.missed ??= 'only';
  outcome.fellBack = !outcome.matched && plan.orAll && (outcome.missedAnchor || plan.complement);
  if (outcome.fellBack || (outcome.matched && plan.complement))
    yield* restOf(scanner.lines, gaps.offset, wholeLines);
}

/** Steps 1 to 4. */
function chosen(cutting: Cutting, wholeLines: boolean): Batches {
  const { filter, head, tail } = cutting.plan;
  if (tail) return keepTail(cutting, tail);
  const units = filterUnits(cutting, spansOf(cutting, wholeLines || (filter ?? head) !== undefined));
  return head ? keepHead(cutting.scanner, head, units, () => isDecided(cutting)) : units;
}

/** Whether the input is sure to match, whatever is still to come. */
function isDecided({ outcome, plan }: Cutting): boolean {
  return outcome.anchored && (outcome.selected || !plan.filter?.selector.all.length);
}

/** Whether every unit from here on is chosen, so that the complement has no more. */
function choosesTheRest(cutting: Cutting): boolean {
  const { end, filter, head, tail, dropLast, period } = cutting.plan;
  return (
    isDecided(cutting) && dropLast === 0 && (period?.before ?? end ?? filter ?? head ?? tail) === undefined
  );
}

/** Whether a missing match could still change what becomes of the units passed so far. */
function mayNeedAll(cutting: Cutting): boolean {
  const { start, end, orAll, complement, savesRemoved } = cutting.plan;
  if (isDecided(cutting) || cutting.horizon !== undefined) return false;
  if (savesRemoved || (complement && !orAll)) return true;
  return orAll && !cutting.outcome.anchored && (start ?? end) !== undefined;
}
