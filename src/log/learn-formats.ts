import { OPEN_BRACE } from './bytes';
import { directivesIn } from './formats/columns';
import type { FormatHabits } from './formats/format-reader';
import { FORMATS } from './formats/formats';
import type { LogLine } from './line';
import type { WrapperReader } from './long-lines';
import type { Stretch } from './memory';

/** Notes which formats some of an input's first lines have, and learns the habits of the lines inside containers. */
export function learnFormats(
  line: LogLine,
  wrappers: WrapperReader,
  habits: FormatHabits,
  lines: Stretch,
): void {
  const { memory, eol } = wrappers;
  habits.hasDirectives ||= directivesIn(memory, lines, eol).length > 0;
  const text = memory.bytes.subarray(lines.from, lines.to);
  const hasJsonKeys = FORMATS.some(({ keys }) => keys && text.includes(`"${keys.inside}"`));
  for (let at = lines.from, end = 0; at < lines.to; at = end) {
    end = memory.call.lineEnd(at, eol);
    const isRuledOut = !hasJsonKeys && memory.bytes[at] === OPEN_BRACE;
    if (isRuledOut || !wrappers.read(at, end, true)) continue;
    habits.hasContainers = true;
    if (wrappers.formats.format?.keys)
      habits[wrappers.formats.keepsLineEnd() ? 'withLineEnd' : 'withoutLineEnd']++;
    habits.hasReorderedKeys ||= !wrappers.read(at, end);
    const inside = line.moveTo(at, end).inside();
    inside?.learner.study(memory.bytes, inside.start, inside.end);
  }
  if (habits.hasContainers) line.containedLine().learner.decide();
}
