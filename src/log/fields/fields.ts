import { DOT } from '../bytes';
import type { LogMemory } from '../memory';
import { type FieldKernel, loadFieldKernel } from './field-kernel';
import {
  ENTRY_END,
  ENTRY_SIZE,
  ENTRY_START,
  ENTRY_WHOLE_END,
  ESCAPED_TEXT,
  FOUND_END,
  FOUND_START,
  HOME_BYTES,
  JSON_LINE,
  LISTED_TEXT,
  MAX_KEY_BYTES,
  MAX_KEYS,
  MISSING,
  NO_FIELDS,
  OBJECT,
  PAIRS_LINE,
  STACK,
  STACK_BYTES,
  TABLE_ENTRIES,
  TABLE_KINDS,
  TEXT,
} from './layout';

/** A dotted name, made ready to be sought. */
export interface Field {
  readonly text: string;
  readonly name: Buffer;
  /** Its key in the table, or 0 if the table was full. */
  readonly key: number;
  /** The ways to read it as a path: a member, and the rest of the name within that. */
  readonly paths: readonly { readonly member: Field; readonly rest: number }[];
}

const UNREAD = -1;
const TABLE_BYTES = TABLE_ENTRIES + (MAX_KEYS + 1) * ENTRY_SIZE;
const NAME_BYTES = 16 << 10;

const DECODED = 'decoded field';
const MADE = 'made field';
/** A time or a level is decoded without growing the memory, so views of it last as long as a line is read. */
const SHORT_BYTES = 64 << 10;

const byMemory = new WeakMap<LogMemory, Map<string, Fields>>();

/**
 * The fields of one line at a time. One pass over the line checks it and finds all the names that have been
 * asked for so far. All inputs that share a memory share this too.
 */
export class Fields {
  /** The value that was last found: its kind and its span. */
  kind = MISSING;
  start = 0;
  end = 0;
  /** For a pair that a comma ends, as in `dn=cn=ann,dc=example`: the end of the whole word. Otherwise 0. */
  wholeEnd = 0;
  readonly call: FieldKernel;
  readonly home: number;
  private readonly table: number;
  /** For one name at a time: within a nested object, or when the other table is full. */
  private readonly spareTable: number;
  private readonly spareName: number;
  private readonly known = new Map<string, Field>();
  private freeName: number;
  private lineStart = 0;
  private lineEnd = 0;
  private lineKind = UNREAD;

  private constructor(readonly memory: LogMemory) {
    this.call = loadFieldKernel(memory);
    this.table = memory.reserve(TABLE_BYTES * 2 + MAX_KEY_BYTES + NAME_BYTES);
    this.spareTable = this.table + TABLE_BYTES;
    this.spareName = this.spareTable + TABLE_BYTES;
    this.freeName = this.spareName + MAX_KEY_BYTES;
    this.home = memory.reserve(HOME_BYTES);
    const stack = memory.area('nesting', STACK_BYTES);
    memory.words[(this.home + STACK) >>> 2] = stack;
    memory.area(DECODED, SHORT_BYTES);
  }

  /** @param use Lines that are read at the same time, such as a wrapper and the line inside, each need their own. */
  static of(memory: LogMemory, use: string): Fields {
    const byUse = byMemory.get(memory) ?? new Map<string, Fields>();
    if (!byUse.has(use)) byMemory.set(memory, byUse.set(use, new Fields(memory)));
    return byUse.get(use) as Fields;
  }

  field(dotted: string): Field {
    const known = this.known.get(dotted);
    if (known) return known;
    const dot = Buffer.byteLength(dotted) > MAX_KEY_BYTES ? -1 : dotted.lastIndexOf('.');
    const member = dot < 0 ? undefined : this.field(dotted.slice(0, dot));
    const paths = member ? [...member.paths, { member, rest: member.name.length + 1 }] : [];
    return this.enter(dotted, paths);
  }

  /** @param end The address after the line's terminator. */
  moveTo(start: number, end: number): void {
    this.lineStart = start;
    this.lineEnd = end - 1;
    this.lineKind = UNREAD;
  }

  /** What the line is: `NO_FIELDS`, `JSON_LINE`, `PAIRS_LINE` or `TORN_LINE`. */
  read(): number {
    if (this.lineKind === UNREAD)
      this.lineKind = this.call.readLine(this.home, this.table, this.lineStart, this.lineEnd);
    return this.lineKind;
  }

  hasAny(): boolean {
    const kind = this.read();
    return kind === JSON_LINE || kind === PAIRS_LINE;
  }

  /** Seeks the name as it stands, and then as a path. */
  find(field: Field): boolean {
    return this.hasAny() && this.findEvenIfTorn(field);
  }

