import type { Span } from '../scan/scanner';
import { type Batches, prepend, type Range } from './batch';

/** Directives that stay only because they describe some of the kept lines. */
export interface KeptDirectives extends Range {
  readonly areDirectives: true;
}

export interface Shape {
  /** The result, if it is all in one piece; empty if there is none. Undefined if it is scattered. */
  readonly piece: Span | undefined;
  /** If they were to be set apart: the directives that are kept from further up, and go before the piece. */
  readonly directives: readonly Span[];
  /** The same result, from its beginning. */
  readonly batches: Batches;
}

/**
 * Reads a result for as long as it is in one piece, which is what decides how a file can be changed.
 * @param movesDirectives The method can move directives down to the piece, so they do not make a result scattered.
 */
export async function peekShape(batches: Batches, movesDirectives = false): Promise<Shape> {
  const directives: Span[] = [];
  let peeked: Range[] = [];
  let isOnlyDirectives = movesDirectives;
  let settled = 0;
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    const { ranges } = next.value;
    settled = Math.max(settled, next.value.settled);
    for (const [index, range] of ranges.entries()) {
      const { start, end, isHeader, inserted } = range;
      if (isOnlyDirectives && start !== peeked[0]?.end) directives.push(...peeked.splice(0));
      isOnlyDirectives &&= 'areDirectives' in range;
      const [piece] = peeked;
      if (inserted || (piece && start !== piece.end)) {
        const first = { ...next.value, ranges: [...directives, ...peeked, ...ranges.slice(index)] };
        return { piece: undefined, directives: [], batches: prepend([first], batches) };
      }
      peeked = [{ start: piece?.start ?? start, end, isHeader }];
    }
  }
  const only = { ranges: [...directives, ...peeked], settled, read: settled };
  return { piece: peeked[0] ?? { start: 0, end: 0 }, directives, batches: prepend([only], []) };
}
