import type { Text } from '../input/text';
import { type Batches, stretch } from './plan';

/**
 * Everything from `from` to `limit`. A file's rest is one batch and is not read; a stream's comes as it arrives.
 * @param wholeLines Whether each batch must end at the end of a line.
 */
export async function* restOf(text: Text, from: number, limit: number, wholeLines: boolean): Batches {
  const { source } = text;
  const byBlock = wholeLines && source.knownSize === undefined;
  for (let start = from; start < limit; ) {
    const end = byBlock
      ? (await text.linesAt(start, limit))?.end
      : Math.min(limit, await source.extent(start));
    if (end === undefined || end <= start) return;
    yield stretch(start, end);
    start = end;
  }
}
