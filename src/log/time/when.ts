/** T, the value of `--since`, of `--before` and of a test on `time`. */
import { AllorError } from '../../errors';
import { ambiguousZone, Calendar, Reading } from './calendar';
import { Catalogue, Spot } from './catalogue';
import { DAY, type Moment, momentOf } from './moment';
import { compileLayout, type Program } from './notation';
import { ABSENT } from './stamp';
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

const UNITS: Readonly<Record<string, number>> = { ms: 1e-3, s: 1, m: 60, h: 3600, d: DAY, w: 7 * DAY };
const BILLION = 1_000_000_000n;
/** Ten thousand years, which keeps every moment within what Date and Intl take. */
const MAX_SECONDS = 10_000 * 366 * DAY;
/** What T may be, but a line's stamp may not. */
const SHORT_FORMS = ['%Y<-/>%m<-/>%d', '%Y-%m-%dT%H%Z', '%Y%m%dT%H%M%Z', '%H:%M{:%S%F}%P%Z'];
const FORMS = 'use a time ago (15m, 7d), today, 14:05, 2026-03-02, 2026-03-02T14:05Z or @SECONDS';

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

/** Whether the value of `--until`, beside this `--since`, was surely meant for `--before`. */
export function isTimeAndNoPattern(until: string, _since: string | Date, format?: Program): boolean {
  return readsAsWhen(until, format);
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
  const word = text.toLowerCase();
  if (word === 'now') return ({ now }) => momentOf(now);
  if (word === 'today' || word === 'yesterday') {
    return ({ now, zone }) => ({
      seconds: zone.earliest(midnight(now, zone) - (word === 'today' ? 0 : DAY)),
      nanos: 0,
    });
  }
  return counted(text) ?? stamped(text, format, refuse) ?? `is not a time; ${FORMS}`;
}

/** A time ago, or `@SECONDS`. */
function counted(text: string): When | string | undefined {
  const [, sign, epoch] = /^@(-?)(\d+(?:[.,]\d+)?)$/.exec(text) ?? [];
  const amounts = text.replace(/^-| ago$/, '');
  const parts = [...amounts.matchAll(/(\d+(?:\.\d+)?)(ms|[smhdw]) ?/gy)];
  const isAgo = parts.length > 0 && parts.map(([part]) => part).join('') === amounts;
  if (!epoch && !isAgo) return undefined;
  const ago = parts.reduce(
    (sum, [, amount, unit]) => sum + (nanosIn(amount) * BigInt(UNITS[unit] * 1000)) / 1000n,
    0n,
  );
  const size = epoch ? nanosIn(epoch) : ago;
  if (size / BILLION > MAX_SECONDS) return `is too far from now${epoch ? '; after @ come seconds' : ''}`;
  return ({ now }) => {
    const nanos = epoch ? (sign ? -size : size) : BigInt(Math.floor(now)) * 1_000_000n - size;
    const rest = ((nanos % BILLION) + BILLION) % BILLION;
    return { seconds: Number((nanos - rest) / BILLION), nanos: Number(rest) };
  };
}

function stamped(
  text: string,
  format: Program | undefined,
  refuse: (problem: string) => Moment,
): When | string | undefined {
  const catalogue = new Catalogue();
  const { stamp } = catalogue;
  const bare = text
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/([+-]\d{4}) [A-Z]{3,5}$/, '$1')
    .replace(/\):$/, ')');
  const fits = (program: Program, written = bare): boolean =>
    stamp.match(program, Buffer.from(`${written}\n`), 0) === Buffer.byteLength(written);
  let isSwapped = false;
  if (!(format && (fits(format, text) || fits(format)))) {
    if (/^\d+$/.test(bare))
      return 'is a bare number; add a unit, as in 15m or 7d, or @ before seconds since 1970';
    const layout = catalogue.find(Buffer.from(`${bare}\n`), 0, Spot.Start);
    if (!layout || catalogue.end !== Buffer.byteLength(bare)) {
      if (!SHORT_FORMS.some((notation) => fits(compileLayout(notation)))) return undefined;
    } else if (layout.unordered) {
      isSwapped = stamp.month > 12;
      if (!isSwapped && stamp.day <= 12 && stamp.day !== stamp.month) {
        return 'may have the day or the month first; write the year first, or give --time-format';
      }
    }
  }
  const isToday = stamp.month === ABSENT && stamp.epoch === ABSENT;
  const read = ({ now, zone, newest = now }: Setting): [Reading, Moment] => {
    if (isToday) {
      const today = new Date(midnight(now, zone) * 1000);
      [stamp.year, stamp.month, stamp.day] = [
        today.getUTCFullYear(),
        today.getUTCMonth() + 1,
        today.getUTCDate(),
      ];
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
