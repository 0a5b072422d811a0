/** Numbers, times and names, as the page writes them. */
import type { ScanProgress } from './protocol';

const UNITS: readonly [string, number][] = [
  ['y', 31_557_600],
  ['mo', 2_629_800],
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
];
const NUMBER = new Intl.NumberFormat('en');
const DAY = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric' });
const FULL_DAY = new Intl.DateTimeFormat('en', { dateStyle: 'full' });
const DAY_MS = 86_400_000;

export const count = (value: number): string => NUMBER.format(value);
export const countOf = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export function ago(time: number, now: number): string {
  const seconds = Math.abs(now - time) / 1000;
  const [unit, size] = UNITS.find(([, each]) => seconds >= each) ?? [];
  if (!size || (time > now && seconds < 5)) return 'now';
  const amount = `${Math.floor(seconds / size)}${unit}`;
  return time > now ? `in ${amount}` : `${amount} ago`;
}

/** `5m ago` for the last day, `Mar 2` for this year, and before that `2005-12-04`. */
export function agoOrDay(time: number, now: number): string {
  if (Math.abs(now - time) < DAY_MS) return ago(time, now);
  return isSameYear(time, now) ? DAY.format(time) : exact(time).split(' ')[0];
}

export function isSameYear(one: number, other: number): boolean {
  return new Date(one).getFullYear() === new Date(other).getFullYear();
}

/** `Monday, March 2, 2026` */
export const fullDay = (time: number): string => FULL_DAY.format(time);

export function isSameDay(one: number, other: number): boolean {
  return new Date(one).setHours(0, 0, 0, 0) === new Date(other).setHours(0, 0, 0, 0);
}

/** In the viewer's zone: `2026-03-02 08:15:03.120 +01:00`. */
export function exact(time: number): string {
  const offset = -new Date(time).getTimezoneOffset();
  const local = new Date(time + offset * 60_000).toISOString();
  const zone = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
  return `${local.replace('T', ' ').slice(0, -1)} ${offset < 0 ? '-' : '+'}${zone}`;
}

/** As much of a time as tells it from those `step` milliseconds away. */
export function clock(time: number, step: number, hasDay = false): string {
  const [date, hours] = exact(time).split(' ');
  if (step >= 28 * DAY_MS) return date;
  if (step >= DAY_MS) return DAY.format(time);
  return `${hasDay ? `${DAY.format(time)}, ` : ''}${hours.slice(0, step < 60_000 ? 8 : 5)}`;
}

export function span(from: number, to: number): string {
  const step = to - from >= 28 * DAY_MS ? to - from : (from % 60_000 || to % 60_000) === 0 ? 60_000 : 1000;
  const isOneDay = exact(from).slice(0, 10) === exact(to).slice(0, 10);
  return `${clock(from, step, true)} – ${clock(to, step, !isOneDay)}`;
}

export function percent({ doneBytes, totalBytes }: ScanProgress): string {
  return `${Math.floor((100 * doneBytes) / totalBytes)}%`;
}

export function bytes(value: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  return `${(value / 1000 ** power).toFixed(Math.min(power, 1))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Names a source by the end of its path, with as many folders as tell it from the others. */
export function shortNamer(sources: readonly string[]): (source: string) => string {
  const known = new Map<string, string>([['-', 'stdin']]);
  return (source) => {
    if (!known.has(source)) {
      const parts = source.split('/');
      const endings = parts.map((_, index) => parts.slice(-1 - index).join('/'));
      const isOwn = (ending: string): boolean =>
        !sources.some((other) => other !== source && `/${other}`.endsWith(`/${ending}`));
      known.set(source, endings.find(isOwn) ?? source);
    }
    return known.get(source) as string;
  };
}
