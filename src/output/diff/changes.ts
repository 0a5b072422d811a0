/**
 * From the pieces of a result to the lines that a diff shows as changed.
 *
 * `patch` takes a file for lines that end in LF, and a cut's pieces need not be such lines. A byte-order mark
 * stays when line 1 goes, a last line can get a line end, and a file with CR line ends is one line to `patch`.
 * So a line counts as unchanged only if it is kept whole and is a whole line of the result too. Kept bytes that
 * do not make such a line are shown as removed and added again.
 */
import type { Insertion } from '../../input/content';
import type { LineScanner } from '../../scan/line-scanner';
import type { Span } from '../../scan/scanner';

/** Kept bytes of the input or, with `inserted`, new ones that go in at `start`. */
export interface Piece extends Span {
  readonly inserted?: Insertion;
}

/** Whole lines of the input, and the pieces that take their place. Either may be none. */
export interface LineChange {
  readonly removed: Span;
  readonly added: readonly Piece[];
}

/**
 * @param scanner Of the input, with the lines that the diff has.
 * @param insertsLines Whether an insertion ends in such a line end.
 */
export async function* lineChanges(
  scanner: LineScanner,
  pieces: AsyncIterable<Piece>,
  insertsLines: boolean,
): AsyncGenerator<LineChange> {
  const { text } = scanner;
  const { lineEnd } = text.format;
  const size = await text.source.size();
  const startsLine = async (offset: number): Promise<boolean> =>
    offset === text.start ||
    (offset - lineEnd.length >= text.start && lineEnd.equals(await bytesOf(offset - lineEnd.length, offset)));
  const bytesOf = async (start: number, end: number): Promise<Buffer> => {
    const bytes = Buffer.from(await text.bytesAt(start, end));
    return start + bytes.length < end
      ? Buffer.concat([bytes, await bytesOf(start + bytes.length, end)])
      : bytes;
  };
  const lineEndAfter = (offset: number): Promise<number> => scanner.endOfUnit(text.start, offset, size);

  /** The change that is being gathered starts here, and adds these. */
  let from = text.start;
  let added: Piece[] = [];
  /** The result so far ends inside a line. */
  let isOpen = false;
  const changeUpTo = (end: number, next = end): LineChange[] => {
    const changes = from < end || added.length > 0 ? [{ removed: { start: from, end }, added }] : [];
    [from, added] = [next, []];
    return changes;
  };

  for await (const [piece, isLast] of joined(pieces)) {
    const { start, end, inserted } = piece;
    const isAligned = !isOpen && (await startsLine(start));
    if (inserted) {
      // Each replaced range gets a change of its own, so that a long run of them is not held in memory.
      if (isAligned && added.length > 0) yield* changeUpTo(start);
      added.push(piece);
      isOpen = !insertsLines;
      continue;
    }
    isOpen = !(await startsLine(end));
    const first = isAligned ? start : await lineEndAfter(start);
    const isWhole = !isOpen || (isLast && end === size);
    const last = isWhole ? end : (await scanner.skipUp(text.start, await lineEndAfter(end - 1), 1)).offset;
    if (first >= last) {
      added.push(piece);
      continue;
    }
    if (start < first) added.push({ start, end: first });
    yield* changeUpTo(first, last);
    if (last < end) added.push({ start: last, end });
  }
  yield* changeUpTo(size);
}

/** Joins kept pieces that touch, and tells of each whether it is the last. */
async function* joined(pieces: AsyncIterable<Piece>): AsyncGenerator<[piece: Piece, isLast: boolean]> {
  let held: Piece | undefined;
  for await (const piece of pieces) {
    if (held && !held.inserted && !piece.inserted && held.end === piece.start) {
      held = { start: held.start, end: piece.end };
      continue;
    }
    if (held) yield [held, false];
    held = piece;
  }
  if (held) yield [held, true];
}
