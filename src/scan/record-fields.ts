/**
 * Reads records that have left the scanner. It has a kernel of its own, since a record may be asked at any
 * moment, and growing the scanner's memory would void the views of an input that is at work there.
 */
import { LF } from '../input/format';
import { Fields } from '../log/fields/fields';
import { LITERAL } from '../log/fields/layout';
import { objectOf } from '../log/fields/object';
import { Kernel } from './kernel';

const ESC = 0x1b;
/** The kernel copies 16 bytes at a time. */
const SLACK_BYTES = 32;
const USUAL_BYTES = 64 << 10;

let kernel: Kernel | undefined;

export interface FieldReader {
  /** The fields that JSON output shows. */
  fields(record: Buffer): Record<string, unknown>;
  /** A field as `--where` finds it: its text, or JSON's null. Undefined if it is not there. */
  field(record: Buffer, name: string): string | null | undefined;
  /** The name of the record's format, such as `access log`. */
  format(record: Buffer): string | undefined;
}

/** For a record whose input is not known. */
export const PLAIN_FIELDS: FieldReader = { fields: fieldsOf, field: fieldOf, format: () => undefined };

export function withoutEscapes(record: Buffer): string {
  const { memory, from, to } = load(record);
  return memory.bytes.toString('utf8', from, to - 1);
}

export function fieldsOf(record: Buffer): Record<string, unknown> {
  return objectOf(firstLineOf(record));
}

/** As text, but for JSON's null. Undefined if it is not there. */
export function fieldOf(record: Buffer, name: string): string | null | undefined {
  const fields = firstLineOf(record);
  if (!fields.find(fields.field(name))) return undefined;
  const isLiteral = fields.kind === LITERAL;
  const text = fields.text();
  return isLiteral && text === 'null' ? null : text;
}

function firstLineOf(record: Buffer): Fields {
  const end = record.indexOf(LF);
  const { memory, from, to } = load(end < 0 ? record : record.subarray(0, end));
  const fields = Fields.of(memory);
  fields.moveTo(from, to);
  return fields;
}

/** Copies the text in, less its escape sequences, and puts a line end after it. */
function load(text: Buffer): { memory: Kernel; from: number; to: number } {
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
