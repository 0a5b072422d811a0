import { COLON, DOT, isDigit, isWordByte, MINUS, SLASH } from '../bytes';
import type { Decimal } from '../decimal';
import type { Habits } from '../habits';
import { ambiguousZone, Calendar, Reading } from './calendar';
import { Catalogue, Spot } from './catalogue';
import { Dating } from './dating';
import type { Layout } from './layouts';
import type { Moment } from './moment';
import { canStart, endsInPart, type Program } from './notation';
import { readNumber } from './numbers';
import { ABSENT, type Stamp } from './stamp';
import { Doubt, Suffix } from './suffix';
import type { Zone } from './zone';

/** Ten digits from here on are more likely an identifier than a time: it is in the year 2096. */
const MAX_EPOCH = 4e9;

export const UNORDERED = 'its dates may have the day or the month first; say which with --time-format';

/** Reads a stamp at a given address. Its moment is then in `seconds` and `nanos`. */
export class StampReader implements Moment {
  private readonly catalogue = new Catalogue();
  readonly stamp = this.catalogue.stamp;
  readonly suffix = new Suffix();
  readonly calendar: Calendar;
  seconds = 0;
  nanos = 0;
  /** The layout of the stamp that was last read. `--time-format` has none. */
  layout: Layout | undefined;
  /** The span of all that is surely part of that stamp, without any brackets round it. */
  start = 0;
  end = 0;
  hasAmbiguousZone = false;

  constructor(
    private readonly habits: Habits,
    zone: Zone,
    private readonly modified: number | undefined,
  ) {
    this.calendar = new Calendar(zone, 'latest', modified);
  }

  /** Another reader for the same log, which leaves the last stamp of this one as it is. */
  twin(): StampReader {
    return new StampReader(this.habits, this.calendar.zone, this.modified);
  }

  read(bytes: Buffer, at: number, spot: Spot): Dating {
    const { catalogue, habits, stamp } = this;
    const layout = catalogue.find(bytes, at, spot);
    if (!layout || !standsAlone(stamp, bytes, catalogue.end)) return Dating.Undated;
    this.layout = layout;
    this.start = at;
    // What most lines have after their own stamp says nothing of a stamp in a message.
    const trusted = spot === Spot.Anywhere ? Doubt.None : habits.trustedParts;
    this.end = this.suffix.read(stamp, bytes, catalogue.end, layout.tagged === true, trusted);
    if (habits.isUtc && layout.isW3c) this.assumeUtc();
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

  /** Reads a field's value that is a number of nine digits or more. */
  readNumber(number: Decimal): Dating {
    this.layout = undefined;
    return readNumber(number, this.stamp) ? this.take(this.stamp, false) : Dating.Unreadable;
  }

  /** Reads the stamp at the first place in the line where a `--time-format` fits. */
  search(format: Program, bytes: Buffer, start: number, end: number): Dating {
    for (let at = start; at < end - 1; at++) {
      const byte = bytes[at];
      if (!canStart(format, byte)) continue;
      const before = at > start ? bytes[at - 1] : 0;
      if (isDigit(byte) && isDigit(before)) continue;
      const fitsTo = this.stamp.match(format, bytes, at);
      if (fitsTo < 0) continue;
      this.layout = undefined;
      this.start = at;
      // A format that ends in a mark of its own, such as a bracket, says that the stamp ends there.
      if (!endsInPart(format)) {
        this.end = fitsTo;
        return this.take(this.stamp, false);
      }
      this.end = this.suffix.read(this.stamp, bytes, fitsTo, false, this.habits.trustedParts);
      if (this.habits.isUtc) this.assumeUtc();
      return this.settle(false);
    }
    return Dating.Undated;
  }

  /** Why the stamp that was last read is `Ambiguous`, and the remedy. */
  ambiguity(): string {
    return this.hasAmbiguousZone ? ambiguousZone(this.stamp) : UNORDERED;
  }

  private assumeUtc(): void {
    if (!this.stamp.zone.isStated) this.stamp.zone.offset = 0;
    if (!this.suffix.short.zone.isStated) this.suffix.short.zone.offset = 0;
  }

  private settle(isSwapped: boolean): Dating {
    return this.suffix.shortEnd < 0 ? this.take(this.stamp, isSwapped) : this.takeLater(isSwapped);
  }

  /** Where the stamp may end early, the later of its two readings counts. */
  private takeLater(isSwapped: boolean): Dating {
    const { stamp, suffix } = this;
    let dating = this.take(stamp, isSwapped);
    if (dating === Dating.Ambiguous) {
      stamp.zone.takeLatestMeaning();
      dating = this.take(stamp, isSwapped);
    }
    const { seconds, nanos } = this;
    this.end = suffix.shortEnd;
    const shortDating = this.take(suffix.short, isSwapped);
    if (dating !== Dating.Dated || (shortDating === Dating.Dated && this.seconds >= seconds))
      return shortDating;
    this.seconds = seconds;
    this.nanos = nanos;
    return dating;
  }

  private take(stamp: Stamp, isSwapped: boolean): Dating {
    const { calendar } = this;
    const reading = calendar.read(stamp, isSwapped);
    this.seconds = calendar.seconds;
    this.nanos = calendar.nanos;
    this.hasAmbiguousZone = reading === Reading.Ambiguous;
    if (reading === Reading.Done) return Dating.Dated;
    return this.hasAmbiguousZone ? Dating.Ambiguous : Dating.Unreadable;
  }
}

/** The stamp is not merely the start of something longer. */
function standsAlone({ epoch, second }: Stamp, bytes: Buffer, end: number): boolean {
  const next = bytes[end];
  if (epoch === ABSENT) return second !== ABSENT || next !== COLON || !isDigit(bytes[end + 1]);
  return epoch < MAX_EPOCH && !isWordByte(next) && next !== MINUS && next !== DOT && next !== SLASH;
}
