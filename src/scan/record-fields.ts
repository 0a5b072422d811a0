/**
 * Reads records that have left the scanner. It has a kernel of its own, since a record may be asked at any
 * moment, and growing the scanner's memory would void the views of an input that is at work there.
 */
import { LF } from '../input/format';
import {
  type Columns,
  LogReader,
  LongLines,
  NONE_OPEN,
  parseZone,
  type ReaderOptions,
  type Stretch,
} from '../log';
import { LITERAL } from '../log/fields/layout';
import { Kernel } from './kernel';

const ESC = 0x1b;
/** The kernel copies 16 bytes at a time. */
const SLACK_BYTES = 32;
const USUAL_BYTES = 64 << 10;

let kernel: Kernel | undefined;

/** Reads the records of one input as the input's own reader does. */
export class FieldReader {
  private reader: LogReader | undefined;

  /**
   * @param columns Those that were in force at the records.
   * @param joinsParts A record may be several lines.
   */
  constructor(
    readonly options: ReaderOptions,
    readonly columns: Columns | undefined,
    readonly joinsParts: boolean,
  ) {}

  /** The fields that JSON output shows. */
  fields(record: Buffer): Record<string, unknown> {
    return this.read(record).object();
  }

  /** A field as `--where` finds it: its text, or JSON's null. Undefined if it is not there. */
  field(record: Buffer, name: string): string | null | undefined {
    const reader = this.read(record);
    const found = reader.value(reader.fields.field(name));
    const isLiteral = found?.kind === LITERAL;
    const text = found?.text();
    return isLiteral && text === 'null' ? null : text;
  }

  /** The name of the record's format, such as `access log`. */
  format(record: Buffer): string | undefined {
    return this.read(record).formatName();
  }

  private read(record: Buffer): LogReader {
    const joins = this.joinsParts && this.options.habits?.hasContainers;
    const firstEnd = joins ? -1 : record.indexOf(LF);
    const { memory, ...lines } = load(firstEnd < 0 ? record : record.subarray(0, firstEnd));
    this.reader ??= new LogReader(memory, { ...this.options, eol: LF });
    const { reader, columns } = this;
    const records = joins ? { longLines: new LongLines(reader.wrappers, lines, NONE_OPEN) } : undefined;
    return reader.enter({ lines, columns, records }).moveTo(lines.from, memory.call.lineEnd(lines.from, LF));
  }
}

/** For a record whose input is not known. */
export const PLAIN_FIELDS = new FieldReader(
  { name: 'record', eol: LF, zone: parseZone('UTC') },
  undefined,
  false,
);

export function withoutEscapes(record: Buffer): string {
  const { memory, from, to } = load(record);
  return memory.bytes.toString('utf8', from, to - 1);
}

/** Copies the text in, less its escape sequences, and puts a line end after it. */
function load(text: Buffer): Stretch & { memory: Kernel } {
  kernel ??= new Kernel();
  const room = Math.max(text.length + SLACK_BYTES, USUAL_BYTES);
  const stored = kernel.area('stored', room);
  const end = stored + text.length + 1;
  kernel.bytes.set(text, stored);
  kernel.bytes[end - 1] = LF;
  if (!text.includes(ESC)) return { memory: kernel, from: stored, to: end };
  const from = kernel.area('shown', room);
  return { memory: kernel, from, to: kernel.call.copyWithoutEscapes(stored, end, from, LF) };
}
