/** Works out what a terminal would show of a record: its colours, and what is left after a line is redrawn. */
import Anser from 'anser';
import type { Row } from './protocol';

/** A record with more changes of colour is shown without them. */
const MAX_STYLES = 2000;
const MAX_TONED_LENGTH = 4000;
/** A move of the cursor cannot make a line longer than this. */
const MAX_COLUMN = 1000;
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are about control characters
/** What the scanner takes for an escape sequence, and so leaves out of a row's text. */
const ESCAPES = /\x1b(?:\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\[[ -?]*[@-~]|\([0-~])/g;
const COLOUR = /^\x1b\[[\d;]*m$/;
const MOVE = /^\x1b\[(\d*)([CDGK])$/;
const REDRAWS = /\r(?!\n)|\x08|\x1b\[\d*[CDG]|\x1b\[[12]K/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above
const TOKENS = new RegExp(`${ESCAPES.source}|\\r\\n|[^]`, 'g');
const KEYS = /(?<=^|\s)[\w.@-]{1,40}=|[{,] ?"[^"\\]{1,40}":/g;

export interface TextStyle {
  /** Colours as `R, G, B`. */
  readonly ink?: string;
  readonly paper?: string;
  readonly classes?: string;
}
type Styled = TextStyle & { readonly start: number; readonly end: number };

/** Text to draw. */
export interface Screen {
  readonly text: string;
  /** In order, and without overlaps. */
  readonly styles: readonly Styled[];
  /** The start and end of each match of the search. */
  readonly marks: readonly number[];
}

/** The record's text as it is stored, in its colours. */
export function storedScreenOf(row: Row): Screen {
  const { text, marks = [] } = row;
  return { text, marks, styles: coloursOf(row) ?? tonesOf(text) };
}

/** The record as a terminal would leave it. Undefined if nothing in it moves the cursor. */
export function redrawnScreenOf(row: Row): Screen | undefined {
  const written = row.ansi ?? row.text;
  if (!REDRAWS.test(written)) return undefined;
  const stored = storedScreenOf(row);
  const screen = { text: '', styles: [] as Styled[], marks: [] as number[] };
  let previous: Styled | undefined;
  for (const index of survivorsOf(written)) {
    const at = screen.text.length;
    const style = stored.styles[countUpTo(stored.styles, index, ({ end }) => end)];
    const own = style?.start <= index ? style : undefined;
    const start = own === previous && own ? (screen.styles.pop() as Styled).start : at;
    if (own) screen.styles.push({ ...own, start, end: at + 1 });
    previous = own;
    const isMatch = countUpTo(stored.marks, index, Number) % 2 === 1;
    if (isMatch !== (screen.marks.length % 2 === 1)) screen.marks.push(at);
    screen.text += stored.text[index] ?? ' ';
  }
  if (screen.marks.length % 2 === 1) screen.marks.push(screen.text.length);
  return screen;
}

/** Text that is no part of a record's own, such as a decoded field. What the search matched is marked in it too. */
export function screenOfValue(text: string, row: Row): Screen {
  const { marks = [] } = row;
  const matches = new Set(
    marks.flatMap((at, index) => (index % 2 ? [] : row.text.slice(at, marks[index + 1]))),
  );
  const found = [...matches]
    .map((match) => [text.indexOf(match), text.indexOf(match) + match.length])
    .filter(([start]) => start >= 0)
    .sort(([one], [other]) => one - other)
    .filter(([start], index, all) => all.slice(0, index).every(([, end]) => end <= start));
  return { text, marks: found.flat(), styles: tonesOf(text) };
}

/** For each character that stays on the screen, its index in the text without escapes. A blank cell is -1. */
function survivorsOf(written: string): number[] {
  const lines: number[][] = [];
  let cells: number[] = [];
  let column = 0;
  let index = 0;
  for (const [token] of written.matchAll(TOKENS)) {
    const [, amount, move] = MOVE.exec(token) ?? [];
    const steps = Number(amount) || 1;
    if (move === 'K') cells = erased(cells, column, Number(amount));
    else if (move === 'D' || token === '\b') column = Math.max(column - steps, 0);
    else if (move) column = Math.min(move === 'C' ? column + steps : steps - 1, Math.max(column, MAX_COLUMN));
    else if (token === '\r') column = 0;
    else if (token.endsWith('\n')) {
      lines.push([...cells, index + token.length - 1]);
      [cells, column] = [[], 0];
    } else if (token.length === 1) {
      while (cells.length < column) cells.push(-1);
      cells[column++] = index;
    }
    if (token.length === 1 || token === '\r\n') index += token.length;
  }
  return [...lines, cells].flat();
}

/** @param part 0 erases from the cursor on, 1 up to the cursor, and 2 the whole line. */
function erased(cells: number[], column: number, part: number): number[] {
  if (part === 1) return cells.fill(-1, 0, column + 1);
  cells.length = part === 0 ? Math.min(column, cells.length) : 0;
  return cells;
}

/** How many of the sorted items have a key of at most `limit`. */
function countUpTo<T>(items: readonly T[], limit: number, keyOf: (item: T) => number): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function coloursOf({ ansi, carried = '', text }: Row): Styled[] | undefined {
  if (ansi === undefined && !carried) return undefined;
  const coloured = (ansi ?? text).replace(ESCAPES, (sequence) => (COLOUR.test(sequence) ? sequence : ''));
  if (coloured.split('\x1b', MAX_STYLES).length === MAX_STYLES) return undefined;
  const parts = Anser.ansiToJson(carried + coloured, { remove_empty: true });
  if (parts.map(({ content }) => content).join('') !== text) return undefined;
  let end = 0;
  return parts.map(({ content, fg, bg, decorations }) => {
    end += content.length;
    const classes = decorations.map((name) => `ansi-${name}`).join(' ');
    return { start: end - content.length, end, ink: fg ?? undefined, paper: bg ?? undefined, classes };
  });
}

/** The keys of fields stand back, so that the eye goes to the rest. */
function tonesOf(text: string): Styled[] {
  return [...text.slice(0, MAX_TONED_LENGTH).matchAll(KEYS)].map(({ 0: { length }, index }) => ({
    start: index,
    end: index + length,
    classes: 'quiet',
  }));
}
