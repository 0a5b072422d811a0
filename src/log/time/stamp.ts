import { COLON, COMMA, DOT, EQUALS, isDigit, isWordByte, numberAt, SPACE, skipBlanks, ZERO } from '../bytes';
import { Words } from '../words';
import { Op, type Program } from './notation';
import { StatedZone } from './stated-zone';

/** A part that the stamp does not have. */
export const ABSENT = -1;

const MONTHS = 'January February March April May June July August September October November December';
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday';
const NANOS_PER_UNIT = Int32Array.of(1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1);
/** No run of digits or word in a stamp is longer. This keeps a search along a line linear. */
const MAX_RUN = 64;
const LOWER_CASE = 32;
const [LOWER_A, LOWER_M, LOWER_P] = Buffer.from('amp');

let names: { months: Words<number>; weekdays: Words<number> } | undefined;

/**
 * The parts of a stamp as they are written, whether or not there is such a date. It is used over and over.
 */
export class Stamp {
  year = ABSENT;
  month = ABSENT;
  day = ABSENT;
  hour = ABSENT;
  minute = ABSENT;
  second = ABSENT;
  nanos = 0;
  /** 0 for AM and 12 for PM. */
  half = ABSENT;
  /** Seconds since 1970, in place of the date and the time. */
  epoch = ABSENT;
  /** The epoch was counted on a clock that may show UTC or local time. */
  mayBeLocal = false;
  readonly zone = new StatedZone();
  /** Where the seconds were sought, and by which step, if the layout got that far. */
  secondAt = ABSENT;
  secondStep = 0;

  clear(): void {
    this.year = this.month = this.day = this.hour = this.minute = this.second = ABSENT;
    this.epoch = this.half = this.secondAt = ABSENT;
    this.nanos = 0;
    this.mayBeLocal = false;
    this.zone.clear();
  }

  /** Takes over the date, the time of day and the zone of another stamp. */
  copy(other: Stamp): void {
    this.year = other.year;
    this.month = other.month;
    this.day = other.day;
    this.hour = other.hour;
    this.minute = other.minute;
    this.second = other.second;
    this.nanos = other.nanos;
    this.half = other.half;
    this.zone.copy(other.zone);
  }

  /** Reads `PM`, `pm`, `p.m.` or `p. m.`, or the same for AM, after any space. Returns its end, or -1. */
  takeHalf(bytes: Buffer, from: number): number {
    const first = skipSpace(bytes, from);
    const letter = bytes[first] | LOWER_CASE;
    // Some programs write `13:15 PM`.
    if (letter !== LOWER_P && (letter !== LOWER_A || this.hour > 12)) return -1;
    const isDotted = bytes[first + 1] === DOT;
    const last = isDotted ? skipSpace(bytes, first + 2) : first + 1;
    const next = bytes[last + 1];
    const goesOn = next === EQUALS || (isWordByte(next) && skipSpace(bytes, last + 1) === last + 1);
    if ((bytes[last] | LOWER_CASE) !== LOWER_M || goesOn) return -1;
    if (this.hour <= 12) this.half = letter === LOWER_P ? 12 : 0;
    return isDotted && next === DOT ? last + 2 : last + 1;
  }

  /** Returns the end of the stamp at `from`, or -1 if the layout does not fit there. */
  match(program: Program, bytes: Buffer, from: number): number {
    this.clear();
    return this.resume(program, 0, bytes, from);
  }

  resume(program: Program, step: number, bytes: Buffer, from: number): number {
    let at = from;
    let optionalEnd = -1;
    let optionalAt = 0;
    for (let index = step; index < program.length; index++) {
      const { op, value, set } = program[index];
      const byte = bytes[at];
      if (op === Op.Byte) at = byte === value ? at + 1 : -1;
      else if (op >= Op.Month && op <= Op.Second) {
        if (op === Op.Second) {
          this.secondAt = at;
          this.secondStep = index;
        }
        const isPair = isDigit(byte) && isDigit(bytes[at + 1]);
        if (isPair || (value === 1 && isDigit(byte))) {
          this.set(op, isPair ? (byte - ZERO) * 10 + bytes[at + 1] - ZERO : byte - ZERO);
          at += isPair ? 2 : 1;
        } else at = -1;
      } else if (op === Op.AnyFraction) at = this.takeAnyFraction(bytes, at);
      else if (op === Op.AnyZone) at = this.zone.read(bytes, at);
      else if (set) at = set[byte] === 1 ? at + 1 : -1;
      else if (op === Op.Optional) {
        optionalEnd = value;
        optionalAt = at;
      } else if (op !== Op.EndOptional) at = this.take(op, bytes, at);
      if (at >= 0) continue;
      if (index > optionalEnd) return -1;
      index = optionalEnd;
      at = optionalAt;
    }
    return isDigit(bytes[at]) && isDigit(bytes[at - 1]) ? -1 : at;
  }

