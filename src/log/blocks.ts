/**
 * Loops over the lines of a block. Lines are given as `Matcher` gives them: a start and an end address each.
 */
import type { Stretch } from './memory';
import type { LogReader } from './reader';
import { Dating } from './time/dating';
import { compareMoments, type Moment } from './time/moment';

/** The start of the first line of each kind that a search has met, or -1. */
export interface Sighting {
  /** The line that it stopped at. */
  readonly found: number;
  /** Among the lines before that. */
  readonly firstDated: number;
  readonly firstUnreadable: number;
}

/** Seeks the first line whose time is `moment` or later. Throws at a line whose time is ambiguous. */
export function findSince(reader: LogReader, lines: Stretch, moment: Moment): Sighting {
  return findDated(reader, lines, moment, true);
}

/** Seeks the first line that is dated before `moment`, which `--before` must not remove. */
export function findBefore(reader: LogReader, lines: Stretch, moment: Moment): Sighting {
  return findDated(reader, lines, moment, false);
}

/** The first dated line and its time, to bisect by. */
export function firstDated(reader: LogReader, lines: Stretch): (Moment & { start: number }) | undefined {
  const { found } = findSince(reader, lines, { seconds: -Infinity, nanos: 0 });
  return found < 0 ? undefined : { start: found, seconds: reader.moment.seconds, nanos: reader.moment.nanos };
}

function findDated(reader: LogReader, { from, to }: Stretch, moment: Moment, isSince: boolean): Sighting {
  const { call } = reader.memory;
  const sighting = { found: -1, firstDated: -1, firstUnreadable: -1 };
  for (let at = from, end = 0; at < to; at = end) {
    end = call.lineEnd(at, reader.eol);
    const dating = reader.moveTo(at, end).dating();
    if (dating === Dating.Ambiguous) throw reader.ambiguity();
    if (dating === Dating.Unreadable && sighting.firstUnreadable < 0) sighting.firstUnreadable = at;
    if (dating !== Dating.Dated) continue;
    if (compareMoments(reader.moment, moment) >= 0 === isSince) return { ...sighting, found: at };
    if (sighting.firstDated < 0) sighting.firstDated = at;
  }
  return sighting;
}
