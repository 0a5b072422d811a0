import { fieldOf, fieldsOf, withoutEscapes } from '../scan/record-fields';
import type { Level, LogRecord } from './types';

const ESC = '\x1b';

/** What the records of a batch have in common. */
export interface Provenance {
  readonly source: string;
  readonly origin: string;
  readonly arrival: number;
}

export class SourceRecord implements LogRecord {
  /**
   * @param memory Holds the record from `start` to `end`. A record that is kept has a string with a character
   * for each byte, since a small Buffer holds on to a whole slab of the pool.
   * @param isObject It is known to be a JSON object and a line end, and nothing else.
   */
  constructor(
    private readonly provenance: Provenance,
    readonly memory: Buffer | string,
    readonly start: number,
    readonly end: number,
    readonly ownTime: number | undefined,
    readonly level: Level | null,
    readonly isObject = false,
  ) {}

  get source(): string {
    return this.provenance.source;
  }

  get origin(): string {
    return this.provenance.origin;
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
    return fieldsOf(this.bytes);
  }

  field(name: string): unknown {
    if (name === 'level' && this.level) return this.level;
    return fieldOf(this.bytes, name);
  }

  keep(): LogRecord {
    const { memory } = this;
    if (typeof memory === 'string') return this;
    const own = memory.toString('latin1', this.start, this.end);
    return new SourceRecord(this.provenance, own, 0, own.length, this.ownTime, this.level, this.isObject);
  }
}
