/**
 * A cut by time needs a log that has times. They are usually in the first lines. But a trim keeps the lines whose
 * stamps it could not read, so the next trim may find any number of those at the top.
 */
import type { Lines } from '../../input/block';
import type { Text } from '../../input/text';
import { findDoubtful, type LogReader } from '../../log';

/** A stream has to be held while it is searched, and may have no end. So the search stops here, or at a pause. */
const MAX_STREAM_BYTES = 64 << 20;
const PAUSE_MS = 1000;

const NO_OWN_STAMP =
  'its dates are not where a line has its stamp, so no line is known to be old; give their layout with --time-format';

/**
 * Call it once the reader has learnt from the first lines. If those have no times, it learns from the first later
 * ones that do. Throws if the input cannot be cut by time.
 * @param hasFormat The user has given the layout, so a stamp in any other counts for nothing.
 */
export async function requireTimes(reader: LogReader, text: Text, hasFormat: boolean): Promise<void> {
  const { learner } = reader;
  if (learner.studied === 0 || learner.hasTimes) return reader.requireTimes();
  let holdsStamp = false;
  learner.startAgain();
  for await (const lines of blocksOf(text)) {
    holdsStamp ||=
      !hasFormat && findDoubtful(reader, lines, { hides: ({ earliest }) => earliest !== undefined }) >= 0;
    if (learnUntilDated(reader, lines)) break;
  }
  learner.finish();
  if (learner.hasTimes || !holdsStamp) reader.requireTimes();
  else text.task.observer.warn?.(text.name, NO_OWN_STAMP);
}

async function* blocksOf(text: Text): AsyncGenerator<Lines> {
  const { source } = text;
  const mayGoOn = async (offset: number): Promise<boolean> =>
    source.knownSize !== undefined || (offset < MAX_STREAM_BYTES && (await source.hasMore(offset, PAUSE_MS)));
  for (let offset = text.start; await mayGoOn(offset); ) {
    const lines = await text.linesAt(offset, Infinity);
    if (!lines) return;
    offset = lines.end;
    yield lines;
  }
}

/** Studies one lot of "first lines" after another. Returns whether a whole lot has shown times. */
function learnUntilDated(reader: LogReader, { from, to }: Lines): boolean {
  const { learner, memory, eol } = reader;
  for (let at = from; at < to; ) {
    if (!learner.isLearning) learner.startAgain();
    const { studied } = learner;
    reader.learn({ from: at, to });
    if (learner.hasTimes && !learner.isLearning) return true;
    for (let count = studied; count < learner.studied; count++) at = memory.call.lineEnd(at, eol);
  }
  return false;
}
