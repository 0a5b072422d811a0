/** Puts the feed's items in order with what else the log shows: unfinished lines, and the ends of commands. */
import type { Item } from './feed';
import type { Exit, Row } from './protocol';

export type LogLine =
  | Item
  | { readonly key: string; readonly kind: 'unfinished'; readonly row: Row }
  | { readonly key: string; readonly kind: 'exit'; readonly exit: Exit };

/** @param tail What follows the items. Undefined if they do not reach to the present. */
export function linesOf(
  items: readonly Item[],
  exits: readonly Exit[],
  tail: readonly Row[] | undefined,
): readonly LogLine[] {
  const exitLine = (exit: Exit): LogLine => ({ kind: 'exit', key: `exit ${exit.time} ${exit.source}`, exit });
  const lines: LogLine[] = [];
  let next = 0;
  for (const item of items) {
    for (; next < exits.length && item.kind === 'row' && isAfter(item.row, exits[next]); next++) {
      // Above the first item there may be records between the exit and this one.
      if (lines.length > 0) lines.push(exitLine(exits[next]));
    }
    lines.push(item);
  }
  if (!tail) return lines;
  return [
    ...lines,
    ...exits.slice(next).map(exitLine),
    ...tail.map((row): LogLine => ({ kind: 'unfinished', key: row.place, row })),
  ];
}

/** The time of the nearest row above the line that has one. */
export function timeAbove(lines: readonly LogLine[], index: number): number | undefined {
  for (let at = index - 1; at >= 0; at--) {
    const line = lines[at];
    if (line.kind === 'row') return line.row.time ?? undefined;
  }
  return undefined;
}

function isAfter({ id, time }: Row, exit: Exit): boolean {
  return id === undefined ? (time ?? 0) > exit.time : id >= exit.before;
}
