/** T, the value of `--since`, of `--before` and of a test on `time`. */
import { AllorError } from '../../errors';
import { ambiguousZone, Calendar, Reading } from './calendar';
import { DAY, type Moment, momentOf } from './moment';
import { compileLayout, type Program } from './notation';
import { ABSENT, type Stamp } from './stamp';
import { WholeStamp } from './whole-stamp';
import { parseZone, type Zone } from './zone';

/** What a T depends on. Times are in milliseconds. */
export interface Setting {
  readonly now: number;
  readonly zone: Zone;
  /** The mtime of the newest input, for a T without a year. By default it is `now`. */
  readonly newest?: number;
}

/** A T that is well formed. It throws only if its zone's abbreviation is ambiguous in the setting. */
export type When = (setting: Setting) => Moment;

/** Each unit in milliseconds, with its spellings. A month and a year have no one length, so they are not here. */
const UNITS: readonly (readonly [number, RegExp])[] = [
  [1, /^(ms|msecs?|milliseconds?)$/],
  [1000, /^(s|secs?|seconds?)$/],
  [60_000, /^(m|mins?|minutes?)$/],
  [3_600_000, /^(h|hrs?|hours?)$/],
  [DAY * 1000, /^(d|days?)$/],
  [7 * DAY * 1000, /^(w|weeks?)$/],
];
/** How many days ago each word is. */
const DAYS: Readonly<Record<string, number>> = { today: 0, yesterday: 1 };
const BILLION = 1_000_000_000n;
/** Ten thousand years, which keeps every moment within what Date and Intl take. */
const MAX_SECONDS = 10_000 * 366 * DAY;
/** What T may be, but a line's stamp may not. */
const CLOCK = '%H:%M{:%S%F}';
const SHORT_FORMS = ['%Y<-/>%m<-/>%d', '%Y-%m-%dT%H', '%Y%m%dT%H%M', CLOCK];
/** The same with the month's name. Each is also what the stamps of some logs begin with. */
const NAMED_FORMS = ['%b %d{,}{ %Y}{,} %H:%M', '%d %b{ %Y}{,} %H:%M', '%b %d{,}{ %Y}', '%d %b{ %Y}'];
const FORMS = 'use a time ago (15m, 2 days ago), yesterday, 14:05, 2026-03-02, 2026-03-02T14:05Z or @SECONDS';

/**
 * Checks a T without looking at any file or clock.
 * @param subject The option, for messages.
 * @param format The run's `--time-format`, in which a stamp may be pasted too.
 */
export function parseWhen(value: string | Date, subject: string, format?: Program): When {
  const refuse = (problem: string): never => {
    throw new AllorError('USAGE', subject, `'${String(value).replace(/\s/g, ' ')}' ${problem}`);
  };
  const when = whenOf(value, format, refuse);
  return typeof when === 'string' ? refuse(when) : when;
}

export function readsAsWhen(value: string, format?: Program): boolean {
  return typeof whenOf(value, format, () => momentOf(0)) !== 'string';
}

/**
 * Whether the value of `--until` was surely meant for `--before`. `Jun 26 15:00` also works as a pattern for a
 * syslog stamp, so it is taken for a time only beside a `--since` of the same kind.
 */
export function isTimeAndNoPattern(until: string, since: string | Date, format?: Program): boolean {
  const isNamedForm = (text: string): boolean =>
    NAMED_FORMS.some((notation) => new WholeStamp().fits(compileLayout(notation), text.trim()));
  return readsAsWhen(until, format) && (!isNamedForm(until) || isNamedForm(String(since)));
}

/** Returns the problem if it is no T. `refuse` is for one that shows only in a setting. */
function whenOf(
  value: string | Date,
  format: Program | undefined,
  refuse: (problem: string) => Moment,
): When | string {
  if (typeof value !== 'string') {
    const moment = momentOf(value.getTime());
    return Math.abs(moment.seconds) < MAX_SECONDS ? () => moment : 'is not a time';
  }
  const text = value.trim();
  if (text.toLowerCase() === 'now') return ({ now }) => momentOf(now);
  const [, day, clock = '00:00'] = /^(today|yesterday)(?:,? +(?:at +)?(.+))?$/i.exec(text) ?? [];
  if (!day) return counted(text) ?? stamped(text, format, refuse) ?? `is not a time; ${FORMS}`;
  const whole = new WholeStamp();
  if (!whole.fits(compileLayout(CLOCK), clock)) return `is not a time; write it as in '${day} 06:25'`;
  return resolving(whole.stamp, { daysAgo: DAYS[day.toLowerCase()], isSwapped: false }, refuse);
}

