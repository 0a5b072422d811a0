/** Puts a batch of records in one buffer, where it can without making a string or an object for each. */
import { isUtf8 } from 'node:buffer';
import { LF } from '../../input/format';
import { isoOf, plainRecord } from '../plain';
import { SourceRecord } from '../record';
import type { LogRecord } from '../types';

const SCRATCH_BYTES = 1 << 20;
const [SPACE, QUOTE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] = Buffer.from(' "\\{}');
/** From these on, `fields` has a value as text. */
const LONG_DIGITS = 16;
const DEEP_BRACKETS = 64;

const BETWEEN = Buffer.from('","fields":');

const scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);

/** One at a time, since they share their first megabyte. */
class Output {
  buffer: Buffer = scratch;
  used = 0;

  makeRoom(bytes: number): void {
    const most = this.used + bytes;
    if (most > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer.subarray(0, this.used)], 2 * most);
  }

  write(text: string): void {
    this.makeRoom(3 * text.length);
    this.used += this.buffer.write(text, this.used);
  }

  copy(bytes: Buffer, start: number, end: number): void {
    this.makeRoom(end - start);
    this.used += bytes.copy(this.buffer, this.used, start, end);
  }

  finish(): Buffer {
    const bytes = this.buffer.subarray(0, this.used);
    return this.buffer === scratch ? Buffer.from(bytes) : bytes;
  }
}

/** Encoding each line by itself costs a third of what joining them as text first does. */
export function encodeLines(records: readonly LogRecord[], lineOf: (record: LogRecord) => string): Buffer {
  const output = new Output();
  for (const record of records) output.write(`${lineOf(record)}\n`);
  return output.finish();
}

/** The bytes as they were, with a line end where the last was missing. */
export function encodeBytes(records: readonly LogRecord[], showsSource: boolean): Buffer {
  const output = new Output();
  for (let index = 0; index < records.length; index++) {
    const { memory, start, end: firstEnd } = placeOf(records[index]);
    let end = firstEnd;
    if (showsSource) output.write(`${records[index].source}:`);
    // Neighbours in a batch mostly lie side by side.
    while (!showsSource && index + 1 < records.length && memory[end - 1] === LF) {
      const next = placeOf(records[index + 1]);
      if (next.memory !== memory || next.start !== end) break;
      end = next.end;
      index++;
    }
    output.copy(memory, start, end);
    if (memory[end - 1] !== LF) output.write('\n');
  }
  return output.finish();
}

export function encodeJson(records: readonly LogRecord[]): Buffer {
  const output = new JsonOutput();
  for (const record of records) output.add(record);
  return output.finish();
}

/** The same for one record, as text and without the line end. */
export function jsonOf(record: LogRecord): string {
  const output = new JsonOutput();
  output.add(record);
  return output.buffer.toString('utf8', 0, output.used - 1);
}

class JsonOutput extends Output {
  private checked: Buffer | undefined;
  private isValid = false;
  private source: string | undefined;
  private named = '';

  /** A line that is a JSON object is its own `fields`, so it need not be parsed. */
  add(record: LogRecord): void {
    const { used } = this;
    if (record instanceof SourceRecord && record.isObject) {
      const { memory, start, end } = placeOf(record);
      const { time, level, source } = record;
      if (memory !== this.checked) [this.checked, this.isValid] = [memory, isUtf8(memory)];
      if (source !== this.source)
        [this.source, this.named] = [source, `,"source":${JSON.stringify(source)},"text":"`];
      this.write(`{"time":"${isoOf(time)}","level":${level && `"${level}"`}${this.named}`);
      if (this.isValid && writeTwice(this, memory, start, end - 1)) return;
    }
    this.used = used;
    this.write(`${JSON.stringify(plainRecord(record))}\n`);
  }
}

/** An object as text, and as it is. Returns false for one with spaces, or with values that `fields` changes. */
function writeTwice(output: Output, memory: Buffer, start: number, end: number): boolean {
  output.makeRoom(3 * (end - start) + BETWEEN.length + 2);
  const { buffer } = output;
  let out = output.used;
  let brackets = 0;
  for (let at = start, digits = 0; at < end; ) {
    const byte = memory[at++];
    if (byte !== QUOTE) {
      digits = byte >= 0x30 && byte <= 0x39 ? digits + 1 : 0;
      if (byte <= SPACE || digits === LONG_DIGITS) return false;
      if ((byte | 0x20) === OPEN_BRACE && ++brackets === DEEP_BRACKETS) return false;
      buffer[out++] = byte;
      continue;
    }
    buffer[out++] = BACKSLASH;
    buffer[out++] = QUOTE;
    for (let inner = memory[at++]; inner !== QUOTE; inner = memory[at++]) {
      if (inner < SPACE) return false;
      if (inner === BACKSLASH) {
        buffer[out++] = BACKSLASH;
        buffer[out++] = BACKSLASH;
        inner = memory[at++];
        if (inner === QUOTE || inner === BACKSLASH) buffer[out++] = BACKSLASH;
      }
      buffer[out++] = inner;
    }
    buffer[out++] = BACKSLASH;
    buffer[out++] = QUOTE;
  }
  for (let at = 0; at < BETWEEN.length; at++) buffer[out++] = BETWEEN[at];
  out += memory.copy(buffer, out, start, end);
  buffer[out++] = CLOSE_BRACE;
  buffer[out++] = LF;
  output.used = out;
  return true;
}

function placeOf(record: LogRecord): {
  readonly memory: Buffer;
  readonly start: number;
  readonly end: number;
} {
  if (record instanceof SourceRecord && typeof record.memory !== 'string')
    return record as ReturnType<typeof placeOf>;
  const { buffer, byteOffset, length } = record.bytes;
  return { memory: Buffer.from(buffer, byteOffset, length), start: 0, end: length };
}
