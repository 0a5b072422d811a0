/** A point in time. One number cannot hold it to the nanosecond. */
export interface Moment {
  /** Whole seconds since 1970 in UTC. */
  readonly seconds: number;
  /** From 0 to 999,999,999, added to those. */
  readonly nanos: number;
}

/** Before every other moment. */
export const ALWAYS: Moment = { seconds: -Infinity, nanos: 0 };
export const DAY = 86_400;
export const MEAN_YEAR = 365.2425 * DAY;
export const LAST_NANO = 999_999_999;

const MONTH_DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Below 0 if `one` is the earlier, and above 0 if it is the later. */
export function compareMoments(one: Moment, other: Moment): number {
  return one.seconds - other.seconds || one.nanos - other.nanos;
}

export function momentOf(milliseconds: number): Moment {
  const seconds = Math.floor(milliseconds / 1000);
  return { seconds, nanos: Math.floor((milliseconds - seconds * 1000) * 1e6) };
}

export function millisecondsAt({ seconds, nanos }: Moment): number {
  return seconds * 1000 + Math.floor(nanos / 1e6);
}

/** Whether a bare number may be the year of a log's entry. */
export function isLikelyYear(year: number): boolean {
  return year >= 1970 && year < 2200;
}

export function isDate(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false;
  if (day <= MONTH_DAYS[month]) return true;
  return month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Days since 1970. Years are counted from March, so that the leap day comes last, and from -400. */
export function dayNumber(year: number, month: number, day: number): number {
  const years = (month > 2 ? year : year - 1) + 400;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return years * 365 + leapDays + (((153 * months + 2) / 5) | 0) + day - 865_566;
}
