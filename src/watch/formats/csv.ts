import { isoOf, textOf } from '../plain';
import type { LogRecord } from '../types';
import type { Format } from './format';
import { printableLines } from './terminal';

const DEFAULT_COLUMNS = ['time', 'level', 'source', 'text'];
/** csv-stringify's `escape_formulas` would take -5 for one, and misses one after a space. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function csvFormat(given: readonly string[], isTerminal: boolean): Format {
  const { stringify }: typeof import('csv-stringify/sync') = require('csv-stringify/sync');
  const columns = given.length > 0 ? given : DEFAULT_COLUMNS;
  const inert = (cell: string | null): string => {
    const text = isTerminal ? printableLines(cell ?? '') : (cell ?? '');
    return FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  };
  const table = (rows: readonly (readonly (string | null)[])[]): string =>
    stringify(
      rows.map((row) => row.map(inert)),
      {
        record_delimiter: 'windows',
        quoted_match: /[\r\n]/,
        quoted_empty: columns.length === 1 || undefined,
      },
    );
  return {
    header: table([columns]),
    records: (records) => table(records.map((record) => columns.map((column) => cellOf(record, column)))),
    notice: false,
  };
}

function cellOf(record: LogRecord, column: string): string | null {
  if (column === 'time') return isoOf(record.time);
  if (column === 'level' || column === 'source' || column === 'text') return record[column];
  return textOf(record.field(column));
}
