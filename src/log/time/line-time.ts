import {
  BAR,
  COLON,
  COMMA,
  DOT,
  ESCAPE,
  isDigit,
  LESS,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  OPEN_PAREN,
  QUOTE,
  SEMICOLON,
  SPACE,
  skipBlanks,
  skipColours,
} from '../bytes';
import type { Fields } from '../fields/fields';
import type { Habits } from '../habits';
import {
  isIndented,
  isIndentedBehindService,
  MAX_FIELD_BYTES,
  skipBrackets,
  skipInvisible,
  skipLevel,
  skipPriority,
  skipSeparators,
  skipService,
  skipVersion,
  startsWithPair,
} from '../head';
import { Spot } from './catalogue';
import { Dating } from './dating';
import { isDirective } from './directives';
import { HiddenTimes } from './hidden';
import { TimeKeys } from './keys';
import type { Program } from './notation';
import type { StampReader } from './stamp-reader';

const MAX_HEAD_FIELDS = 8;
/** A stamp is sought after no more words than this. */
const MAX_WORDS = 12;
const ACCESS_FIELD = 3;

/**
 * Decides which stamp, if any, is a line's own. The head of the line is taken on trust. Any other place could
 * be in a message, and counts only where the input's first lines have made a habit of it.
 */
export class LineTime {
  seconds = 0;
  nanos = 0;
  /** The line was dated by a key, and not by a stamp in its text. */
  isKeyed = false;
  readonly keys: TimeKeys;
  private hiddenTimes: HiddenTimes | undefined;

  constructor(
    readonly stamps: StampReader,
    private readonly habits: Habits,
    fields: Fields,
    private readonly format: Program | undefined,
  ) {
    this.keys = new TimeKeys(fields, stamps);
  }

  /** Reads the other times in a line that has none of its own. */
  get hidden(): HiddenTimes {
    this.hiddenTimes ??= new HiddenTimes(this.stamps.twin());
    return this.hiddenTimes;
  }

  read(bytes: Buffer, start: number, end: number): Dating {
    const at = skipInvisible(bytes, start, end);
    const dating = this.format ? this.byFormat(this.format, bytes, at, end) : this.byLayouts(bytes, at, end);
    if (dating !== Dating.Dated) return dating;
    const { seconds, nanos } = this.isKeyed ? this.keys : this.stamps;
    this.seconds = seconds;
    this.nanos = nanos;
    return dating;
  }

  /** What needs no habit: a stamp in the head, or a key of a line that is nothing but fields. */
  atHead(bytes: Buffer, from: number, end: number): Dating {
    this.isKeyed = false;
    if (bytes[from] === OPEN_BRACE) return this.byKeys();
    if (isIndented(bytes, from)) return Dating.Undated;
    let dating = this.amongHeadFields(bytes, from, end);
    if (dating !== Dating.Undated) return dating;
    const own = skipService(bytes, from);
    if (own > from && !isIndentedBehindService(bytes, from)) dating = this.behindService(bytes, own, end);
    const isFields = dating === Dating.Undated && (bytes[own] === OPEN_BRACE || startsWithPair(bytes, own));
    return isFields ? this.byKeys() : dating;
  }

  /** After how many words the line's first stamp stands, or 0. */
  wordsBeforeStamp(bytes: Buffer, from: number): number {
    for (
      let count = 1, at = nextWord(bytes, from);
      at >= 0 && count <= MAX_WORDS;
      count++, at = nextWord(bytes, at)
    ) {
      if (this.stamps.read(bytes, skipOpener(bytes, at), Spot.Learnt) !== Dating.Undated) return count;
    }
    return 0;
  }

  afterWords(bytes: Buffer, from: number, words: number): Dating {
    let at = from;
    for (let count = 0; count < words && at >= 0; count++) at = nextWord(bytes, at);
    return at < 0 ? Dating.Undated : this.stamps.readStrictly(bytes, skipOpener(bytes, at), Spot.Learnt);
  }

