/**
 * What looks like a date with a time of day, in any layout and language. Nothing here says which moment it is.
 * The patterns see at most `REACH` bytes on each side of a time of day, so a long line costs no more for each byte.
 */
import { COLON, DOT, isDigit, MINUS, skipDigits, UNDERSCORE } from '../bytes';

const REACH = 64;
const FEWEST_EPOCH_DIGITS = 10;
const LOWER_H = 104;

/** "Hour" and "month" in Chinese, Japanese and Korean. */
const HOUR_SIGN = '[時时시]';
const MONTH_SIGN = '[月월]';

/** The usual ways to write the hour and the minute, or all three parts. */
const SHORT_CLOCK = String.raw`(?:[01]?\d|2[0-4])(?::|h|${HOUR_SIGN} ?)[0-5]?\d(?!\d)`;
const FULL_CLOCK = String.raw`(?:[01]?\d|2[0-4]):[0-5]?\d:[0-6]?\d`;
/** These look like much else, so they count only right after a date. */
const ODD_CLOCK = String.raw`(?:[01]?\d|2[0-4])([.\-_])[0-5]\d\1[0-6]\d|(?:[01]\d|2[0-4])[0-5]\d[0-6]\d(?!\d)`;

const DAY = String.raw`(?:[12]\d|3[01]|0?[1-9])(?!\d)(?:\.|st|nd|rd|th|er)?`;
const MONTH = String.raw`(?:1[0-2]|0?[1-9])(?!\d)`;
const YEAR = String.raw`(?:19|20|21|25)\d\d(?!\d)`;
const NAME = String.raw`[\p{L}\p{M}\ufffd]{3,12}\.?`;
const MARK = String.raw`(?:\\?/|[-_])`;
const GAP = `(?:${MARK}|[ ,]{1,3})`;

/** Dates that have a year. The time of day may be a few words away, as in `date=2026-03-09 time=10:00:00`. */
const DATES = [
  String.raw`\d{4}${MARK}\d\d?${MARK}\d\d?`,
  String.raw`\d\d?${MARK}\d\d?${MARK}(?:\d{4}|\d\d?)`,
  String.raw`${YEAR}\. ?${MONTH}\. ?${DAY}`,
  String.raw`\d\d?\. ?\d\d?\. ?${YEAR}`,
  String.raw`${YEAR}(?:-\d{3}|-?W\d\d-?\d)`,
  String.raw`(?:19|20)\d\d[01]\d[0-3]\d`,
  `${DAY}(?: de)?${GAP}?${NAME}(?: de)?${GAP}?${YEAR}`,
  String.raw`${DAY}${MARK}${NAME}${MARK}\d\d`,
  `${NAME}${GAP}${DAY}${GAP}${YEAR}`,
  `${YEAR}\\.?${GAP}${NAME}${GAP}${DAY}`,
  `${MONTH} ?${MONTH_SIGN} {0,2}${DAY}`,
];
/** Dates without a year, or with two digits of it. They count only right before the time of day. */
const SHORT_DATES = [
  `${NAME}${GAP}${DAY}`,
  String.raw`${DAY}${GAP}${NAME}(?:${GAP}\d\d)?`,
  String.raw`[0-3]?\d(?:${MARK}|\.)[0-3]?\d(?:\.(?:\d\d)?)?`,
  String.raw`\d\d\.[01]\d\.[0-3]\d`,
  String.raw`(?:\d\d)?[01]\d[0-3]\d`,
];

let patterns: ReturnType<typeof compile> | undefined;

/** A quick test of the number at `at`: whether it may begin a time of day, or be a whole time in itself. */
export function mayStartClock(bytes: Buffer, at: number): boolean {
  const end = skipDigits(bytes, at);
  if (end > at + 2) return end >= at + FEWEST_EPOCH_DIGITS || (end === at + 6 && followsNumber(bytes, at));
  const mark = bytes[end];
  if (mark === COLON || mark === LOWER_H) return isDigit(bytes[end + 1]);
  // The first bytes of `HOUR_SIGN`.
  if (mark === 0xe6 || mark === 0xec) return true;
  const isOdd = (mark === DOT || mark === MINUS || mark === UNDERSCORE) && bytes[end + 3] === mark;
  return isOdd && isDigit(bytes[end + 2]) && isDigit(bytes[end + 5]) && followsNumber(bytes, at);
}

/** A date may end just before it. That tells `2026-03-09 10.00.00` from the version in `shop-2.11.12.jar`. */
function followsNumber(bytes: Buffer, at: number): boolean {
  return isDigit(bytes[at - 2]) || isDigit(bytes[at - 3]) || isDigit(bytes[at - 4]);
}

/** Whether a time of day begins at `at`, with a date near it. Only the text from `start` to `end` is looked at. */
export function isDateAround(bytes: Buffer, start: number, at: number, end: number): boolean {
  patterns ??= compile();
  const after = bytes.toString('utf8', at, Math.min(end, at + REACH));
  const before = (): string => bytes.toString('utf8', Math.max(start, at - REACH), at);
  if (!patterns.clock.test(after))
    return patterns.oddClock.test(after) && patterns.beforeOddClock.test(before());
  const shortDate = patterns.fullClock.test(after) ? patterns.shortDateBefore : patterns.namedDayBefore;
  const text = before();
  return patterns.dateBefore.test(text) || shortDate.test(text) || patterns.dateAfter.test(after);
}

function compile() {
  const pattern = (source: string): RegExp => new RegExp(source, 'u');
  const anyOf = (dates: string[]): string => String.raw`(?<!\d|\d\.)(?:${dates.join('|')})(?!\.?\d)`;
  const [date, shortDate] = [anyOf(DATES), anyOf(SHORT_DATES)];
  return {
    clock: pattern(`^${SHORT_CLOCK}`),
    fullClock: pattern(`^${FULL_CLOCK}`),
    oddClock: pattern(`^(?:${ODD_CLOCK})`),
    dateBefore: pattern(String.raw`${date}\D{1,20}$`),
    dateAfter: pattern(String.raw`^[\d:.,]+\D{1,20}(?:[+-]\d{4}\D{1,10})?${date}`),
    shortDateBefore: pattern(`${shortDate}[-T ,@:|\t]{1,3}(?:[\\p{L}]{2} )?$`),
    // `Mär  9 10:00`, but not `retry 2 10:00`.
    namedDayBefore: pattern(String.raw`(?<!\p{L})\p{Lu}\p{L}{2,3}\.? +${DAY},? +$|\d\d[-/]\d\d $`),
    beforeOddClock: pattern(String.raw`(?:${date}[-T _,/.]{1,3}|(?<!\d)(?:\d\d)?[01]\d[0-3]\d[-T _/])$`),
  };
}