/** A time ago, or `@SECONDS`. */
function counted(text: string): When | string | undefined {
  const [, sign, epoch] = /^@(-?)(\d+(?:[.,]\d+)?)$/.exec(text) ?? [];
  const size = epoch ? nanosIn(epoch) : nanosAgo(text);
  if (size === undefined) return undefined;
  if (size / BILLION > MAX_SECONDS) return `is too far from now${epoch ? '; after @ come seconds' : ''}`;
  return ({ now }) => {
    const nanos = epoch ? (sign ? -size : size) : BigInt(Math.floor(now)) * 1_000_000n - size;
    const rest = ((nanos % BILLION) + BILLION) % BILLION;
    return { seconds: Number((nanos - rest) / BILLION), nanos: Number(rest) };
  };
}

/** The length of `1h30m`, `-1 hour` or `2 days 3 hours ago`. */
function nanosAgo(text: string): bigint | undefined {
  const amounts = text.replace(/^- ?| ago$/i, '');
  const parts = [...amounts.matchAll(/(\d+(?:\.\d+)?) ?([a-z]+) */giy)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== amounts) return undefined;
  let sum = 0n;
  for (const [, amount, name] of parts) {
    // A single capital is refused, since 1M is a month to some and a minute to others.
    const unit = UNITS.find(([, names]) => names.test(name.length > 2 ? name.toLowerCase() : name));
    if (!unit) return undefined;
    sum += (nanosIn(amount) * BigInt(unit[0])) / 1000n;
  }
  return sum;
}

/** A date, a time of today, or a stamp that was pasted from a log. */
function stamped(
  text: string,
  format: Program | undefined,
  refuse: (problem: string) => Moment,
): When | string | undefined {
  const whole = new WholeStamp();
  const { stamp } = whole;
  const bare = text
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/([+-]\d{4}) [A-Z]{3,5}$/, '$1')
    .replace(/\):$/, ')');
  let isSwapped = false;
  if (!(format && (whole.fits(format, text) || whole.fits(format, bare)))) {
    if (/^\d+$/.test(bare))
      return 'is a bare number; add a unit, as in 15m or 7d, or @ before seconds since 1970';
    const layout = whole.layoutOf(bare);
    if (!layout && ![...SHORT_FORMS, ...NAMED_FORMS].some((each) => whole.fits(compileLayout(each), bare)))
      return undefined;
    isSwapped = layout?.unordered === true && stamp.month > 12;
    if (layout?.unordered && !isSwapped && stamp.day <= 12 && stamp.day !== stamp.month)
      return 'may have the day or the month first; write the year first, or give --time-format';
  }
  const hasDate = stamp.month !== ABSENT || stamp.epoch !== ABSENT;
  return resolving(stamp, { daysAgo: hasDate ? undefined : 0, isSwapped }, refuse);
}

/** @param daysAgo For a stamp that is only a time of day. */
function resolving(
  stamp: Stamp,
  { daysAgo, isSwapped }: { daysAgo: number | undefined; isSwapped: boolean },
  refuse: (problem: string) => Moment,
): When | string {
  const read = ({ now, zone, newest = now }: Setting): [Reading, Moment] => {
    if (daysAgo !== undefined) {
      const date = new Date((midnight(now, zone) - daysAgo * DAY) * 1000);
      stamp.year = date.getUTCFullYear();
      stamp.month = date.getUTCMonth() + 1;
      stamp.day = date.getUTCDate();
    }
    const calendar = new Calendar(zone, 'earliest', newest);
    return [calendar.read(stamp, isSwapped), { seconds: calendar.seconds, nanos: calendar.nanos }];
  };
  if (read({ now: 0, zone: parseZone('UTC') })[0] === Reading.Impossible)
    return 'is not in the calendar or on the clock';
  return (setting) => {
    const [reading, moment] = read(setting);
    return reading === Reading.Done ? moment : refuse(`is not clear, as ${ambiguousZone(stamp)}`);
  };
}

/** The start of today on the zone's clock. */
function midnight(now: number, zone: Zone): number {
  const seconds = Math.floor(now / 1000);
  return Math.floor((seconds + zone.offsetAt(seconds)) / DAY) * DAY;
}

function nanosIn(seconds: string): bigint {
  const [whole, fraction = ''] = seconds.split(/[.,]/);
  return BigInt(whole + fraction.padEnd(9, '0').slice(0, 9));
}
