/** `--diff`: a result as a unified diff of its input. The hunks follow the cut's ranges, and no lines are compared. */
import type { Batches } from '../../cut/batch';
import { type Insertion, smallContent } from '../../input/content';
import { UTF8 } from '../../input/encodings';
import { CR, Format, LF } from '../../input/format';
import { Text } from '../../input/text';
import type { Engine } from '../../scan/engine';
import { LineScanner } from '../../scan/line-scanner';
import type { Display } from '../display';
import type { Output } from '../output';
import { lineChanges, type Piece } from './changes';
import { Hunks, painted } from './hunks';

const AS_PATCH_READS = new Format(UTF8, LF, false);
const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\t': '\\t', '\n': '\\n' };

export interface Difference {
  readonly input: Text;
  readonly result: Batches;
  /** What `--live` leaves at the top, byte-order mark included. */
  readonly blank?: Buffer;
}

/** @param engine Not the input's, which the result is still read with. */
export async function writeDiff(
  difference: Difference,
  display: Display,
  engine: Engine,
  output: Output,
): Promise<void> {
  const { name, source, format, start, task } = difference.input;
  const { asText, colours = false } = display;
  // The diff has the bytes as they are stored, so that patch can apply it. No patch can apply UTF-16.
  const showsText = format.encoding.unitBytes === 2 || (asText && format.decode !== undefined);
  const view = showsText ? { format, start } : { format: AS_PATCH_READS, start: 0 };
  const scanner = new LineScanner(new Text({ name, source, ...view }, engine.kernel, task), engine);
  const pieces = piecesOf(difference, view.start, display);
  const changes = lineChanges(scanner, pieces, showsText || !format.lineEnd.includes(CR));

  for (const sign of ['---', '+++'])
    await output.put(Buffer.from(`${painted(`${sign} ${headerName(name)}`, 'header', colours)}\n`));
  for await (const bytes of new Hunks(scanner, changes, colours).bytes()) await output.put(bytes);
  await output.flush();
}

/** All that the real run would write. @param top Where the diff's first line starts in the input. */
async function* piecesOf(
  { input: { format, start: markEnd }, result, blank }: Difference,
  top: number,
  { separates }: Display,
): AsyncGenerator<Piece> {
  const insertion = (start: number, inserted: Insertion): Piece => ({ start, end: start, inserted });
  const spaces = blank?.subarray(markEnd);
  // An empty result has no byte-order mark.
  let mark = top < markEnd ? [{ start: top, end: markEnd }] : [];
  if (spaces?.length) yield* [...mark.splice(0), insertion(markEnd, { size: spaces.length, head: spaces })];
  let keptTo: number | undefined;
  for await (const { ranges } of result) {
    for (const range of ranges) {
      yield* mark;
      mark = [];
      if (separates && keptTo !== undefined && range.start !== keptTo)
        yield insertion(keptTo, smallContent(format, format.lineEnd.includes(CR) ? '--\r' : '--\n'));
      yield range;
      keptTo = range.isHeader ? undefined : range.end;
    }
  }
}

/** patch takes a name to end at white space, unless a tab follows it or it is quoted as in C. */
function headerName(name: string): string {
  if (!/^ | $|["\\\p{Cc}]/u.test(name)) return name.includes(' ') ? `${name}\t` : name;
  const inOctal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${name.replace(/["\\\p{Cc}]/gu, (character) => ESCAPES[character] ?? inOctal(character))}"`;
}
