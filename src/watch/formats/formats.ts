/** How records and notices are written to stdout and to files. */
import { printable } from '../../cli/print';
import type { DestinationConfig } from '../config/types';
import { listOf, msOf } from '../config/values';
import { plainNotice, plainRecord } from '../plain';
import type { Plugins } from '../plugins';
import type { LogRecord } from '../types';
import { csvFormat } from './csv';
import { encodeBytes, encodeJson, encodeLines } from './encoding';
import type { Format } from './format';
import { rateFormat } from './rate';
import { paint, printableJson, printableLines } from './terminal';

export const FORMATS = ['text', 'json', 'csv', 'rate'];

export interface FormatContext {
  readonly isTerminal: boolean;
  readonly plugins: Plugins;
  areSourcesSeveral(): boolean;
}

export function formatOf(config: DestinationConfig, context: FormatContext): Format {
  const { format = 'text', columns, every = '1s', showSource } = config;
  const { isTerminal, plugins } = context;
  const showsSource = (): boolean => showSource ?? context.areSourcesSeveral();
  switch (format) {
    case 'text':
      if (!isTerminal) return { records: (records) => encodeBytes(records, showsSource()), isBare: true };
      return byLine((record) => (showsSource() ? `${printable(record.source)}:` : '') + shown(record));
    case 'json': {
      const json = (value: object): string =>
        isTerminal ? printableJson(JSON.stringify(value)) : JSON.stringify(value);
      return {
        ...(isTerminal ? byLine((record) => json(plainRecord(record))) : { records: encodeJson }),
        notice: (notice) => `${json(plainNotice(notice))}\n`,
      };
    }
    case 'csv':
      return csvFormat(listOf(columns), isTerminal);
    case 'rate':
      return { ...rateFormat(msOf(every)), isBare: true };
    default: {
      const custom = plugins.format(format);
      const line = (record: LogRecord): string => custom(record).replace(/\n$/, '');
      return byLine(isTerminal ? (record) => paint(line(record), null) : line);
    }
  }
}

function byLine(lineOf: (record: LogRecord) => string): Format {
  return { records: (records) => encodeLines(records, lineOf) };
}

function shown(record: LogRecord): string {
  if (process.env.NO_COLOR) return printableLines(record.text);
  return paint(
    Buffer.from(record.bytes)
      .toString()
      .replace(/\r?\n$/, ''),
    record.level,
  );
}
