/**
 * What may follow a stamp of any layout, and changes its moment: AM or PM, a zone, and after a syslog stamp the
 * year. It is read here once, so that no layout can leave it out.
 *
 * Such a part may also be the first word of the message, as in `08:15:03 CAT scan` or `08:15:03 2000 rows`. Then
 * the stamp has two readings, and `StampReader` takes the later.
 */
import {
  CLOSE_BRACKET,
  CLOSE_PAREN,
  COLON,
  COMMA,
  DOT,
  GREATER,
  isDigit,
  isLetter,
  isUpper,
  isWordByte,
  MINUS,
  numberAt,
  QUOTE,
  SPACE,
} from '../bytes';
import { isLikelyYear } from './moment';
import { ABSENT, Stamp } from './stamp';

/** The parts that may be a word of the message instead, as bits. */
export enum Doubt {
  None = 0,
  /** A zone's abbreviation. */
  Zone = 1,
  Year = 2,
  /** `am` or `pm` in the place of a syslog host. */
  Half = 4,
}

const MAX_TAG_BYTES = 64;

/** For the first two bytes after any space: 1 if a part can begin so. Most messages and hosts begin otherwise. */
const CAN_BEGIN = new Uint8Array(1 << 16);
for (const first of Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZz+-12\u00a0\u202f'))
  CAN_BEGIN.fill(1, first << 8, (first + 1) << 8);
for (const pair of ['am', 'aM', 'a.', 'pm', 'pM', 'p.']) CAN_BEGIN[Buffer.from(pair).readUInt16BE()] = 1;

export class Suffix {
  /** The parts that only the habits of a log can tell from words of the message. */
  doubts = Doubt.None;
  /** Where the stamp ends if the first part that is not trusted is left out, or -1 if there is no such part. */
  shortEnd = -1;
  /** The stamp as far as `shortEnd`. */
  readonly short = new Stamp();
  private trusted = Doubt.None;

  /**
   * Adds the parts at `from` to the stamp, and returns their end.
   * @param isSyslog A year may follow, and otherwise a host, whatever its name.
   * @param trusted The parts that most lines of this log have, and that are therefore not in doubt.
   */
  read(stamp: Stamp, bytes: Buffer, from: number, isSyslog: boolean, trusted: Doubt): number {
    this.doubts = Doubt.None;
    this.shortEnd = -1;
    const first = bytes[from] === SPACE ? from + 1 : from;
    const mayGoOn = CAN_BEGIN[(bytes[first] << 8) | bytes[first + 1]] === 1 && stamp.hour !== ABSENT;
    return mayGoOn ? this.readParts(stamp, bytes, from, isSyslog, trusted) : from;
  }

  private readParts(stamp: Stamp, bytes: Buffer, from: number, isSyslog: boolean, trusted: Doubt): number {
    this.trusted = trusted;
    const afterHalf = stamp.half === ABSENT ? this.readHalf(stamp, bytes, from, isSyslog) : from;
    const afterZone = this.readZone(stamp, bytes, afterHalf, isSyslog && afterHalf === from);
    if (!isSyslog || !isYearAt(bytes, afterZone)) return afterZone;
    const afterYear = afterZone + 5;
    if (!stamp.zone.isStated && !isClosed(bytes, afterYear)) this.doubt(Doubt.Year, stamp, afterZone);
    stamp.year = numberAt(bytes, afterZone + 1, afterYear);
    return this.readZone(stamp, bytes, afterYear, true);
  }

  private readHalf(stamp: Stamp, bytes: Buffer, from: number, isSyslog: boolean): number {
    const end = stamp.takeHalf(bytes, from);
    if (end < 0) return from;
    const next = bytes[end];
    const startsHost = isSyslog && (next === MINUS || next === DOT) && isWordByte(bytes[end + 1]);
    const mayBeHost = isSyslog && end === from + 3 && !isUpper(bytes[from + 1]) && isTagAt(bytes, end);
    if (startsHost) stamp.half = ABSENT;
    else if (mayBeHost && this.doubt(Doubt.Half, stamp, from)) this.short.half = ABSENT;
    return startsHost ? from : end;
  }

  /** @param hostFollows A word here is the host, unless it is plain that the stamp goes on. */
  private readZone(stamp: Stamp, bytes: Buffer, from: number, hostFollows: boolean): number {
    const { zone } = stamp;
    if (zone.isStated) return from;
    const end = zone.read(bytes, from);
    if (end === from || !zone.isWord || isClosed(bytes, end)) return end;
    if (hostFollows && stamp.year === ABSENT && isYearAt(bytes, end)) return end;
    if (hostFollows) zone.clear();
    else if (this.doubt(Doubt.Zone, stamp, from)) this.short.zone.clear();
    return hostFollows ? from : end;
  }

  /** Returns whether the short reading ends here, and has just been copied from the stamp. */
  private doubt(part: Doubt, stamp: Stamp, at: number): boolean {
    this.doubts |= part;
    if (this.shortEnd >= 0 || (this.trusted & part) !== 0) return false;
    this.shortEnd = at;
    this.short.copy(stamp);
    return true;
  }
}

/** A colon, a bracket or the end of a field's value follows, so what is before it is no word of a sentence. */
function isClosed(bytes: Buffer, at: number): boolean {
  const byte = bytes[at];
  return (
    byte === COLON ||
    byte === CLOSE_BRACKET ||
    byte === CLOSE_PAREN ||
    byte === GREATER ||
    byte === QUOTE ||
    byte === 0
  );
}

/** A space, and four digits that stand alone. */
function isYearAt(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== SPACE) return false;
  for (let index = 1; index <= 4; index++) if (!isDigit(bytes[at + index])) return false;
  const year = numberAt(bytes, at + 1, at + 5);
  const next = bytes[at + 5];
  return isLikelyYear(year) && (next <= SPACE || next === COMMA || isClosed(bytes, at + 5));
}

/** A space, and a word that ends in a colon, such as `sshd[71]:`. */
function isTagAt(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== SPACE || !isLetter(bytes[at + 1])) return false;
  let end = at + 1;
  while (bytes[end] > SPACE && end < at + MAX_TAG_BYTES) end++;
  return bytes[end - 1] === COLON;
}
