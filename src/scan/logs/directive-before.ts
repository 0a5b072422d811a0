import { BLOCK_BYTES, type Block } from '../../input/block';
import type { Format } from '../../input/format';
import { directivesIn, type LogReader, type Stretch } from '../../log';
import { HASH } from '../../log/time/directives';

/** The part of a file that lies before an input which begins in its middle. */
export interface FileBefore {
  readonly size: number;
  bytesAt(start: number, length: number): Buffer;
}

const TOP_BYTES = 64 << 10;

/**
 * Searches the file backwards for a block that has a directive. Only a file with one near its top is searched,
 * so that no other log is read from end to start.
 */
export function blockWithLastDirective(
  file: FileBefore,
  format: Format,
  blockOf: (stored: Buffer) => Block,
  hasDirective: (block: Block) => boolean,
): Block | undefined {
  const floor = format.mark.length;
  if (file.size <= floor) return undefined;
  const top = file.bytesAt(floor, Math.min(TOP_BYTES, file.size - floor));
  if (!hasDirective(blockOf(top.subarray(0, format.lastLineEnd(top))))) return undefined;
  for (let end = file.size; end > floor; ) {
    const start = Math.max(floor, end - BLOCK_BYTES);
    const stored = file.bytesAt(start, end - start);
    const firstWhole = start > floor ? format.firstLineEnd(stored) : 0;
    // A line that fills a whole block is no directive.
    const hasWholeLines = start === floor || (firstWhole > 0 && firstWhole < stored.length);
    const block = hasWholeLines ? blockOf(stored.subarray(firstWhole)) : undefined;
    if (block && hasDirective(block)) return block;
    end = hasWholeLines ? start + firstWhole : start;
  }
  return undefined;
}

/** The last line that names columns, with the directives just above it, which may say what zone the times are in. */
export function directivesAround({ memory, eol }: LogReader, lines: Stretch): Stretch {
  const address = directivesIn(memory, lines, eol).at(-1)?.address ?? lines.from;
  let from = address;
  while (from > lines.from && memory.bytes[memory.call.lineStart(lines.from, from - 1, eol)] === HASH)
    from = memory.call.lineStart(lines.from, from - 1, eol);
  return { from, to: memory.call.lineEnd(address, eol) };
}
