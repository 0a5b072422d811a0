/** A line's message: the value of a key such as `msg`, or the text after its stamp, its level and any wrapper. */
import {
  BAR,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  COLON,
  COMMA,
  GREATER,
  isDigit,
  MINUS,
  OPEN_BRACKET,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  skipBlanks,
  skipColours,
} from './bytes';
import type { Fields } from './fields/fields';
import { TEXT } from './fields/layout';
import { findField } from './fields/of-line';
import { skipPriority } from './head';
import { beginsWithLevel } from './level/of-line';
import type { LogLine } from './line';

/** After the usual two: those of journald, Logstash and Serilog. */
const KEYS = ['message', 'msg', 'MESSAGE', '@message', '@m', '@mt'];
const EXCLAMATION = 33;
const CLOSERS = [CLOSE_BRACKET, CLOSE_PAREN, GREATER];
/** What may follow a stamp or a level at once, as in `INFO:root`, `E/Tag` and `E! failed`. */
const ATTACHED = [COLON, COMMA, SEMICOLON, BAR, SLASH, QUOTE, EXCLAMATION];

/** Returns the `Fields` that holds it. */
export function messageOf(line: LogLine): Fields {
  for (const key of KEYS) {
    const value = findField(line, line.fields.field(key));
    if (value) return value;
  }
  return textAfterHead(line);
}

function textAfterHead(line: LogLine): Fields {
  const parts = line.parts();
  const inside = parts?.format.mayBeProse ? undefined : line.inside();
  if (inside) return textAfterHead(inside);
  if (parts?.findPart('message')) return line.fields;
  const { textStart, textEnd } = line;
  const head = headEnd(line);
  const { bytes } = line.memory;
  const start =
    head > textStart ? skipPunctuation(bytes, head) : skipBlanks(bytes, skipPriority(bytes, textStart));
  return line.fields.hold(TEXT, Math.min(start, textEnd), textEnd);
}

/** The end of the stamp or of the level, whichever comes later. */
function headEnd(line: LogLine): number {
  const { levels, textStart, end } = line;
  const { found } = levels;
  const stamp = line.stamp();
  const { bytes } = line.memory;
  const hasLevel = levels.readHead(bytes, textStart, end, stamp);
  if (!stamp) {
    // A line that starts with a digit or a bracket may have a stamp in an unknown layout before its level.
    const mayHaveStamp = isDigit(bytes[textStart]) || bytes[textStart] === OPEN_BRACKET;
    return hasLevel && (mayHaveStamp || beginsWithLevel(line, found)) ? found.end : textStart;
  }
  if (!hasLevel) return stamp.end;
  if (found.end > stamp.end) return found.end;
  // Ruby writes the level on both sides of the stamp: `I, [2026-03-02T08:15:03 #71]  INFO -- : text`.
  const { rank } = found;
  const isLetter = found.end === found.start + 1 && bytes[found.end] === COMMA;
  return isLetter && found.find(bytes, stamp.end, end, 0, false) && found.rank === rank
    ? found.end
    : stamp.end;
}

/** Passes the bracket that closes the head, and separators such as ` - `. The sign of `-5` stays. */
function skipPunctuation(bytes: Buffer, from: number): number {
  let at = skipColours(bytes, from);
  if (CLOSERS.includes(bytes[skipBlanks(bytes, at)])) at = skipColours(bytes, skipBlanks(bytes, at) + 1);
  if (ATTACHED.includes(bytes[at])) at++;
  for (at = skipBlanks(bytes, at); ; ) {
    let next = at;
    while (bytes[next] === MINUS || bytes[next] === BAR || bytes[next] === COLON) next++;
    if (next === at || bytes[next] > SPACE) return at;
    at = skipBlanks(bytes, next);
  }
}