  /** In a torn object, this looks among the members before the damage. */
  findEvenIfTorn(field: Field): boolean {
    if (this.read() === NO_FIELDS) return false;
    if (this.findOwn(field)) return true;
    const { paths, name } = field;
    for (let index = 0; index < paths.length; index++) {
      const { member, rest } = paths[index];
      if (this.findOwn(member) && this.kind === OBJECT && this.findWithin(name, rest)) return true;
    }
    return false;
  }

  /** Seeks the name among the pairs in one part of the line. */
  findAmongPairs({ name }: Field, from: number, to: number): boolean {
    if (name.length > MAX_KEY_BYTES) return false;
    this.spare(name, 0, name.length);
    this.call.readPairs(this.home, this.spareTable, from, to);
    return this.take(this.spareTable, 1);
  }

  /** Makes this span the value that was found. */
  hold(kind: number, start: number, end: number): this {
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.wholeEnd = 0;
    return this;
  }

  /** As `hold`, for a text that is not in the line. It may replace the views of the memory. */
  holdText(text: string, encoding: BufferEncoding = 'utf8'): this {
    const start = this.memory.area(MADE, Math.max(text.length * 3 + 1, SHORT_BYTES));
    const { bytes } = this.memory;
    const end = start + bytes.write(text, start, encoding);
    bytes[end] = 0;
    return this.hold(TEXT, start, end);
  }

  /**
   * Makes the span of the value that was found its decoded text. A long one may replace the views of the
   * memory.
   */
  decode(): void {
    if (this.kind !== ESCAPED_TEXT) return;
    const target = this.memory.area(DECODED, this.end - this.start + 1);
    this.end = this.call.decode(this.start, this.end, target);
    this.start = target;
    this.kind = TEXT;
    this.memory.bytes[this.end] = 0;
  }

  text(): string {
    this.decode();
    return this.memory.bytes.toString('utf8', this.start, this.end);
  }

  /** One of the numbers that the kernel leaves at its home. */
  result(cell: number): number {
    return this.memory.words[(this.home + cell) >>> 2];
  }

  private enter(dotted: string, paths: Field['paths']): Field {
    const name = Buffer.from(dotted);
    const room = this.spareName + MAX_KEY_BYTES + NAME_BYTES - this.freeName;
    if (this.known.size === MAX_KEYS || name.length > Math.min(room, MAX_KEY_BYTES))
      return { text: dotted, name, key: 0, paths };
    name.copy(this.memory.bytes, this.freeName);
    const field = {
      text: dotted,
      name,
      key: this.call.addKey(this.table, this.freeName, name.length),
      paths,
    };
    this.freeName += name.length;
    this.known.set(dotted, field);
    this.lineKind = UNREAD;
    return field;
  }

  private findOwn({ key, name }: Field): boolean {
    if (key !== 0) return this.take(this.table, key);
    if (name.length > MAX_KEY_BYTES) return false;
    this.spare(name, 0, name.length);
    const read = this.lineKind === PAIRS_LINE ? this.call.readPairs : this.call.readObject;
    read(this.home, this.spareTable, this.result(FOUND_START), this.result(FOUND_END));
    return this.take(this.spareTable, 1);
  }

  /** Seeks the name from `from` on, in the object that was last found. */
  private findWithin(name: Buffer, from: number): boolean {
    const { start, end } = this;
    if (this.findMember(start, end, name, from, name.length)) return true;
    for (let dot = from; dot < name.length; dot++) {
      if (name[dot] !== DOT || !this.findMember(start, end, name, from, dot)) continue;
      if (this.kind === OBJECT && this.findWithin(name, dot + 1)) return true;
    }
    return false;
  }

  private findMember(start: number, end: number, name: Buffer, from: number, to: number): boolean {
    this.spare(name, from, to);
    this.call.readObject(this.home, this.spareTable, start, end);
    return this.take(this.spareTable, 1);
  }

  private spare(name: Buffer, from: number, to: number): void {
    const { bytes } = this.memory;
    for (let at = from; at < to; at++) bytes[this.spareName + at - from] = name[at];
    this.call.dropKeys(this.spareTable);
    this.call.addKey(this.spareTable, this.spareName, to - from);
  }

  private take(table: number, key: number): boolean {
    const kind = this.memory.bytes[table + TABLE_KINDS + key];
    if (kind === MISSING) return false;
    const { words } = this.memory;
    const entry = table + TABLE_ENTRIES + key * ENTRY_SIZE;
    this.kind = kind === LISTED_TEXT ? TEXT : kind;
    this.start = words[(entry + ENTRY_START) >>> 2];
    this.end = words[(entry + ENTRY_END) >>> 2];
    this.wholeEnd = kind === LISTED_TEXT ? words[(entry + ENTRY_WHOLE_END) >>> 2] : 0;
    return true;
  }
}
