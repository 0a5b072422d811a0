/** A time that a field gives as one number. */
import type { Decimal } from '../decimal';
import { isDate, isLikelyYear, MEAN_YEAR } from './moment';
import { ABSENT, type Stamp } from './stamp';

/** Seconds have 9 to 11 digits, from 1973 on, and each smaller unit three more. */
export const MIN_EPOCH_DIGITS = 9;
const MAX_EPOCH_DIGITS = 20;

/** Eighteen digits count tenths of a microsecond. These are the seconds from their start to 1970. */
const TICK_DIGITS = 18;
const TICK_ORIGINS = [
  // .NET's DateTime, from the year 1.
  { seconds: 62_135_596_800, isUtc: false },
  // Windows's FILETIME, from 1601.
  { seconds: 11_644_473_600, isUtc: true },
];

/** Gives `stamp` the time that a number of nine digits or more stands for. Returns whether there is one. */
export function readNumber(number: Decimal, stamp: Stamp): boolean {
  const { magnitude } = number;
  stamp.clear();
  if (magnitude > MAX_EPOCH_DIGITS) return false;
  if (magnitude === TICK_DIGITS) return readTicks(number, stamp);
  // As in `202603020815`, `20260302081503` and `20260302081503120`.
  const mayBeDate = magnitude === 12 || magnitude === 14 || magnitude === 17;
  if (mayBeDate && readDate(number, stamp)) return true;
  const digits = MIN_EPOCH_DIGITS + (magnitude % 3);
  stamp.epoch = number.digits(0, digits);
  stamp.nanos = number.digits(digits, 9);
  return true;
}

function readDate(number: Decimal, stamp: Stamp): boolean {
  const year = number.digits(0, 4);
  const [month, day, hour, minute, second] = [4, 6, 8, 10, 12].map((index) => number.digits(index, 2));
  if (!isLikelyYear(year) || !isDate(year, month, day)) return false;
  if (hour > 23 || minute > 59 || second > 60) return false;
  Object.assign(stamp, { year, month, day, hour, minute, nanos: number.digits(14, 9) });
  stamp.second = number.magnitude > 12 ? second : ABSENT;
  return true;
}

function readTicks(number: Decimal, stamp: Stamp): boolean {
  const count = number.digits(0, 11);
  const origin = TICK_ORIGINS.find(({ seconds }) => isLikelyYear(1970 + (count - seconds) / MEAN_YEAR));
  if (!origin) return false;
  stamp.epoch = count - origin.seconds;
  stamp.nanos = number.digits(11, 9);
  stamp.mayBeLocal = !origin.isUtc;
  return true;
}
