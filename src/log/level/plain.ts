import {
  BAR,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  COLON,
  COMMA,
  DOT,
  EQUALS,
  ESCAPE,
  GREATER,
  isBlank,
  isDigit,
  isLetter,
  isUpper,
  isWordByte,
  LESS,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  OPEN_PAREN,
  QUOTE,
  SLASH,
  SPACE,
  skipBlanks,
  skipColours,
  skipDigits,
  TAB,
} from '../bytes';
import { MAX_FIELD_BYTES, skipBrackets, skipSeparators } from '../head';
import { levelWords, NO_RANK, rankOfSign } from './levels';

const MAX_FIELDS = 10;
const KLOG_DIGITS = 4;
const EXCLAMATION = 33;
const AFTER_LEVEL = [COLON, BAR, COMMA, OPEN_BRACKET, CLOSE_BRACKET];

/**
 * Finds the level in the head of a plain line. The head is a run of fields: what is in brackets, has digits
 * or punctuation in it, or stands between separators. The first ordinary word starts the message.
 */
export class PlainLevel {
  /**
   * The level as it is written, if `end` is past `start`. A word in capitals in a level's place has no rank.
   */
  start = 0;
  end = 0;
  rank = NO_RANK;
  /** It stood after so many ordinary words. */
  wordsBefore = 0;
  /** Nothing set it off from a message. */
  isBare = false;
  private readonly words = levelWords();

  clear(): void {
    this.start = this.end = 0;
    this.rank = NO_RANK;
  }

  /**
   * Returns whether it found a level with a rank.
   * @param words How many ordinary words may come first.
   * @param allowsBare A single letter counts, and a word that is neither in capitals nor marked off.
   */
  find(bytes: Buffer, from: number, to: number, words: number, allowsBare: boolean): boolean {
    this.wordsBefore = 0;
    let fields = MAX_FIELDS;
    let bracketed = 0;
    for (let at = skipClosers(bytes, from); at < to && fields > 0; fields--) {
      const first = bytes[at];
      if (first < SPACE || first === QUOTE || (first === OPEN_BRACE && bytes[at + 1] === QUOTE)) break;
      const closed = skipBrackets(bytes, at, to);
      const end = closed > at ? closed : fieldEnd(bytes, at);
      if (end < 0) break;
      if (this.isLevel(bytes, at, end, allowsBare)) return true;
      const next = skipClosers(bytes, end);
      if (closed > at && bracketed === 0 && isCapitals(bytes, at + 1, end - 1)) bracketed = at;
      if (this.end === this.start && isCapitals(bytes, at, end)) this.take(at, end, NO_RANK);
      const isWord = closed === at && isOrdinary(bytes, at, end) && !isSetOff(bytes, end, next);
      if (isWord && this.wordsBefore++ === words) break;
      at = next;
    }
    // `[SUCCESS]` may as well be a thread's name, so it counts only where no other word in capitals does.
    if (bracketed > 0 && this.end === this.start)
      this.take(bracketed + 1, skipBrackets(bytes, bracketed, to) - 1, NO_RANK);
    return false;
  }

  /** Takes one byte that stands for a level. */
  takeSign(bytes: Buffer, at: number): boolean {
    const rank = rankOfSign(bytes[at]);
    return rank !== NO_RANK && this.take(at, at + 1, rank);
  }

  take(start: number, end: number, rank: number): true {
    this.start = start;
    this.end = end;
    this.rank = rank;
    return true;
  }

  private isLevel(bytes: Buffer, start: number, end: number, allowsBare: boolean): boolean {
    const first = bytes[start];
    const isEnclosed = first === OPEN_BRACKET || first === LESS || first === OPEN_PAREN;
    const at = isEnclosed ? skipBlanks(bytes, start + 1) : start;
    this.isBare = false;
    if (this.isWord(bytes, at, isEnclosed, allowsBare)) return true;
    if (!isEnclosed && bytes[end - 1] === CLOSE_BRACKET && this.endsInLevel(bytes, start, end)) return true;
    if (isUpper(bytes[at]) && !isLetter(bytes[at + 1]))
      return this.isLetter(bytes, at, isEnclosed, allowsBare);
    // Apache's [core:error], and Monolog's app.ERROR:
    const stop = isEnclosed ? end - 1 : end;
    let last = stop;
    while (last > at && isLetter(bytes[last - 1])) last--;
    if (last === at || bytes[last - 1] !== (isEnclosed ? COLON : DOT)) return false;
    const spelling = this.words.find(bytes, last);
    const isMarked = isEnclosed || (this.words.isCapitals && bytes[end] === COLON);
    return spelling?.isRare === false && isMarked && this.take(last, stop, spelling.rank);
  }

