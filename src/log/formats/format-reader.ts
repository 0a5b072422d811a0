import { hasAt, isLetter, OPEN_BRACE, QUOTE } from '../bytes';
import type { Field, Fields } from '../fields/fields';
import { ESCAPED_TEXT, JSON_LINE, TEXT } from '../fields/layout';
import { LEVELS, NO_RANK } from '../level/levels';
import { FORMATS, type LineFormat } from './formats';
import { compileNotation, NamedParts, type Notation } from './notation';

/** The rank of a line that has the level of the record above it, and belongs to that record. */
export const AS_ABOVE = -2;

/** The named parts that are no fields. `formats.ts` says what each means. */
const ROLES = new Set(['inside', 'level', 'message', 'pairs', 'partial']);
const BACKSLASH = 92;
const LOWER_N = 110;

interface CompiledFormat {
  readonly format: LineFormat;
  readonly notations: readonly Notation[];
  /** As it loads from memory, or 0. */
  readonly sign: number;
  readonly absent: Buffer | undefined;
  readonly levels: readonly { readonly start: Buffer; readonly rank: number }[];
}

/** What the first lines of an input have shown of its formats. */
export class FormatHabits {
  /** Some line is a container's. */
  hasContainers = false;
  /** A wrapper in JSON has its keys in another order than Docker's, so any object may be one. */
  hasReorderedKeys = false;
  /** How many wrappers in JSON hold text with its line end, and without. */
  withLineEnd = 0;
  withoutLineEnd = 0;
  /** Some line names the columns of the lines below it. */
  hasDirectives = false;
}

let compiled: CompiledFormat[] | undefined;

function compiledFormats(): CompiledFormat[] {
  compiled ??= FORMATS.map((format) => ({
    format,
    notations: (format.notations ?? []).map(compileNotation),
    sign: format.sign === undefined ? 0 : Buffer.from(format.sign).readUIntLE(0, 3),
    absent: format.absent === undefined ? undefined : Buffer.from(format.absent),
    levels: (format.levels ?? []).map(([start, level]) => ({
      start: Buffer.from(start),
      rank: level === 'as above' ? AS_ABOVE : LEVELS.indexOf(level),
    })),
  }));
  return compiled;
}

const JSON_OPENINGS = FORMATS.flatMap(({ keys }) => (keys ? Buffer.from(`{"${keys.inside}"`) : []));

/** Whether a wrapper in JSON, with its keys in Docker's order, may start here. */
export function opensJsonWrapper(bytes: Buffer, at: number): boolean {
  for (let index = 0; index < JSON_OPENINGS.length; index++)
    if (hasAt(bytes, at, JSON_OPENINGS[index])) return true;
  return false;
}

let recordSigns: number[] | undefined;

/** A quick look at a line. With false, it is in no format that has a say in where records start. */
export function mayShapeRecords({ call, memory }: Fields, from: number, end: number): boolean {
  recordSigns ??= compiledFormats()
    .filter(
      ({ format, levels }) =>
        (format.isContainer && !format.keys) || levels.some(({ rank }) => rank === AS_ABOVE),
    )
    .map(({ sign }) => sign);
  for (const sign of recordSigns) if (sign === 0 || call.hasThree(from, end, sign)) return true;
  return memory.bytes[from] === OPEN_BRACE;
}

/** Finds the format of one line at a time, and its parts. A value that it finds is left in its `Fields`. */
export class FormatReader {
  format: LineFormat | undefined;
  /** The level that the format gives the line: a rank, `NO_RANK` or `AS_ABOVE`. */
  rank = NO_RANK;
  private absent: Buffer | undefined;
  private readonly parts = new NamedParts();
  private readonly ofText: CompiledFormat[];
  private readonly ofJson: { format: LineFormat; inside: Field; stream: Field }[];
  private json: FormatReader['ofJson'][number] | undefined;

  constructor(
    private readonly fields: Fields,
    private readonly habits: FormatHabits,
    private readonly hasStamp: () => boolean,
    isWanted: (format: LineFormat) => boolean = () => true,
  ) {
    const formats = compiledFormats().filter(({ format }) => isWanted(format));
    this.ofText = formats.filter(({ format }) => !format.keys);
    this.ofJson = formats.flatMap(({ format, format: { keys } }) => {
      if (!keys) return [];
      return { format, inside: fields.field(keys.inside), stream: fields.field(keys.stream) };
    });
  }

