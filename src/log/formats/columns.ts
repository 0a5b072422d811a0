/** Rows whose fields are named by a line above them: a `#Fields:` directive, or the header of a CSV file. */
import { COMMA, CR, hasAt, MINUS, QUOTE, SEMICOLON, SPACE, TAB } from '../bytes';
import type { Fields } from '../fields/fields';
import { TEXT } from '../fields/layout';
import { Addresses, type LogMemory, type Stretch } from '../memory';
import { HASH } from '../time/directives';

export interface Columns {
  /** The name of the format. */
  readonly format: string;
  readonly names: readonly string[];
  /** The place of each name. Of two columns with one name, the first counts. */
  readonly places: ReadonlyMap<string, number>;
  /** Undefined under a directive, where a row that has a tab is split at tabs, and any other row at spaces. */
  readonly separator: number | undefined;
}

/** The lines that name columns. A test reads each sample. */
export const DIRECTIVES = [
  {
    format: 'W3C',
    opening: '#Fields:',
    sample: ['#Fields: date time c-ip cs(Referer) sc-status', '2026-03-02 08:15:03 192.0.2.1 - 404'],
    fields: { date: '2026-03-02', time: '08:15:03', 'c-ip': '192.0.2.1', 'sc-status': '404' },
  },
  {
    format: 'Zeek',
    opening: '#fields',
    sample: ['#fields\tts\tid.orig_h\tservice\tnote', '1772439303.120\t192.0.2.1\t-\tport scan'],
    fields: { ts: '1772439303.120', 'id.orig_h': '192.0.2.1', note: 'port scan' },
  },
] as const;

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const OPENINGS = DIRECTIVES.map(({ opening }) => Buffer.from(opening));
const MAX_DIRECTIVE_BYTES = 64 << 10;

/** IIS repeats its directive at each start. The same text gives the same object, so callers can compare those. */
let lastDirective: { text: string; columns: Columns } | undefined;

/** The directives among some lines, in order, each with its address. */
export function directivesIn(
  memory: LogMemory,
  { from, to }: Stretch,
  eol: number,
): { address: number; columns: Columns }[] {
  const { bytes } = memory;
  const lines = bytes.subarray(0, to);
  const found: { address: number; columns: Columns }[] = [];
  for (const [index, opening] of OPENINGS.entries()) {
    for (let at = lines.indexOf(opening, from); at >= 0; at = lines.indexOf(opening, at + 1)) {
      const start = at - 3 >= from && hasAt(bytes, at - 3, BYTE_ORDER_MARK) ? at - 3 : at;
      if (start > from && bytes[start - 1] !== eol) continue;
      const end = memory.call.lineEnd(at, eol) - 1;
      if (end - at > MAX_DIRECTIVE_BYTES) continue;
      const text = bytes.toString('utf8', at, end);
      const names = text.slice(opening.length).trim().split(/\s+/);
      if (lastDirective?.text !== text)
        lastDirective = { text, columns: columnsNamed(DIRECTIVES[index].format, names, undefined) };
      found.push({ address: start, columns: lastDirective.columns });
    }
  }
  return found.sort((one, other) => one.address - other.address);
}

/** The columns that a header names, if it has a tab, a semicolon or a comma. `end` is after its terminator. */
export function columnsOfHeader(fields: Fields, start: number, end: number): Columns | undefined {
  const row = new Row(fields);
  const textEnd = fields.memory.bytes[end - 2] === CR ? end - 2 : end - 1;
  const split = (separator: number): number => row.split(start, textEnd, separator, Infinity);
  const separator = split(TAB) > 1 ? TAB : split(SEMICOLON) >= split(COMMA) ? SEMICOLON : COMMA;
  if (split(separator) < 2) return undefined;
  const names = Array.from({ length: row.count }, (_, place) => row.holdCell(place).text());
  return columnsNamed(separator === TAB ? 'TSV' : 'CSV', names, separator);
}

function columnsNamed(format: string, names: string[], separator: number | undefined): Columns {
  const places = new Map<string, number>();
  for (const [place, name] of names.entries()) if (!places.has(name)) places.set(name, place);
  return { format, names, places, separator };
}

/** The cells of one row at a time. A value that it finds is left in its `Fields`. */
export class Row {
  /** Undefined if the line is no row of the columns that it was read with. */
  columns: Columns | undefined;
  private readonly bounds = new Addresses();

  constructor(private readonly fields: Fields) {}

  get count(): number {
    return this.bounds.length / 2;
  }

  /** A CSV row may be short or long. Under a directive, only a line with the right number of cells is a row. */
  read(columns: Columns, from: number, end: number): void {
    const { bytes } = this.fields.memory;
    const { separator, names } = columns;
    let isRow = from < end;
    if (separator !== undefined) this.split(from, end, separator, names.length);
    else {
      let at = from;
      while (at < end && bytes[at] !== TAB) at++;
      isRow &&=
        bytes[from] !== HASH &&
        this.split(from, end, at < end ? TAB : SPACE, names.length + 1) === names.length;
    }
    this.columns = isRow ? columns : undefined;
  }

  find(name: string): boolean {
    const place = this.columns?.places.get(name);
    if (place === undefined || place >= this.count) return false;
    const { start, end, memory } = this.holdCell(place);
    return this.columns?.separator !== undefined || end !== start + 1 || memory.bytes[start] !== MINUS;
  }

  /** Finds up to `most` cells, and returns how many. The spaces round a cell are not part of it. */
  split(from: number, end: number, separator: number, most: number): number {
    const { bounds } = this;
    const { bytes } = this.fields.memory;
    bounds.length = 0;
    for (let at = from; at <= end && bounds.length < most * 2; at++) {
      while (at < end && bytes[at] === SPACE) at++;
      if (at === end && separator === SPACE) break;
      const start = at;
      at = Math.max(at, closingQuote(bytes, at, end));
      while (at < end && bytes[at] !== separator) at++;
      let last = at;
      while (last > start && bytes[last - 1] === SPACE) last--;
      bounds.pushLine(start, last);
    }
    return this.count;
  }

  /** In a quoted cell, two quotes stand for one. */
  holdCell(place: number): Fields {
    const { fields } = this;
    const { bytes } = fields.memory;
    const start = this.bounds.items[place * 2];
    const end = this.bounds.items[place * 2 + 1];
    if (closingQuote(bytes, start, end) !== end - 1) return fields.hold(TEXT, start, end);
    if (bytes.indexOf(QUOTE, start + 1) === end - 1) return fields.hold(TEXT, start + 1, end - 1);
    return fields.holdText(bytes.toString('latin1', start + 1, end - 1).replaceAll('""', '"'), 'latin1');
  }
}

/** Returns -1 unless a quote opens at `open`, and closes before `end`. */
function closingQuote(bytes: Buffer, open: number, end: number): number {
  if (open >= end || bytes[open] !== QUOTE) return -1;
  for (let at = open + 1; at < end; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (at + 1 === end || bytes[at + 1] !== QUOTE) return at;
    at++;
  }
  return -1;
}