  private set(op: Op, value: number): void {
    if (op === Op.Month) this.month = value;
    else if (op === Op.Day) this.day = value;
    else if (op === Op.Hour) this.hour = value;
    else if (op === Op.Minute) this.minute = value;
    else this.second = value;
  }

  private take(op: Op, bytes: Buffer, at: number): number {
    switch (op) {
      case Op.Year:
        if (digitsEnd(bytes, at, 4) < at + 4) return -1;
        this.year = numberAt(bytes, at, at + 4);
        return at + 4;
      case Op.Blanks:
        return advanced(at, skipBlanks(bytes, at));
      case Op.Digit:
        return isDigit(bytes[at]) ? at + 1 : -1;
      case Op.Fraction:
        return advanced(at, this.takeFraction(bytes, at));
      case Op.Zone:
        return advanced(at, this.zone.read(bytes, at));
      case Op.Digits:
        return advanced(at, digitsEnd(bytes, at, MAX_RUN));
      case Op.ShortYear:
        if (digitsEnd(bytes, at, 2) < at + 2) return -1;
        // As in POSIX.
        this.year = ((numberAt(bytes, at, at + 2) + 31) % 100) + 1969;
        return at + 2;
      case Op.Epoch:
        if (digitsEnd(bytes, at, 10) < at + 10 || bytes[at] === ZERO) return -1;
        this.epoch = numberAt(bytes, at, at + 10);
        return at + 10;
      case Op.Milliseconds:
        return digitsEnd(bytes, at, 3) < at + 3 ? -1 : this.takeMilliseconds(bytes, at);
      case Op.Meridiem:
        return this.takeHalf(bytes, at);
      case Op.AnyMeridiem:
        return Math.max(at, this.takeHalf(bytes, at));
      case Op.Word: {
        let end = at;
        while (bytes[end] > SPACE && end < at + MAX_RUN) end++;
        return advanced(at, end);
      }
      default:
        return this.takeName(op, bytes, at);
    }
  }

  private takeAnyFraction(bytes: Buffer, at: number): number {
    const mark = bytes[at];
    const isMark = mark === DOT || mark === COMMA || (mark === COLON && this.epoch === ABSENT);
    return isMark && isDigit(bytes[at + 1]) ? this.takeFraction(bytes, at + 1) : at;
  }

  /** Three digits, which may have a fraction of their own. */
  private takeMilliseconds(bytes: Buffer, at: number): number {
    const end = bytes[at + 3] === DOT ? this.takeAnyFraction(bytes, at + 3) : at + 3;
    this.nanos = numberAt(bytes, at, at + 3) * 1e6 + Math.floor(this.nanos / 1000);
    return end;
  }

  private takeFraction(bytes: Buffer, from: number): number {
    let at = from;
    let units = 0;
    for (; at < from + 9 && isDigit(bytes[at]); at++) units = units * 10 + bytes[at] - ZERO;
    this.nanos = units * NANOS_PER_UNIT[at - from];
    return at < from + 9 ? at : digitsEnd(bytes, at, MAX_RUN);
  }

  private takeName(op: Op, bytes: Buffer, at: number): number {
    names ??= { months: numbered(MONTHS, ['Sept', 9]), weekdays: numbered(WEEKDAYS) };
    const { months, weekdays } = names;
    if (op === Op.Weekday) return weekdays.find(bytes, at) ? weekdays.end : -1;
    this.month = months.find(bytes, at) ?? ABSENT;
    return this.month === ABSENT ? -1 : months.end;
  }
}

function numbered(list: string, ...others: [string, number][]): Words<number> {
  const entries = list
    .split(' ')
    .flatMap((name, index) => [name, name.slice(0, 3)].map((each) => [each, index + 1] as const));
  return new Words([...entries, ...others]);
}

function advanced(from: number, to: number): number {
  return to > from ? to : -1;
}

function digitsEnd(bytes: Buffer, from: number, most: number): number {
  let at = from;
  while (at < from + most && isDigit(bytes[at])) at++;
  return at;
}

/** Passes one space. Before AM, Java and ICU write a no-break space, or in newer versions a narrow one. */
function skipSpace(bytes: Buffer, at: number): number {
  if (bytes[at] === 0xe2 && bytes[at + 1] === 0x80 && bytes[at + 2] === 0xaf) return at + 3;
  if (bytes[at] === 0xc2 && bytes[at + 1] === 0xa0) return at + 2;
  return bytes[at] === SPACE ? at + 1 : at;
}
