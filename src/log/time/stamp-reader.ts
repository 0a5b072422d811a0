import { COLON, DOT, isDigit, isWordByte, MINUS, SLASH } from '../bytes';
import type { Habits } from '../habits';
import { ambiguousZone, Calendar, Reading } from './calendar';
import { Catalogue, type Spot } from './catalogue';
import { Dating } from './dating';
import type { Layout } from './layouts';
import { canStart, type Program } from './notation';
import { ABSENT, type Stamp } from './stamp';
import type { Zone } from './zone';

/** Ten digits from here on are more likely an identifier than a time: it is in the year 2096. */
const MAX_EPOCH = 4e9;

export const UNORDERED = 'its dates may have the day or the month first; say which with --time-format';

/** Reads a stamp at a given address. The moment is then in `calendar`. */
export class StampReader {
  private readonly catalogue = new Catalogue();
  readonly stamp = this.catalogue.stamp;
  readonly calendar: Calendar;
  /** The layout and the span of the stamp that was last read. `--time-format` has no layout. */
  layout: Layout | undefined;
  start = 0;
  end = 0;
  hasAmbiguousZone = false;

  constructor(
    private readonly habits: Habits,
    zone: Zone,
    modified: number | undefined,
  ) {
    this.calendar = new Calendar(zone, 'latest', modified);
  }

  read(bytes: Buffer, at: number, spot: Spot): Dating {
    const { catalogue, habits, stamp } = this;
    const layout = catalogue.find(bytes, at, spot);
    if (!layout || !standsAlone(stamp, bytes, catalogue.end)) return Dating.Undated;
    this.layout = layout;
    this.start = at;
    this.end = catalogue.end;
    if (!layout.unordered) return this.settle(false);
    if (habits.hasDayFirst !== habits.hasMonthFirst) return this.settle(habits.hasDayFirst);
    return habits.hasUnordered && this.settle(stamp.month > 12) !== Dating.Unreadable
      ? Dating.Ambiguous
      : Dating.Unreadable;
  }

  /** As `read`, but what only starts like a date is `Unreadable`. */
  readStrictly(bytes: Buffer, at: number, spot: Spot): Dating {
    const dating = this.read(bytes, at, spot);
    return dating === Dating.Undated && this.catalogue.isNearMiss(bytes, at) ? Dating.Unreadable : dating;
  }

  /** Reads the stamp at the first place in the line where a `--time-format` fits. */
  search(format: Program, bytes: Buffer, start: number, end: number): Dating {
    for (let at = start; at < end - 1; at++) {
      const byte = bytes[at];
      if (!canStart(format, byte)) continue;
      const before = at > start ? bytes[at - 1] : 0;
      if (isDigit(byte) && isDigit(before)) continue;
      this.end = this.stamp.match(format, bytes, at);
      if (this.end < 0) continue;
      this.layout = undefined;
      this.start = at;
      return this.settle(false);
    }
    return Dating.Undated;
  }

  /** Why the stamp that was last read is `Ambiguous`, and the remedy. */
  ambiguity(): string {
    return this.hasAmbiguousZone ? ambiguousZone(this.stamp) : UNORDERED;
  }

  private settle(isSwapped: boolean): Dating {
    const reading = this.calendar.read(this.stamp, isSwapped);
    this.hasAmbiguousZone = reading === Reading.Ambiguous;
    return reading === Reading.Done
      ? Dating.Dated
      : reading === Reading.Ambiguous
        ? Dating.Ambiguous
        : Dating.Unreadable;
  }
}

/** The stamp is not merely the start of something longer. */
function standsAlone({ epoch, second }: Stamp, bytes: Buffer, end: number): boolean {
  const next = bytes[end];
  if (epoch === ABSENT) return second !== ABSENT || next !== COLON || !isDigit(bytes[end + 1]);
  return epoch < MAX_EPOCH && !isWordByte(next) && next !== MINUS && next !== DOT && next !== SLASH;
}
