/** Cutting by time, between steps 1 and 2. `time/boundary.ts` says where a log passes a time. */
import type { When } from '../log';
import { logOf } from '../scan/logs/tests';
import { type Batch, progress } from './batch';
import { endOf, type Limit } from './limit';
import type { Cutting } from './plan';
import type { Region } from './region';
import { Boundary } from './time/boundary';
import { vouchFor } from './time/vouch';
import type { Period } from './time-plan';

/** When following, lines that may be new go out after a pause of this length. */
const PAUSE_MS = 100;

/** Narrows a region to the period. Returns undefined if that is no match. */
export async function* periodIn(
  cutting: Cutting,
  period: Period,
  region: Region,
): AsyncGenerator<Batch, Region | undefined> {
  const { scanner, outcome } = cutting;
  const log = logOf(scanner.lines);
  /** @param earlier The boundary at which the search begins, if not at the top. */
  const boundaryAt = async (when: When, earlier?: Boundary): Promise<Boundary> => {
    const from = earlier?.offset ?? region.floor;
    const boundary = new Boundary(scanner, when(log.setting), from, region.limit, earlier?.isBelowOlder);
    const above = from === scanner.text.start ? log.linesAbove() : undefined;
    if (above) boundary.resumeBelow(above, when === period.since);
    if (period.isSorted) await boundary.bisect();
    return boundary;
  };

  const since = period.since && (await boundaryAt(period.since));
  if (since) yield* passOlder(cutting, since);
  const before = period.before && (await boundaryAt(period.before, since));
  const floor = since?.offset ?? region.floor;
  const limit = before ? limitAt(before) : region.limit;

  if (
    !period.allowsEmpty &&
    !((await limit(floor)) > floor && (await scanner.text.source.extent(floor)) > floor)
  ) {
    outcome.missed = 'time';
    return undefined;
  }
  if (period.vouch) {
    const [end, bottom] = [await endOf(scanner, floor, limit), await endOf(scanner, floor, region.limit)];
    await vouchFor(cutting, period.vouch, { top: region.floor, since, before, end, bottom });
  }
  return { floor, limit };
}

async function* passOlder({ scanner, horizon }: Cutting, boundary: Boundary): AsyncGenerator<Batch, void> {
  while (!boundary.isFound) {
    const { offset } = boundary;
    await boundary.step();
    if (boundary.isFound) return;
    if (boundary.offset > offset) yield progress(boundary.offset, boundary.reached);
    // The next dated line may be long in coming, and nearly always leaves the boundary where it is.
    const isLive = horizon !== undefined && boundary.reached >= horizon;
    if (isLive && boundary.movedTo && !(await scanner.text.source.hasMore(boundary.reached, PAUSE_MS)))
      return;
  }
}

/** The boundary is sought only as far as is needed, so that the lines of a stream need not wait for it. */
function limitAt(boundary: Boundary): Limit {
  return async (offset) => {
    while (!boundary.isFound && boundary.offset <= offset) await boundary.step();
    return boundary.offset;
  };
}
