/**
 * The latest records. They lie in chunks of text with a column for each thing known of them, so a record
 * costs no object, and a chunk can go through the scanner as it is.
 */
import { BLOCK_BYTES } from '../../../input/block';
import { CR, LF } from '../../../input/format';
import { MAX_HELD_RECORDS, type RecordRange } from '../../page/protocol';
import { cutToFit, MAX_RECORD_BYTES } from '../../plain';
import type { Provenance } from '../../record';
import type { LogRecord } from '../../types';

const MAX_BYTES = 64 << 20;
const CHUNK_RECORDS = 2048;
const COLUMN_BYTES = CHUNK_RECORDS * 40;

/** What is known of a record besides its text. */
export interface HeldColumns {
  readonly time: number;
  /** An index into `GRADES`. */
  readonly grade: number;
  readonly provenance: Provenance;
  /** Where it starts in its file, or NaN. */
  readonly offset: number;
  /** The colours that the lines above have left on. */
  readonly carried: string;
  readonly isHistory: boolean;
}

export class HeldChunk {
  count = 0;
  /** Where each record starts in `text`, and then where the last one ends. Each ends in a line feed. */
  readonly starts: Uint32Array;
  readonly times: Float64Array;
  readonly grades: Uint8Array;
  readonly areHistory: Uint8Array;
  readonly offsets: Float64Array;
  readonly provenances: Provenance[] = [];
  readonly carried: string[] = [];

  /** @param first The number of its first record. */
  constructor(
    readonly first: number,
    readonly text: Buffer,
    capacity = CHUNK_RECORDS,
  ) {
    this.starts = new Uint32Array(capacity + 1);
    this.times = new Float64Array(capacity);
    this.grades = new Uint8Array(capacity);
    this.areHistory = new Uint8Array(capacity);
    this.offsets = new Float64Array(capacity);
  }

  hasRoomFor(size: number): boolean {
    return this.count < this.times.length && this.starts[this.count] + size < BLOCK_BYTES;
  }

  add(bytes: Uint8Array, { time, grade, provenance, offset, carried, isHistory }: HeldColumns): void {
    const { text, count } = this;
    const start = this.starts[count];
    let end = start + bytes.length;
    text.set(bytes, start);
    if (end > start && text[end - 1] === LF) end -= end - 1 > start && text[end - 2] === CR ? 2 : 1;
    text[end] = LF;
    this.starts[count + 1] = end + 1;
    this.times[count] = time;
    this.grades[count] = grade;
    this.areHistory[count] = Number(isHistory);
    this.offsets[count] = offset;
    this.provenances.push(provenance);
    this.carried.push(carried);
    this.count++;
  }
}

/** Some records of one chunk, by their indexes in it. Its text is reused, so read it before any `await`. */
export interface Slice extends RecordRange {
  readonly chunk: HeldChunk;
}

/** Picks held records by their columns. */
export type ColumnTest = (chunk: HeldChunk, index: number) => boolean;

export class Store {
  /** The number that the next record will get. */
  end = 0;
  bytes = 0;
  private readonly chunks: HeldChunk[] = [];
  private spare: Buffer | undefined;

  /** The number of the oldest record that is held. */
  get start(): number {
    return Math.max(this.chunks[0]?.first ?? 0, this.end - MAX_HELD_RECORDS);
  }

  add(bytes: Uint8Array, columns: HeldColumns): void {
    const last = this.chunks.at(-1);
    (last?.hasRoomFor(bytes.length) ? last : this.open(bytes.length)).add(bytes, columns);
    this.end++;
  }

  /** The end of the range, as far as it lies in one chunk. Undefined if none of it is held. */
  lastOf(range: RecordRange): Slice | undefined {
    const from = Math.max(range.from, this.start);
    const to = Math.min(range.to, this.end);
    return from < to ? this.slice(to - 1, from, to) : undefined;
  }

  /** The same for its start. */
  firstOf(range: RecordRange): Slice | undefined {
    const from = Math.max(range.from, this.start);
    const to = Math.min(range.to, this.end);
    return from < to ? this.slice(from, from, to) : undefined;
  }

  /** Undefined if that record is not held. */
  at(number: number): { chunk: HeldChunk; index: number } | undefined {
    const slice = this.firstOf({ from: number, to: number + 1 });
    return slice && { chunk: slice.chunk, index: slice.from };
  }

  /** Calls `visit` for each held record of the range, oldest first. */
  forEach(range: RecordRange, visit: (chunk: HeldChunk, index: number) => void): void {
    for (let slice = this.firstOf(range); slice; ) {
      const { chunk, from, to } = slice;
      for (let index = from; index < to; index++) visit(chunk, index);
      slice = this.firstOf({ from: chunk.first + to, to: range.to });
    }
  }

  private slice(inside: number, from: number, to: number): Slice {
    const chunk = this.chunks.findLast(({ first }) => first <= inside) as HeldChunk;
    return { chunk, from: Math.max(from - chunk.first, 0), to: Math.min(to - chunk.first, chunk.count) };
  }

  private open(size: number): HeldChunk {
    const { chunks } = this;
    const capacity = Math.max(size + 1, BLOCK_BYTES);
    this.bytes += capacity + COLUMN_BYTES;
    while (this.bytes > MAX_BYTES || (chunks.length > 1 && chunks[1].first <= this.start)) {
      const { text } = chunks.shift() as HeldChunk;
      this.bytes -= text.length + COLUMN_BYTES;
      if (text.length === BLOCK_BYTES) this.spare = text;
    }
    const chunk = new HeldChunk(this.end, (capacity === BLOCK_BYTES && this.spare) || Buffer.alloc(capacity));
    if (chunk.text === this.spare) this.spare = undefined;
    chunks.push(chunk);
    return chunk;
  }
}

/** A record's bytes, cut short if there are too many, or more lines than the scanner takes at a time. */
export function bytesToHold(record: LogRecord): Uint8Array {
  if (record.size <= BLOCK_BYTES) return record.bytes;
  const sizeOf = (text: string): number =>
    Math.max(Buffer.byteLength(text), text.split('\n').length * (MAX_RECORD_BYTES / BLOCK_BYTES));
  const text = cutToFit(record.text, MAX_RECORD_BYTES, sizeOf);
  return text === record.text && record.size <= MAX_RECORD_BYTES ? record.bytes : Buffer.from(text);
}