  /**
   * `fields` has to stand on the same line.
   * @param end The end of the line's text, before any CR and the terminator.
   * @param anyKeyOrder Without it, only an object that opens with a wrapper's key is parsed.
   */
  read(from: number, end: number, anyKeyOrder = this.habits.hasReorderedKeys): LineFormat | undefined {
    const { bytes } = this.fields.memory;
    this.json = undefined;
    this.rank = NO_RANK;
    this.format =
      bytes[from] === OPEN_BRACE ? this.readJson(from, anyKeyOrder) : this.readText(bytes, from, end);
    if (!this.format || this.json) this.parts.count = 0;
    return this.format;
  }

  /** The wrapped text goes on in the next line of the same stream. */
  isPartial(): boolean {
    if (!this.json) return this.parts.indexOf('partial') >= 0;
    // A collector such as Fluent Bit writes the same keys, and takes the line end off every line.
    const { withLineEnd, withoutLineEnd } = this.habits;
    return (withLineEnd > 0 || withoutLineEnd < 2) && !this.keepsLineEnd();
  }

  /** For a wrapper in JSON: the text inside ends in `\n`. */
  keepsLineEnd(): boolean {
    const { fields } = this;
    const { bytes } = fields.memory;
    this.findInside();
    let escapes = 0;
    while (bytes[fields.end - 2 - escapes] === BACKSLASH) escapes++;
    return bytes[fields.end - 1] === LOWER_N && escapes % 2 === 1;
  }

  findInside(): boolean {
    return this.json ? this.fields.find(this.json.inside) : this.findPart('inside');
  }

  stream(): string {
    const isFound = this.json ? this.fields.find(this.json.stream) : this.findPart('stream');
    return isFound ? this.fields.text() : '';
  }

  findField(name: string): boolean {
    return this.findPart(name) && !ROLES.has(name);
  }

  findPart(name: string): boolean {
    const { parts, absent, fields } = this;
    const index = parts.indexOf(name);
    if (index < 0) return false;
    const start = parts.starts[index];
    const end = parts.ends[index];
    const isAbsent = absent?.length === end - start && hasAt(fields.memory.bytes, start, absent);
    if (isAbsent && !ROLES.has(name)) return false;
    fields.hold(parts.steps[index].isQuoted ? ESCAPED_TEXT : TEXT, start, end);
    return true;
  }

  /** The names that `findField` may find. */
  partNames(): string[] {
    return this.parts.steps.slice(0, this.parts.count).map(({ name }) => name as string);
  }

  private readJson(from: number, anyKeyOrder: boolean): LineFormat | undefined {
    const { fields } = this;

    if (!anyKeyOrder && !opensJsonWrapper(fields.memory.bytes, from)) return undefined;
    for (const each of this.ofJson) {
      if (fields.read() !== JSON_LINE || !this.hasText(each.inside) || !this.hasText(each.stream)) continue;
      this.json = each;
      return each.format;
    }
    return undefined;
  }

  private hasText(key: Field): boolean {
    const { fields } = this;
    return fields.find(key) && fields.memory.bytes[fields.start - 1] === QUOTE;
  }

  private readText(bytes: Buffer, from: number, end: number): LineFormat | undefined {
    const { call } = this.fields;
    for (const { format, notations, sign, absent, levels } of this.ofText) {
      if (sign !== 0 && !call.hasThree(from, end, sign)) continue;
      for (let index = 0; index < notations.length; index++) {
        if (!this.parts.match(notations[index], bytes, from, end)) continue;
        const rank = levels.length > 0 ? this.rankOf(bytes, format.levelField ?? 'level', levels) : NO_RANK;
        if ((levels.length > 0 && rank === NO_RANK) || (format.needsStamp && !this.hasStamp())) continue;
        this.absent = absent;
        this.rank = rank;
        return format;
      }
    }
    return undefined;
  }

  /** `DEBUG` fits `DEBUG2`, and `5` fits `503`, but `LOG` does not fit `LOGIN`. */
  private rankOf(bytes: Buffer, partName: string, levels: CompiledFormat['levels']): number {
    const at = this.parts.starts[this.parts.indexOf(partName)];
    for (const { start, rank } of levels)
      if (hasAt(bytes, at, start) && !isLetter(bytes[at + start.length])) return rank;
    return NO_RANK;
  }
}
