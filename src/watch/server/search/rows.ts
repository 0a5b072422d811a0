/** Makes the rows that the page draws, and the records that the routes give. */
import { ESC } from '../../../input/format';
import type { Row } from '../../page/protocol';
import { isoOf } from '../../plain';
import type { SourceRecord } from '../../record';
import type { LogRecord, PlainRecord } from '../../types';

export type RowDetails = Pick<Row, 'id' | 'link' | 'place' | 'time' | 'marks' | 'carried' | 'isUnfinished'>;

export function rowOf(record: LogRecord, details: RowDetails): Row {
  const { level, source, text, fields, bytes, fieldReader } = record as SourceRecord;
  const message = String(record.field('message') ?? '');
  const lineEnd = text.search(/\r?\n|$/);
  const isRestOfLine = text.endsWith(message, lineEnd);
  return {
    ...details,
    level,
    source,
    text,
    fields,
    format: fieldReader.format(bytes),
    message: isRestOfLine ? lineEnd - message.length : message,
    ansi: bytes.includes(ESC) ? bytes.toString().replace(/\r?\n$/, '') : undefined,
    carried: details.carried || undefined,
  };
}

/** As in `--format json`, where a record without any time has that of its reading. */
export function plainRowOf({ time, level, source, text, fields }: Row): PlainRecord {
  return { time: isoOf(time ?? Date.now()), level, source, text, fields };
}
