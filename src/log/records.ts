/** Where records start. A line in the middle of a long line starts none either, as `long-lines.ts` finds. */
import { isBlank, OPEN_BRACE, skipColours } from './bytes';
import { mayShapeRecords } from './formats/format-reader';
import { continuesRecord } from './level/of-line';
import type { LogLine } from './line';
import { Dating } from './time/dating';

/**
 * Whether the line starts a record: it is dated, or in a log without times it is not indented. A container
 * stamps every line, so there the line inside decides.
 */
export function startsRecord(line: LogLine): boolean {
  const isDated = line.hasTimes && line.dating() >= Dating.Dated;
  const parts = mayShapeRecords(line.fields, line.textStart, line.end) ? line.parts() : undefined;
  const inside = parts?.format.isContainer && line.inside();
  const { bytes } = line.memory;
  // The time of a long JSON line may be in a later part.
  if (inside) return (parts.isPartial() && bytes[inside.textStart] === OPEN_BRACE) || startsRecord(inside);
  return (
    (line.hasTimes ? isDated : !isBlank(bytes[skipColours(bytes, line.start)])) &&
    !(parts && continuesRecord(line))
  );
}