  /** @param isHabit The line need not start like one of an access log. */
  asAccessLog(bytes: Buffer, from: number, isHabit: boolean): Dating {
    for (
      let count = 1, at = nextWord(bytes, from);
      at >= 0 && count <= MAX_WORDS;
      count++, at = nextWord(bytes, at)
    ) {
      if (count < ACCESS_FIELD || bytes[at] !== OPEN_BRACKET || !isDigit(bytes[at + 1])) continue;
      const isCommon = count === ACCESS_FIELD && bytes[nextWord(bytes, from)] === MINUS;
      if (!isHabit && !isCommon && !startsWithHost(bytes, from)) break;
      const dating = this.stamps.read(bytes, at + 1, Spot.Access);
      if (dating !== Dating.Undated) return dating;
    }
    return Dating.Undated;
  }

  byKeys(): Dating {
    const dating = this.keys.read();
    this.isKeyed = dating !== Dating.Undated;
    return dating;
  }

  /** The stamp may come after a priority, a level and fields in brackets. */
  private amongHeadFields(bytes: Buffer, from: number, end: number): Dating {
    let at = skipPriority(bytes, from);
    at = at > from ? skipVersion(bytes, at) : skipBlanks(bytes, at);
    for (let count = 0; count < MAX_HEAD_FIELDS; count++) {
      const spot = count === 0 ? Spot.Start : Spot.Head;
      const dating = this.stamps.readStrictly(bytes, skipOpener(bytes, at), spot);
      if (dating !== Dating.Undated) return dating;
      const next = bytes[at] === OPEN_BRACKET ? skipBrackets(bytes, at, end) : skipLevel(bytes, at);
      if (next === at) break;
      at = skipSeparators(bytes, next);
    }
    return Dating.Undated;
  }

  /** The line of a service in the output of `docker compose logs`. */
  private behindService(bytes: Buffer, own: number, end: number): Dating {
    const dating = this.amongHeadFields(bytes, own, end);
    return dating === Dating.Undated ? this.asAccessLog(bytes, own, false) : dating;
  }

  private byLayouts(bytes: Buffer, from: number, end: number): Dating {
    let dating = this.atHead(bytes, from, end);
    if (dating !== Dating.Undated || bytes[from] === OPEN_BRACE || isIndented(bytes, from)) return dating;
    if (isDirective(bytes, from)) return dating;
    const { stampAfter, hasAccessStamps, hasKeysAfterPrefix } = this.habits;
    if (stampAfter > 0) dating = this.afterWords(bytes, from, stampAfter);
    if (dating === Dating.Undated) dating = this.asAccessLog(bytes, from, hasAccessStamps);
    return dating === Dating.Undated && hasKeysAfterPrefix ? this.byKeys() : dating;
  }

  /** A line that is dated in some other way is one that cannot be vouched for. */
  private byFormat(format: Program, bytes: Buffer, from: number, end: number): Dating {
    this.isKeyed = false;
    const dating = this.stamps.search(format, bytes, from, end);
    return dating !== Dating.Undated || this.atHead(bytes, from, end) === Dating.Undated
      ? dating
      : Dating.Unreadable;
  }
}

function skipOpener(bytes: Buffer, at: number): number {
  const byte = bytes[at];
  const isOpener = byte === OPEN_BRACKET || byte === OPEN_PAREN || byte === QUOTE || byte === LESS;
  return isOpener ? skipBlanks(bytes, at + 1) : at;
}

/** Returns -1 at the end of the line, and where JSON starts, in which a date is some field's. */
function nextWord(bytes: Buffer, from: number): number {
  let at = from;
  for (; !isBreak(bytes[at]); at++) {
    at = skipColours(bytes, at);
    if (bytes[at] === OPEN_BRACE && bytes[at + 1] === QUOTE) return -1;
    if (isBreak(bytes[at]) || at > from + MAX_FIELD_BYTES) break;
  }
  let next = skipBlanks(bytes, at);
  while (bytes[next] > SPACE && isBreak(bytes[next])) next = skipBlanks(bytes, next + 1);
  return next > at && bytes[next] > SPACE ? next : -1;
}

function isBreak(byte: number): boolean {
  return (byte <= SPACE && byte !== ESCAPE) || byte === BAR || byte === COMMA || byte === SEMICOLON;
}

/** An address or a dotted name, but not the `java.io.IOException:` of a stack trace. */
function startsWithHost(bytes: Buffer, from: number): boolean {
  let isDotted = false;
  let at = from;
  for (; bytes[at] > SPACE; at++) isDotted ||= bytes[at] === DOT || bytes[at] === COLON;
  return isDotted && bytes[at - 1] !== COLON;
}
