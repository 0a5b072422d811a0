/** A line's own level, from all the places that can give one. */
import { isUpper, isWordByte, OPEN_BRACE } from '../bytes';
import { hasOwnFields } from '../fields/of-line';
import { AS_ABOVE } from '../formats/format-reader';
import { skipBrackets, skipSeparators, startsWithPair } from '../head';
import type { LogLine } from '../line';
import { NO_RANK } from './levels';
import type { PlainLevel } from './plain';

const LOWER_A = 97;

/**
 * The first known level counts, in this order: in the line's head, in its format's place for a level, under a
 * key, by its status, in the line that it wraps, and in syslog's priority. The result is overwritten for the
 * next line.
 */
export function levelOf(line: LogLine): PlainLevel {
  const { levels, fields } = line;
  const { found } = levels;
  const stamp = line.stamp();
  // Most JSON has its level under a key, and is spared the rest.
  found.clear();
  if (
    !stamp &&
    line.memory.bytes[line.textStart] === OPEN_BRACE &&
    levels.readKeys() &&
    found.rank !== NO_RANK
  )
    return found;
  // What stands before an access log's stamp is a client and a user, who may be called `error`.
  const isAccess = stamp?.layout?.place === 'access' && line.parts()?.format.levelField !== undefined;
  if (!isAccess && levels.readHead(line.memory.bytes, line.textStart, line.end, stamp)) return found;

  // A stored line that is nothing but pairs is in no format, and is common enough to be spared the search.
  const parts =
    stamp || line.depth > 0 || !startsWithPair(line.memory.bytes, line.textStart) ? line.parts() : undefined;
  if (parts?.findPart('level')) {
    if (parts.rank === AS_ABOVE) found.clear();
    else found.take(fields.start, fields.end, parts.rank);
    return found;
  }
  const hasKey = hasOwnFields(line) && levels.readKeys();
  if (found.rank !== NO_RANK) return found;
  if (parts?.format.levelField) found.take(0, 0, parts.rank);
  const inside = parts && line.inside();
  if (inside) {
    const { start, end, rank } = levelOf(inside);
    if (rank !== NO_RANK || (end > start && !hasKey && !parts.format.mayBeProse))
      found.take(start, end, rank);
  }
  if (found.rank === NO_RANK && !hasKey) levels.readPriority(line.memory.bytes, line.textStart);
  return found;
}

/** The line belongs to the record above it and has its level, as PostgreSQL's `DETAIL` does. */
export function continuesRecord(line: LogLine): boolean {
  const parts = line.parts();
  if (!parts) return false;
  const inside = line.inside();
  return inside ? continuesRecord(inside) : parts.rank === AS_ABOVE;
}

/**
 * Whether an undated line begins with the level that `levelOf` found: `ERROR: boom`, `[main] WARN slow` or
 * `npm ERR!`, but not `org.postgresql.util.PSQLException: ERROR: duplicate key`.
 */
export function beginsWithLevel(line: LogLine, level: PlainLevel): boolean {
  if (level.rank === NO_RANK) return false;
  const inside = line.inside();
  if (inside) return beginsWithLevel(inside, level);
  if (line.parts()) return true;
  const { bytes } = line.memory;
  let at = line.textStart;
  for (let next = at; next < level.start; next = skipSeparators(bytes, at)) {
    at = skipBrackets(bytes, next, line.end);
    if (at === next) break;
  }
  for (; at < level.start; at++) if (isWordByte(bytes[at])) return false;
  return true;
}

/** The line begins as `Error: boom` does, which may as well be the name of an exception in a stack trace. */
export function mayNameException({ memory: { bytes }, textStart }: LogLine, { start }: PlainLevel): boolean {
  return start === textStart && isUpper(bytes[start]) && bytes[start + 1] >= LOWER_A;
}
