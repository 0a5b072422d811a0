import { type Extract, extract, NO_FACTS } from '../scan/extract';
import type { LineScanner } from '../scan/line-scanner';
import { type FieldReader, PLAIN_FIELDS, withoutEscapes } from '../scan/record-fields';
import type { Level, LogRecord } from './types';

const ESC = '\x1b';
/** The field that names a record's source. Unlike `source`, it is never taken from the line. */
export const SOURCE_FIELD = '@source';

/** A place on disk. */
export interface FilePosition {
  /** `DEVICE:INODE` */
  readonly file: string;
  readonly offset: number;
}

/** What the records of a batch have in common. */
export interface Provenance {
  readonly source: string;
  readonly origin: string;
  readonly arrival: number;
  /** The file that holds the records, as `DEVICE:INODE`. */
  readonly file?: string;
  /** What to add to an offset in the scanner's input to get the offset in that file. */
  readonly shift?: number;
  /** Knows the input's columns and the patterns of `--fields`. Without it, a record has only its own fields. */
  readonly fieldReader?: FieldReader;
}

/**
 * Makes records of selected units.
 * @param bounds The start and the end of each unit, in order.
 * @param isBare The records get no time or level, which saves reading them.
 */
export async function readRecords(
  scanner: LineScanner,
  bounds: readonly number[],
  provenance: Provenance,
  isBare = false,
): Promise<LogRecord[]> {
  const records: LogRecord[] = [];
  for (const part of await extract(scanner, bounds, !isBare)) addRecords(records, part, bounds, provenance);
  return records;
}

function addRecords(
  records: LogRecord[],
  part: Extract,
  bounds: readonly number[],
  common: Provenance,
): void {
  const { memory, ends, facts } = part;
  let provenance = common;
  for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
    const { ownTime, level, isObject, fieldReader } = index < facts.length ? facts[index] : NO_FACTS;
    if (fieldReader && fieldReader !== provenance.fieldReader) provenance = { ...common, fieldReader };
    const position = bounds[records.length * 2];
    records.push(
      new SourceRecord(provenance, memory, start, ends[index], ownTime, level, isObject, position),
    );
  }
}

export class SourceRecord implements LogRecord {
  /**
   * @param memory Holds the record from `start` to `end`. A record that is kept has a string with a character
   * for each byte, since a small Buffer holds on to a whole slab of the pool.
   * @param isObject It is known to be a JSON object and a line end, and nothing else.
   * @param position Its offset in the scanner's input.
   */
  constructor(
    readonly provenance: Provenance,
    readonly memory: Buffer | string,
    readonly start: number,
    readonly end: number,
    readonly ownTime: number | undefined,
    readonly level: Level | null,
    readonly isObject = false,
    private readonly position = 0,
  ) {}

  get source(): string {
    return this.provenance.source;
  }

  get origin(): string {
    return this.provenance.origin;
  }

  get file(): string | undefined {
    return this.provenance.file;
  }

  get offset(): number | undefined {
    const { file, shift = 0 } = this.provenance;
    return file === undefined ? undefined : this.position + shift;
  }

  get fieldReader(): FieldReader {
    return this.provenance.fieldReader ?? PLAIN_FIELDS;
  }

  get time(): number {
    return this.ownTime ?? this.provenance.arrival;
  }

  get size(): number {
    return this.end - this.start;
  }

  get bytes(): Buffer {
    const { memory } = this;
    return typeof memory === 'string' ? Buffer.from(memory, 'latin1') : memory.subarray(this.start, this.end);
  }

  get text(): string {
    const { memory } = this;
    const written =
      typeof memory === 'string' ? this.bytes.toString() : memory.toString('utf8', this.start, this.end);
    const text = written.includes(ESC) ? withoutEscapes(this.bytes) : written;
    return text.endsWith('\n') ? text.slice(0, text.endsWith('\r\n') ? -2 : -1) : text;
  }

  get fields(): Record<string, unknown> {
    return this.fieldReader.fields(this.bytes);
  }

  field(name: string): unknown {
    if (name === SOURCE_FIELD) return this.source;
    if (name === 'level' && this.level) return this.level;
    return this.fieldReader.field(this.bytes, name);
  }

  /** What is left of it after so many bytes. */
  from(index: number): LogRecord {
    const { bytes, provenance, ownTime, level } = this;
    return new SourceRecord({ ...provenance, file: undefined }, bytes, index, bytes.length, ownTime, level);
  }

  keep(): LogRecord {
    const { memory } = this;
    if (typeof memory === 'string') return this;
    const own = memory.toString('latin1', this.start, this.end);
    const { provenance, ownTime, level, isObject, position } = this;
    return new SourceRecord(provenance, own, 0, own.length, ownTime, level, isObject, position);
  }
}
