/** What a closed record shows of its text. */
import type { Row } from './protocol';
import { messageFirst } from './structured';
import { redrawnScreenOf, type Screen, screenOfValue, storedScreenOf } from './terminal';
import { flattened } from './terms';
import { bytes } from './words';

/** No more of a closed record is drawn. */
const CLOSED_LENGTH = 2000;
/** A first match further along than this may be out of sight, so it is shown below. */
const IN_SIGHT = 100;
const EXCERPT_LEAD = 40;
/** Fields that a row shows in a column or as its message, or that only belong to a container's wrapper. */
const SHOWN_ELSEWHERE = /^(time|timestamp|ts|@timestamp|level|msg|message|@m|log|stream)$/;

export interface Part {
  readonly screen: Screen;
  readonly from: number;
  readonly to: number;
  /** Its class. A `head` is the stamp and the level, which the columns show. */
  readonly role?: string;
}

export interface Outline {
  /** How many lines follow the first. */
  readonly more: number;
  /** The first line, in the order in which it is shown. */
  readonly parts: readonly Part[];
  /** The stored text round a match that would not be seen. */
  readonly excerpt?: Part;
}

export function outlineOf(row: Row): Outline {
  const { text, marks: [match] = [] } = row;
  const stored = storedScreenOf(row);
  const redrawn = redrawnScreenOf(row);
  const parts = redrawn ? redrawnParts(row, redrawn) : partsOf(row, stored);
  const outline = { more: text.split('\n').length - 1, parts };
  if (match === undefined || isMatchInSight(parts)) return outline;
  const from = Math.max(text.lastIndexOf('\n', match) + 1, match - EXCERPT_LEAD);
  const to = Math.min(lineEndIn(text, match), from + CLOSED_LENGTH);
  return { ...outline, excerpt: { screen: stored, from, to } };
}

export function lineEndIn(text: string, at = 0): number {
  return (text.indexOf('\n', at) + 1 || text.length + 1) - 1;
}

function isMatchInSight(parts: readonly Part[]): boolean {
  let column = 0;
  for (const { screen, from, to, role } of parts) {
    if (role === 'head') continue;
    if (
      screen.marks.some(
        (at, index) => index % 2 === 0 && at >= from && at < to && column + at - from < IN_SIGHT,
      )
    )
      return true;
    column += to - from;
  }
  return false;
}

function partsOf(row: Row, screen: Screen): Part[] {
  const { text, message, fields } = row;
  const line = text.slice(0, Math.min(lineEndIn(text), CLOSED_LENGTH));
  const structured = messageFirst(row, line);
  if (structured) return structured.map((stretch) => ({ ...stretch, screen }));
  const value = (shown: unknown, role: string): Part[] => {
    if (shown === undefined || shown === '') return [];
    const own = screenOfValue(String(shown).slice(0, CLOSED_LENGTH), row);
    return [{ screen: own, from: 0, to: own.text.length, role: `value ${role}` }];
  };
  // A request that is not three words has no path, and is shown as it is stored.
  if (row.format === 'access log' && 'path' in fields) {
    const { method, path, status, client, user, agent } = fields;
    const size = fields.bytes === undefined ? undefined : bytes(Number(fields.bytes));
    return [
      ...value(status, 'status'),
      ...value(method, 'method'),
      ...value(path, 'path'),
      ...[size, client, user, agent].flatMap((each) => value(each, 'rest')),
    ];
  }
  if (typeof message === 'string') {
    const others = flattened(fields).filter(([name]) => !SHOWN_ELSEWHERE.test(name));
    const pairs = others.map(
      ([name, each]) => `${name}=${typeof each === 'string' ? each : JSON.stringify(each)}`,
    );
    const shown = message.slice(0, lineEndIn(message));
    return [
      ...value(shown, 'message'),
      ...value(pairs.filter((pair) => !shown.includes(pair)).join(' '), 'rest'),
    ];
  }
  const start = startOfMessage(row, line.length);
  // Syslog names the program before the message.
  const { program, pid } = line.slice(0, start).includes(String(fields.program)) ? fields : {};
  return [
    { screen, from: 0, to: start, role: 'head' },
    ...value(program && `${program}${pid === undefined ? '' : `[${pid}]`}`, 'rest'),
    { screen, from: start, to: line.length },
  ];
}

/** A progress bar may be drawn over its stamp, and then nothing is left to hide. */
function redrawnParts(row: Row, screen: Screen): Part[] {
  const to = Math.min(lineEndIn(screen.text), CLOSED_LENGTH);
  const head = row.text.slice(0, startOfMessage(row, to));
  const start = screen.text.startsWith(head) ? head.length : 0;
  return [
    { screen, from: 0, to: start, role: 'head' },
    { screen, from: start, to },
  ];
}

/** The whole line is shown if it has no message, or a match before its message. */
function startOfMessage(
  { message, marks: [match = Infinity] = [], time, level }: Row,
  lineEnd: number,
): number {
  const isHidden = typeof message === 'number' && message < lineEnd && match >= message;
  return isHidden && (time !== null || level !== null) ? message : 0;
}