  /** cloud-init's `util.py[ERROR]:` */
  private endsInLevel(bytes: Buffer, start: number, end: number): boolean {
    let at = end - 1;
    while (at > start && isUpper(bytes[at - 1])) at--;
    if (bytes[at - 1] !== OPEN_BRACKET || bytes[end] !== COLON) return false;
    const spelling = this.words.find(bytes, at);
    return spelling?.isRare === false && this.take(at, end - 1, spelling.rank);
  }

  private isWord(bytes: Buffer, at: number, isEnclosed: boolean, allowsBare: boolean): boolean {
    const { words } = this;
    const spelling = words.find(bytes, at);
    if (!spelling) return false;
    // PostgreSQL has DEBUG1 to DEBUG5.
    const end =
      words.isCapitals && isDigit(bytes[words.end]) && bytes[words.end + 1] === COLON
        ? words.end + 1
        : words.end;
    const after = skipColours(bytes, end);
    const next = bytes[after];
    if (isEnclosed) {
      const closer = bytes[skipBlanks(bytes, end)];
      const isAlone =
        closer === CLOSE_BRACKET || closer === GREATER || closer === CLOSE_PAREN || closer === COLON;
      return (
        (isAlone || (words.isCapitals && next === SPACE)) &&
        !spelling.isRare &&
        this.take(at, end, spelling.rank)
      );
    }
    if (spelling.isRare) return next === COLON && this.take(at, end, spelling.rank);
    if (next > SPACE && !AFTER_LEVEL.includes(next) && !(next === SLASH && words.isCapitals)) return false;
    const isPadded =
      next === TAB || (next === SPACE && (isBlank(bytes[after + 1]) || bytes[after + 1] === BAR));
    this.isBare = !(words.isCapitals || after > end || isPadded || (next > SPACE && next !== COMMA));
    return (allowsBare || !this.isBare) && this.take(at, end, spelling.rank);
  }

  /** `[E]`, `E0302`, `E/Tag`, `E!` and `E, [` stand out. `E` alone does not. */
  private isLetter(bytes: Buffer, at: number, isEnclosed: boolean, allowsBare: boolean): boolean {
    const next = bytes[at + 1];
    if (isEnclosed)
      return (
        (next === CLOSE_BRACKET || (next === SPACE && isDigit(bytes[at + 2]))) && this.takeSign(bytes, at)
      );
    const afterDigits = skipDigits(bytes, at + 1);
    const isKlog = afterDigits === at + 1 + KLOG_DIGITS && bytes[afterDigits + 3] === COLON;
    const isMarked = isKlog || next === EXCLAMATION || (next === COMMA && bytes[at + 3] === OPEN_BRACKET);
    this.isBare = !isMarked;
    const isBare = allowsBare && this.wordsBefore === 0 && (next === SPACE || next === SLASH);
    return (isMarked || isBare) && this.takeSign(bytes, at);
  }
}

/** Passes separators, and the bracket or quote that closes a stamp. */
export function skipClosers(bytes: Buffer, from: number): number {
  const at = skipColours(bytes, from);
  const isCloser = bytes[at] === CLOSE_BRACKET || bytes[at] === CLOSE_PAREN || bytes[at] === QUOTE;
  return skipSeparators(bytes, isCloser ? at + 1 : at);
}

/** A colon that ends the field is not part of it. Returns -1 for a pair, which is not of the head. */
export function fieldEnd(bytes: Buffer, from: number): number {
  let at = from + 1;
  for (; bytes[at] > SPACE && bytes[at] !== BAR && bytes[at] !== ESCAPE; at++) {
    if (bytes[at] === EQUALS || at > from + MAX_FIELD_BYTES) return -1;
  }
  return bytes[at - 1] === COLON && at > from + 1 ? at - 1 : at;
}

function isOrdinary(bytes: Buffer, start: number, end: number): boolean {
  const last = isWordByte(bytes[end - 1]) ? end : end - 1;
  for (let at = start; at < last; at++) if (!isLetter(bytes[at]) && bytes[at] < 128) return false;
  return last > start;
}

/** By ` - `, a bar or a tab. */
function isSetOff(bytes: Buffer, end: number, next: number): boolean {
  for (let at = end; at < next; at++)
    if (bytes[at] === MINUS || bytes[at] === BAR || bytes[at] === TAB) return true;
  return false;
}

function isCapitals(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (!isUpper(bytes[at])) return false;
  return end - start > 2;
}
