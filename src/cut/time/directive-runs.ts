/** Finds the runs of directives in a W3C, IIS or Zeek log that name its columns. */
import type { Lines } from '../../input/block';
import { CR, SPACE, skipBlanks } from '../../log/bytes';
import { skipInvisible } from '../../log/head';
import { directiveName, HASH, isDirective, namesColumns } from '../../log/time/directives';
import type { LineScanner } from '../../scan/line-scanner';
import { type Span, searchDown, skipDown } from '../../scan/scanner';
import type { LineTest } from '../../scan/selector';

/** Zeek's `#close` ends the log above it, so no run begins with it. */
const CLOSE = 'close';

/** Only the first hit is given. */
const BEGINS_RUN: LineTest = {
  pick: async (scanner, { from, to }) => {
    const { kernel } = scanner.engine;
    const bytes = kernel.bytes.subarray(0, to);
    for (let at = bytes.indexOf(HASH, from); at >= 0; ) {
      const [start, end] = [kernel.call.lineStart(from, at, scanner.text.format.eol), scanner.lineBelow(at)];
      const isFirst = skipInvisible(bytes, start, end) === at;
      if (isFirst && isDirective(bytes, at) && directiveName(bytes, at) !== CLOSE)
        return Uint32Array.of(start, end);
      at = bytes.indexOf(HASH, end);
    }
    return new Uint32Array();
  },
};

/** Whether the first line is a directive, or the second, below the line of spaces that `--live` leaves. */
export async function beginsWithDirective(scanner: LineScanner): Promise<boolean> {
  const { text } = scanner;
  // Most files are ruled out without reading a line, which may be of any length.
  const first = await text.bytesAt(text.start, text.start + text.format.encoding.unitBytes);
  if (![HASH, SPACE, CR, text.format.eol].some((byte) => first.includes(byte))) return false;
  const { from, to } = (await text.linesAt(text.start, Infinity)) as Lines;
  const { bytes } = scanner.engine.kernel;
  const afterBlanks = skipBlanks(bytes, from);
  const at = bytes[afterBlanks] < SPACE ? scanner.lineBelow(from) : from;
  return at < to && isDirective(bytes, at);
}

/** The runs that begin between two offsets. The last may go on past `to`, and so may any that directly follow it. */
export async function directiveRunsIn(scanner: LineScanner, from: number, to: number): Promise<Span[]> {
  const runs: Span[] = [];
  for (let offset = from, limit = to; offset < limit; ) {
    const first = await searchDown(scanner, { all: [BEGINS_RUN], none: [] }, offset, limit, 1);
    if (!first) break;
    const { end, hasNames } = await runFrom(scanner, first.start);
    if (hasNames) runs.push({ start: first.start, end });
    offset = end;
    limit = Math.max(limit, (await skipDown(scanner, end, Infinity, 1)).offset);
  }
  return runs;
}

/** A server that starts twice without an entry writes two runs in a row. The second begins as the first did. */
async function runFrom(scanner: LineScanner, start: number): Promise<{ end: number; hasNames: boolean }> {
  let hasNames = false;
  let firstName: string | undefined;
  for (let offset = start; ; ) {
    const lines = await scanner.text.linesAt(offset, Infinity);
    if (!lines) return { end: offset, hasNames };
    const { bytes } = scanner.engine.kernel;
    for (let at = lines.from, end = 0; at < lines.to; at = end) {
      end = scanner.lineBelow(at);
      const first = skipInvisible(bytes, at, end);
      const name = directiveName(bytes, first);
      if (name === undefined || (hasNames && name === firstName))
        return { end: lines.block.offsetOf(at), hasNames };
      firstName ??= name;
      hasNames ||= namesColumns(bytes, first);
    }
    offset = lines.end;
  }
}
