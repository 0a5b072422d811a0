import { AllorError } from '../errors';
import type { Cutting } from './plan';

/** A start inside a range means that the start above it has lost its end, and what follows that is the user's. */
export function lostMarker({ scanner, plan }: Cutting, startLine: number, againLine: number): AllorError {
  const { start, end } = plan;
  const problem = `line ${againLine} matches the start again, before the range from line ${startLine} has ended`;
  const mayEndOnStart = start?.keepsUnit && end?.keepsUnit && !end.isInStart;
  const otherwise = mayEndOnStart ? `, or add --same-line if it is on line ${startLine}` : '';
  return new AllorError(
    'MARKER',
    scanner.text.name,
    `${problem}; put back the end that is missing above it${otherwise}`,
  );
}
