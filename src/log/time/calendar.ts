import { type Abbreviation, offsetOf } from './abbreviations';
import { DAY, dayNumber, isDate, LAST_NANO, MEAN_YEAR } from './moment';
import { ABSENT, type Stamp } from './stamp';
import type { Zone } from './zone';

export enum Reading {
  Done,
  /** There is no such date, time or offset. */
  Impossible,
  /** Its abbreviation for a zone has several meanings. */
  Ambiguous,
}

/** The longest wait for a 29 February. */
const MAX_YEARS_BACK = 9;

/** Turns stamps into moments, and supplies the zone and the year where they are not stated. */
export class Calendar {
  seconds = 0;
  nanos = 0;
  /** The year that the latest stamp states, or was given. */
  year = 0;
  private recentDate = -1;
  private recentDay = 0;
  private readonly offsets = new Map<Abbreviation, Map<number, number>>();

  /**
   * @param leaning Which moment to take where a stamp allows several.
   * @param modified The input's mtime in milliseconds. Without one, the time of each call stands for it.
   */
  constructor(
    readonly zone: Zone,
    private readonly leaning: 'earliest' | 'latest',
    private readonly modified: number | undefined,
  ) {}

  /** @param isSwapped What the stamp holds as its month is the day. */
  read(stamp: Stamp, isSwapped: boolean): Reading {
    this.nanos = stamp.nanos;
    if (stamp.epoch !== ABSENT) {
      this.seconds = stamp.mayBeLocal ? Math.max(stamp.epoch, this.zone.latest(stamp.epoch)) : stamp.epoch;
      return Reading.Done;
    }
    const month = isSwapped ? stamp.day : stamp.month;
    const day = isSwapped ? stamp.month : stamp.day;
    const time = this.timeOfDay(stamp);
    if (time < 0 || Number.isNaN(stamp.zone.offset)) return Reading.Impossible;
    if (stamp.year !== ABSENT) {
      if (!isDate(stamp.year, month, day)) return Reading.Impossible;
      return this.place(stamp, stamp.year, this.midnightOf(stamp.year, month, day) + time);
    }
    return this.placeInLatestYear(stamp, month, day, time);
  }

  private placeInLatestYear(stamp: Stamp, month: number, day: number, time: number): Reading {
    const limit = (this.modified ?? Date.now()) / 1000 + DAY;
    const newest = 1970 + Math.floor((limit + 3 * DAY) / MEAN_YEAR);
    for (let year = newest; year >= newest - MAX_YEARS_BACK; year--) {
      const wall = this.midnightOf(year, month, day) + time;
      if (!isDate(year, month, day) || wall - DAY > limit) continue;
      const reading = this.place(stamp, year, wall);
      if (reading !== Reading.Done || this.seconds <= limit) return reading;
    }
    return Reading.Impossible;
  }

  /** On the wall clock, in seconds. Most stamps are of the same day as the one before. */
  private midnightOf(year: number, month: number, day: number): number {
    const date = (year * 128 + month) * 128 + day;
    if (date !== this.recentDate) {
      this.recentDate = date;
      this.recentDay = dayNumber(year, month, day);
    }
    return this.recentDay * DAY;
  }

  /** In seconds, or -1. A line that gives no seconds may be from the very end of its minute. */
  private timeOfDay({ hour, minute, second, half }: Stamp): number {
    const hours = half === ABSENT ? hour : (hour % 12) + half;
    if (hour > (half === ABSENT ? 23 : 12) || minute > 59 || second > 60) return -1;
    if (hour !== ABSENT && minute !== ABSENT && second !== ABSENT) return hours * 3600 + minute * 60 + second;
    const isLatest = this.leaning === 'latest';
    if (isLatest) this.nanos = LAST_NANO;
    const unit = hour === ABSENT ? DAY : minute === ABSENT ? 3600 : 60;
    return (hour === ABSENT ? 0 : hours * 3600 + Math.max(minute, 0) * 60) + (isLatest ? unit - 1 : 0);
  }

  private place({ zone: stated }: Stamp, year: number, wall: number): Reading {
    const offset = stated.abbreviation ? this.offsetOf(stated.abbreviation, year) : stated.offset;
    if (Number.isNaN(offset)) return Reading.Ambiguous;
    const zone = stated.named ?? this.zone;
    this.year = year;
    if (offset !== undefined) this.seconds = wall - offset;
    else this.seconds = this.leaning === 'latest' ? zone.latest(wall) : zone.earliest(wall);
    return Reading.Done;
  }

  private offsetOf(abbreviation: Abbreviation, year: number): number {
    if (!abbreviation.meanings) return offsetOf(abbreviation, this.zone, year);
    const byYear = this.offsets.get(abbreviation) ?? new Map<number, number>();
    if (!byYear.has(year))
      this.offsets.set(abbreviation, byYear.set(year, offsetOf(abbreviation, this.zone, year)));
    return byYear.get(year) as number;
  }
}

export function ambiguousZone({ zone }: Stamp): string {
  return `${zone.abbreviation?.name} stands for several zones; name the one that is meant with --tz`;
}
