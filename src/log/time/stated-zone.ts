import {
  CLOSE_BRACKET,
  COLON,
  DOT,
  EQUALS,
  hasAt,
  isDigit,
  isUpper,
  isWordByte,
  MINUS,
  numberAt,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  skipDigits,
  ZERO,
} from '../bytes';
import { Words } from '../words';
import { type Abbreviation, abbreviations, meaningsOf } from './abbreviations';
import { namedZone, type Zone } from './zone';

const UPPER_Z = 90;
const MAX_OFFSET = 18 * 3600;
const MAX_NAME_BYTES = 40;
const MAX_NAMES = 64;
const REGIONS = 'Africa America Antarctica Asia Atlantic Australia Canada Etc Europe Indian Pacific US';

interface Tables {
  readonly abbreviations: Words<Abbreviation>;
  readonly regions: Words<boolean>;
}

let loaded: Tables | undefined;

/** The zone that a stamp states, in one of three ways. */
export class StatedZone {
  /** Seconds east of UTC, or NaN if it is impossible. */
  offset: number | undefined;
  abbreviation: Abbreviation | undefined;
  named: Zone | undefined;
  /** It is a word after a space, such as `CAT`, and so may be the start of the message instead. */
  isWord = false;
  private readonly names: { name: Uint8Array; zone: Zone | undefined }[] = [];

  clear(): void {
    this.offset = this.abbreviation = this.named = undefined;
  }

  get isStated(): boolean {
    return this.offset !== undefined || this.abbreviation !== undefined || this.named !== undefined;
  }

  copy(other: StatedZone): void {
    this.offset = other.offset;
    this.abbreviation = other.abbreviation;
    this.named = other.named;
  }

  /** Of the meanings of its abbreviation, takes the one that makes a stamp latest: the most westerly. */
  takeLatestMeaning(): void {
    if (this.abbreviation) this.offset = Math.min(...meaningsOf(this.abbreviation)) * 3600;
    this.abbreviation = undefined;
  }

  /** Returns the end of the zone at `from`, or `from` if there is none. */
  read(bytes: Buffer, from: number): number {
    const isApart = bytes[from] === SPACE;
    const at = isApart ? from + 1 : from;
    const byte = bytes[at];
    let end = -1;
    if (byte === PLUS || byte === MINUS) end = this.readOffset(bytes, at, isApart);
    else if ((byte === UPPER_Z || (byte === UPPER_Z + 32 && !isApart)) && !isWordByte(bytes[at + 1])) {
      this.offset = 0;
      end = at + 1;
    } else if (isUpper(byte)) end = this.readName(bytes, at);
    if (end < 0) return from;
    this.isWord = isApart && (this.abbreviation !== undefined || end === at + 1);
    return byte === PLUS || byte === MINUS ? this.skipSameZone(bytes, end) : end;
  }

  /** Go and `date` may name the zone after its offset, as in `+0100 CET`. */
  private skipSameZone(bytes: Buffer, at: number): number {
    if (bytes[at] !== SPACE || !isUpper(bytes[at + 1])) return at;
    const words = loadTables().abbreviations;
    const abbreviation = words.find(bytes, at + 1);
    if (!abbreviation || !words.isCapitals || isInName(bytes[words.end]) || bytes[words.end] === EQUALS)
      return at;
    return meaningsOf(abbreviation).includes((this.offset as number) / 3600) ? words.end : at;
  }

  /** @param isApart A space stands before it, so it may be a number at the start of the message. */
  private readOffset(bytes: Buffer, sign: number, isApart: boolean): number {
    let end = skipDigits(bytes, sign + 1);
    const count = end - sign - 1;
    if (count === 0) return -1;
    const hours = numberAt(bytes, sign + 1, count > 2 ? end - 2 : end);
    const hasColon = count <= 2 && bytes[end] === COLON && skipDigits(bytes, end + 1) === end + 3;
    if (hasColon) end += 3;
    const hasMinutes = hasColon || count > 2;
    const minutes = hasMinutes ? numberAt(bytes, end - 2, end) : 0;
    const size = hours * 3600 + minutes * 60;
    if (isApart && !hasColon) {
      const isZoneLike =
        count === 4 ? minutes % 15 === 0 : count === 2 && (bytes[sign + 1] === ZERO || endsField(bytes, end));
      const goesOn = isWordByte(bytes[end]) || (bytes[end] === DOT && isDigit(bytes[end + 1]));
      if (!isZoneLike || goesOn || hours > 14) return -1;
    }
    const isPossible = count <= 4 && minutes < 60 && size <= MAX_OFFSET;
    this.offset = isPossible ? (bytes[sign] === MINUS ? 0 - size : size) : Number.NaN;
    return end;
  }

  private readName(bytes: Buffer, at: number): number {
    const tables = loadTables();
    const abbreviation = tables.abbreviations.find(bytes, at);
    if (!abbreviation) {
      return tables.regions.find(bytes, at) && bytes[tables.regions.end] === SLASH
        ? this.readRegional(bytes, at)
        : -1;
    }
    const { end, isCapitals } = tables.abbreviations;
    const next = bytes[end];
    if ((!isCapitals && abbreviation.name !== 'CHST') || isWordByte(next) || next === EQUALS) return -1;
    const isSigned = (next === PLUS || next === MINUS) && isDigit(bytes[end + 1]);
    if (isSigned && abbreviation.usual === 0) return this.readOffset(bytes, end, false);
    this.abbreviation = abbreviation;
    return end;
  }

  /** A name such as Europe/Berlin, which PHP writes. */
  private readRegional(bytes: Buffer, at: number): number {
    let end = at;
    while (end < at + MAX_NAME_BYTES && isInName(bytes[end])) end++;
    let known: (typeof this.names)[number] | undefined;
    for (const each of this.names)
      if (each.name.length === end - at && hasAt(bytes, at, each.name)) known = each;
    if (!known) {
      const name = Buffer.from(bytes.subarray(at, end));
      known = { name, zone: namedZone(name.toString()) };
      if (this.names.push(known) > MAX_NAMES) this.names.shift();
    }
    this.named = known.zone;
    if (!known.zone) this.offset = Number.NaN;
    return end;
  }
}

function loadTables(): Tables {
  loaded ??= {
    abbreviations: abbreviations(),
    regions: new Words(REGIONS.split(' ').map((region) => [region, true])),
  };
  return loaded;
}

function isInName(byte: number): boolean {
  return isWordByte(byte) || byte === SLASH || byte === MINUS || byte === PLUS;
}

function endsField(bytes: Buffer, at: number): boolean {
  const byte = bytes[at];
  if (byte === SPACE) return bytes[at + 1] === OPEN_BRACKET || isDigit(bytes[at + 1]);
  return byte < SPACE || byte === CLOSE_BRACKET || byte === QUOTE || byte === COLON;
}
