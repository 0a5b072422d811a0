import { CLOSE_BRACKET, COLON, hasAt, isDigit, isUpper, numberAt, OPEN_BRACE, SPACE, ZERO } from '../bytes';
import type { Field, Fields } from '../fields/fields';
import { JSON_LINE, OBJECT } from '../fields/layout';
import type { Row } from '../formats/columns';
import type { Habits } from '../habits';
import { isIndented, skipPriority, skipService, startsWithPair } from '../head';
import type { StampReader } from '../time/stamp-reader';
import { INFO, isLevelWord, NO_RANK, rankOfSeverity, rankOfValue } from './levels';
import { fieldEnd, PlainLevel } from './plain';

const KEYS = [
  'level',
  'lvl',
  'severity',
  'levelname',
  'log.level',
  '@l',
  'Level',
  'LogLevel',
  'level_name',
  'PRIORITY',
  'severityText',
  '@level',
  'error_severity',
];
const MAX_LEVEL_BYTES = 256;
/** What a container runtime writes between its own stamp and the program's line. */
const STREAMS = ['stdout F ', 'stderr F ', 'stdout P ', 'stderr P '].map((text) => Buffer.from(text));

/** Reads a level from each of its places in a line. `of-line.ts` puts them in order. The result is in `found`. */
export class LineLevel {
  readonly found = new PlainLevel();
  private readonly named: Field[];
  private readonly priority: Field;
  private readonly mongoLevel: Field;
  private readonly mongoTime: Field;
  /** Serilog leaves out the level where that is Information. */
  private readonly serilogTime: Field;

  constructor(
    private readonly habits: Habits,
    private readonly fields: Fields,
  ) {
    this.named = KEYS.map((key) => fields.field(key));
    this.priority = fields.field('PRIORITY');
    this.mongoLevel = fields.field('s');
    this.mongoTime = fields.field('t');
    this.serilogTime = fields.field('@t');
  }

  /**
   * Starts on a line, and returns whether its head has a known level.
   * @param stamps Holds the line's stamp, if it has one in its text.
   */
  readHead(bytes: Buffer, from: number, end: number, stamps: StampReader | undefined): boolean {
    const { found, habits } = this;
    found.clear();
    if (stamps)
      return this.roundStamp(bytes, from, end, stamps, habits.wordsBeforeLevel, habits.hasBareLevels);
    if (isStructured(bytes, from) || isIndented(bytes, from)) return false;
    return found.find(bytes, skipService(bytes, skipPriority(bytes, from)), end, 0, false);
  }

  /**
   * Returns whether the line has a key for its level. Of several, the first with a known level gives the rank.
   * The first of all stays the level as it is written, so that `level=400` finds Monolog's errors too.
   */
  readKeys(): boolean {
    const { fields, named, found } = this;
    if (!fields.hasAny()) return false;
    let hasKey = false;
    for (let index = 0; index < named.length; index++) {
      if (!fields.find(named[index])) continue;
      if (hasKey) found.rank = this.rankOfFound(named[index] === this.priority);
      else hasKey = this.takeValue(named[index] === this.priority);
      if (found.rank !== NO_RANK) return true;
    }
    if (hasKey || fields.read() !== JSON_LINE) return hasKey;
    if (fields.find(this.mongoTime) && fields.kind === OBJECT && fields.find(this.mongoLevel))
      return this.takeValue();
    return fields.find(this.serilogTime) && found.take(0, 0, INFO);
  }

  /** Returns whether the row has a column for its level. */
  readColumns(row: Row | undefined): boolean {
    return row !== undefined && KEYS.some((key) => row.find(key)) && this.takeValue();
  }

  readPriority(bytes: Buffer, from: number): void {
    const after = skipPriority(bytes, from);
    if (after > from)
      this.found.take(from + 1, after - 1, rankOfSeverity(numberAt(bytes, from + 1, after - 1)));
  }

  /** Takes the value that was last found for the level. */
  takeValue(isPriority = false): true {
    const { fields } = this;
    if (fields.end - fields.start <= MAX_LEVEL_BYTES) fields.decode();
    const { start, end } = fields;
    return this.found.take(start, Math.min(end, start + MAX_LEVEL_BYTES), this.rankOfFound(isPriority));
  }

  /** Whether the line has a level under the usual key, even if it is torn after that. */
  hasKey(): boolean {
    return this.fields.findEvenIfTorn(this.named[0]);
  }

  /** Looks before the stamp, and then after it. */
  roundStamp(
    bytes: Buffer,
    from: number,
    end: number,
    stamps: StampReader,
    words: number,
    allowsBare: boolean,
  ): boolean {
    const { found } = this;
    const sign = stamps.layout?.sign;
    found.wordsBefore = 0;
    found.isBare = false;
    if (sign === 'first') return found.takeSign(bytes, stamps.start);
    if (sign === 'next' && bytes[stamps.end + 2] === SPACE && found.takeSign(bytes, stamps.end + 1))
      return true;
    if (found.find(bytes, skipService(bytes, skipPriority(bytes, from)), stamps.start, 0, true)) {
      found.isBare = false;
      return true;
    }
    found.clear();
    const rest = skipTag(bytes, stamps.end, stamps.layout?.tagged === true);
    // What follows a tag is the program's own line, which has none of the log's habits.
    return rest > stamps.end
      ? found.find(bytes, rest, end, 0, false)
      : found.find(bytes, rest, end, words, allowsBare);
  }

  private rankOfFound(isPriority: boolean): number {
    const { start, end, memory } = this.fields;
    const { bytes } = memory;
    const isSeverity = isPriority && end === start + 1 && bytes[start] >= ZERO && bytes[start] < ZERO + 8;
    return isSeverity ? rankOfSeverity(bytes[start] - ZERO) : rankOfValue(bytes, start, end);
  }
}

/** The line is nothing but fields, perhaps after the name of a service. */
function isStructured(bytes: Buffer, from: number): boolean {
  return (
    bytes[from] === OPEN_BRACE ||
    startsWithPair(bytes, from) ||
    bytes[skipService(bytes, from)] === OPEN_BRACE
  );
}

/**
 * Passes syslog's `host app[71]:` or a runtime's `stdout F`. Without `isSyslog`, the tag has to have its
 * number.
 */
function skipTag(bytes: Buffer, from: number, isSyslog: boolean): number {
  if (bytes[from] !== SPACE || bytes[from + 1] <= SPACE) return from;
  for (const stream of STREAMS) if (hasAt(bytes, from + 1, stream)) return from + stream.length;
  const host = fieldEnd(bytes, from + 1);
  if (host < 0 || bytes[host] !== SPACE || bytes[host + 1] <= SPACE) return from;
  if (isLevelWord(bytes, from + 1, host)) return from;
  const tag = fieldEnd(bytes, host + 1);
  if (tag < 0 || bytes[tag] !== COLON) return from;
  return isSyslog ||
    (isDigit(bytes[tag - 2]) && bytes[tag - 1] === CLOSE_BRACKET && !isUpper(bytes[from + 1]))
    ? tag
    : from;
}
