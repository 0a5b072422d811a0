/**
 * The times in a line that has no stamp of its own. Such a line is usually part of the record above it, but it may
 * be a new entry whose stamp is behind a prefix, under an unknown key or in an unknown layout.
 */
import {
  COLON,
  DOT,
  EQUALS,
  isDigit,
  isLetter,
  isWordByte,
  MINUS,
  QUOTE,
  SLASH,
  SPACE,
  skipDigits,
} from '../bytes';
import { Decimal } from '../decimal';
import { Spot } from './catalogue';
import { isDateAround, mayStartClock } from './date-like';
import { Dating } from './dating';
import { compareMoments, isLikelyYear, MEAN_YEAR, type Moment } from './moment';
import { ABSENT } from './stamp';
import type { StampReader } from './stamp-reader';

/** Seconds, milliseconds, microseconds, ticks and nanoseconds. */
const EPOCH_DIGITS = [10, 13, 16, 18, 19];

export class HiddenTimes {
  /** The line holds something like a date with a time of day, which cannot be read. */
  hasUnreadable = false;
  /** The earliest of the stamps that can be read. */
  earliest: Moment | undefined;
  /** The latest of those, and of any numbers that may be epochs. */
  latest: Moment | undefined;
  private readonly number = new Decimal();

  /** @param stamps A reader that nothing else uses. */
  constructor(private readonly stamps: StampReader) {}

  /** Takes time in proportion to the length of the line. */
  read(bytes: Buffer, start: number, end: number): this {
    this.hasUnreadable = false;
    this.earliest = this.latest = undefined;
    if (!hasClock(bytes, start, end)) return this;
    // The text from `rest` on is not part of a stamp that has been read.
    for (let at = start, rest = start; at < end; at++) {
      if (!startsToken(bytes, start, at)) continue;
      if (this.readStamp(bytes, start, at)) {
        rest = this.stamps.end;
        at = rest - 1;
      } else if (isDigit(bytes[at])) {
        this.readEpoch(bytes, at);
        this.hasUnreadable ||= mayStartClock(bytes, at) && isDateAround(bytes, rest, at, end);
      }
    }
    return this;
  }

  private readStamp(bytes: Buffer, start: number, at: number): boolean {
    // The `03-09 10:00:00` of `26-03-09 10:00:00` is no stamp.
    const before = at > start + 1 && isDigit(bytes[at - 2]) ? bytes[at - 1] : SPACE;
    if (before === MINUS || before === SLASH || before === DOT) return false;
    const dating = this.stamps.read(bytes, at, Spot.Anywhere);
    // Any number of 13 or 14 digits fits the layout of `20260302081503`.
    const { year } = this.stamps.stamp;
    if (dating === Dating.Undated || (year !== ABSENT && !isLikelyYear(year))) return false;
    if (dating !== Dating.Dated) this.hasUnreadable = true;
    else {
      const moment = this.noteLatest();
      if (!this.earliest || compareMoments(moment, this.earliest) < 0) this.earliest = moment;
    }
    return true;
  }

  /** Many an identifier looks like an epoch, so one counts only after `:` or `=`, and not far in the future. */
  private readEpoch(bytes: Buffer, at: number): void {
    const end = skipDigits(bytes, at);
    if (!EPOCH_DIGITS.includes(end - at) || isWordByte(bytes[end]) || !followsKey(bytes, at)) return;
    const { number, stamps } = this;
    number.read(bytes, at, bytes[end] === DOT ? skipDigits(bytes, end + 1) : end);
    if (number.magnitude !== end - at || stamps.readNumber(number) !== Dating.Dated) return;
    if (stamps.seconds < Date.now() / 1000 + MEAN_YEAR) this.noteLatest();
  }

  private noteLatest(): Moment {
    const moment = { seconds: this.stamps.seconds, nanos: this.stamps.nanos };
    if (!this.latest || compareMoments(moment, this.latest) > 0) this.latest = moment;
    return moment;
  }
}

/** A quick test, which most lines of a stack trace fail. */
function hasClock(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if (!isDigit(bytes[at])) continue;
    if (mayStartClock(bytes, at)) return true;
    at = skipDigits(bytes, at);
  }
  return false;
}

/** A number, or a word that does not follow a digit. */
function startsToken(bytes: Buffer, start: number, at: number): boolean {
  const before = at > start ? bytes[at - 1] : SPACE;
  return !isDigit(before) && (isDigit(bytes[at]) || (isLetter(bytes[at]) && !isLetter(before)));
}

function followsKey(bytes: Buffer, value: number): boolean {
  let at = value - 1;
  if (bytes[at] === QUOTE) at--;
  if (bytes[at] === SPACE) at--;
  return bytes[at] === COLON || bytes[at] === EQUALS;
}
