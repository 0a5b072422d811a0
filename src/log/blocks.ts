/** Searches by time among the lines of a block. Each gives the address of a line, or -1 if there is none. */
import { skipInvisible } from './head';
import type { Stretch } from './memory';
import type { LogReader } from './reader';
import { Dating } from './time/dating';
import { isDirective } from './time/directives';
import type { HiddenTimes } from './time/hidden';
import { ALWAYS, compareMoments, type Moment } from './time/moment';

/** What makes a line doubtful. It is so if any of these holds. */
export interface Doubts {
  /** It starts like a date, which cannot be read. */
  readonly isUnreadable?: boolean;
  /** It is dated before this. */
  readonly isBefore?: Moment;
  /** It has no stamp of its own, and this holds for the times in it. Directives are not asked. */
  readonly hides?: (times: HiddenTimes) => boolean;
}

/** The first line whose time is `moment` or later. Throws at a line whose time is ambiguous. */
export function findSince(reader: LogReader, { from, to }: Stretch, moment: Moment): number {
  const { call } = reader.memory;
  for (let at = from, end = 0; at < to; at = end) {
    end = call.lineEnd(at, reader.eol);
    const dating = reader.moveTo(at, end).dating();
    if (dating === Dating.Ambiguous) throw reader.ambiguity();
    if (dating === Dating.Dated && compareMoments(reader.moment, moment) >= 0) return at;
  }
  return -1;
}

/** The first doubtful line. Throws at a line whose time is ambiguous. */
export function findDoubtful(reader: LogReader, { from, to }: Stretch, doubts: Doubts): number {
  const { memory } = reader;
  const { isUnreadable, isBefore, hides } = doubts;
  for (let at = from, end = 0; at < to; at = end) {
    end = memory.call.lineEnd(at, reader.eol);
    const dating = reader.moveTo(at, end).dating();
    if (dating === Dating.Ambiguous) throw reader.ambiguity();
    if (dating === Dating.Dated) {
      if (isBefore && compareMoments(reader.moment, isBefore) < 0) return at;
    } else if (dating === Dating.Unreadable && isUnreadable) return at;
    else if (hides && !isDirective(memory.bytes, skipInvisible(memory.bytes, at, end))) {
      if (hides(reader.time.hidden.read(memory.bytes, at, end))) return at;
    }
  }
  return -1;
}

/** The time of the first dated line. */
export function firstDated(reader: LogReader, lines: Stretch): Moment | undefined {
  if (findSince(reader, lines, ALWAYS) < 0) return undefined;
  return { seconds: reader.moment.seconds, nanos: reader.moment.nanos };
}

/** The address after the last dated line, on which the reader then stands. It reads no further up than that. */
export function belowLastDated(reader: LogReader, { from, to }: Stretch): number {
  const { call } = reader.memory;
  for (let end = to, at = 0; end > from; end = at) {
    at = call.lineStart(from, end - 1, reader.eol);
    if (reader.moveTo(at, end).dating() === Dating.Dated) return end;
  }
  return -1;
}

/** For `Doubts.hides`: the line may be a new entry, from `moment` or later. */
export function mayBeSince(moment: Moment): (times: HiddenTimes) => boolean {
  return ({ hasUnreadable, latest }) =>
    hasUnreadable || (latest !== undefined && compareMoments(latest, moment) >= 0);
}

/** For `Doubts.hides`: the line may be an entry from before `moment`. */
export function mayBeBefore(moment: Moment): (times: HiddenTimes) => boolean {
  return ({ hasUnreadable, earliest }) =>
    hasUnreadable || (earliest !== undefined && compareMoments(earliest, moment) < 0);
}
