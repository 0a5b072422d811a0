/** Puts the message of a line of JSON or logfmt first, and leaves out the pairs that the columns show. */
import type { Row } from './protocol';

const MESSAGE =
  /(?:(?:"(?:msg|message|@m)": ?|(?<!\S)(?:msg|message)=)"((?:[^"\\]|\\.)+)"|(?<!\S)msg=([^\s"]+))(?:, ?| )?/d;
const IN_COLUMNS =
  /(?:"(?:time|timestamp|ts|@timestamp|level)": ?|(?<!\S)(?:time|ts|level)=)(?:"[^"\\]*"|[\w.:+-]+)(?:, ?| )?/g;

export interface LinePart {
  readonly from: number;
  readonly to: number;
  readonly role: 'message' | 'rest';
}

/** The stretches of the line in the order to show them. Undefined if it is not such a line. */
export function messageFirst({ fields, level, marks = [] }: Row, line: string): LinePart[] | undefined {
  // Docker Compose and others put a name before the object.
  const start = /^(?:[^{"]{0,80}(?=\{")|(?=\{|[\w.@-]+=))/.exec(line)?.[0].length;
  if (start === undefined || Object.keys(fields).length === 0) return undefined;
  const found = MESSAGE.exec(line);
  const nested = start + 1 + (/[[{]/.exec(line.slice(start + 1))?.index ?? line.length);
  const message = found?.indices?.[1] ?? found?.indices?.[2];
  if (!found || !message || found.index < start) return undefined;
  const hasMatch = (from: number, to: number): boolean =>
    marks.some((start, at) => at % 2 === 0 && start < to && marks[at + 1] > from);
  const repeated = [...line.matchAll(IN_COLUMNS)].filter(
    ({ 0: pair, index }) => level && index < nested && !hasMatch(index, index + pair.length),
  );
  const rest: LinePart[] = [];
  let from = start;
  for (const { 0: pair, index } of [found, ...repeated].sort((one, other) => one.index - other.index)) {
    if (index < from) continue;
    rest.push({ from, to: index, role: 'rest' });
    from = index + pair.length;
  }
  const last = rest.findLastIndex((part) => part.to > part.from);
  // What was the last pair leaves no comma behind.
  if (line[from] === '}' && last >= 0)
    rest[last] = {
      ...rest[last],
      to: rest[last].from + line.slice(rest[last].from, rest[last].to).replace(/, ?$/, '').length,
    };
  rest.push({ from, to: line.length, role: 'rest' });
  const isBare = rest.every((part) => /^[{},\s]*$/.test(line.slice(part.from, part.to)));
  return [
    { from: 0, to: start, role: 'rest' },
    { from: message[0], to: message[1], role: 'message' },
    ...(isBare ? [] : rest),
  ];
}
