import { CR, OPEN_BRACE } from './bytes';
import { Fields } from './fields/fields';
import { type Columns, Row } from './formats/columns';
import { FormatHabits, FormatReader, opensJsonWrapper } from './formats/format-reader';
import type { LineFormat } from './formats/formats';
import { InsideText } from './formats/inside-text';
import { Habits } from './habits';
import { skipInvisible } from './head';
import { Learner } from './learner';
import { LineLevel } from './level/line-level';
import type { LogMemory } from './memory';
import { Dating } from './time/dating';
import { LineTime } from './time/line-time';
import type { Program } from './time/notation';
import { StampReader } from './time/stamp-reader';
import type { Zone } from './time/zone';

/** A container may wrap syslog, which wraps an access log. Nothing deeper is unwrapped. */
const MAX_DEPTH = 2;

export interface LineOptions {
  readonly zone: Zone;
  readonly format?: Program;
  /** The file's mtime in milliseconds. Leave it out for a pipe or when following: then it is the present. */
  readonly modified?: number;
  /** With false, the first lines are learnt from in half the time, and a level may be missed. */
  readonly needsLevels?: boolean;
}

/** All that an input's first lines have shown. Readers that share one read a line alike. */
export class InputHabits extends FormatHabits {
  readonly ofLines = new Habits();
  /** Those of the lines inside a container's wrappers. */
  readonly ofContained = new Habits();
}

/** What the lines around a line add to it. */
export interface LineContext {
  /** The unit is the record, and the input has containers. */
  readonly joinsParts: boolean;
  /** Columns may be in force at some of the lines. */
  readonly hasColumns: boolean;
  /** For an address outside the lines that are being read, those that are in force above them. */
  columnsAt(address: number): Columns | undefined;
  /** Adds the later parts of the long line that starts at `start`. Returns false if parts are not joined there. */
  join(start: number, text: InsideText): boolean;
}

/**
 * One line, either as it is stored or as it stands inside a wrapper. `moveTo` names the line, and its time, its
 * format and the line inside it are each worked out when they are first asked for.
 */
export class LogLine {
  start = 0;
  /** The address after the terminator. */
  end = 0;
  /** Where the text starts, past any colour codes and marks. */
  textStart = 0;
  /** Only a stored line has one. */
  context: LineContext | undefined;
  /** After `inside()`: the line inside was put together from parts. */
  isJoined = false;
  readonly fields: Fields;
  readonly time: LineTime;
  readonly levels: LineLevel;
  readonly learner: Learner;
  private knownDating: Dating | undefined;
  private hasReadFormat = false;
  private hasReadRow = false;
  private knownInside: LogLine | null | undefined;
  // These are made when a line first needs them, since most runs need none.
  private formats: FormatReader | undefined;
  private cells: Row | undefined;
  private insideText: InsideText | undefined;
  private contained: LogLine | undefined;
  private wrapped: LogLine | undefined;

  constructor(
    readonly memory: LogMemory,
    private readonly options: LineOptions,
    private readonly inputHabits: InputHabits,
    habits = inputHabits.ofLines,
    readonly depth = 0,
  ) {
    const { zone, format, modified, needsLevels = true } = options;
    const fields = Fields.of(memory, `depth ${depth}`);
    this.fields = fields;
    this.time = new LineTime(new StampReader(habits, zone, modified), habits, fields, format);
    this.levels = new LineLevel(habits, fields);
    const levels = needsLevels ? this.levels : undefined;
    this.learner = new Learner(habits, this.time, levels, fields, format !== undefined);
  }

  /** Some time has been recognised in the lines that were learnt from. */
  get hasTimes(): boolean {
    return this.learner.hasTimes;
  }

  /** Where the text ends, before the CR of a CRLF. */
  get textEnd(): number {
    const { start, end } = this;
    return end - 2 >= start && this.memory.bytes[end - 2] === CR ? end - 2 : end - 1;
  }

  moveTo(start: number, end: number): this {
    this.start = start;
    this.end = end;
    this.textStart = skipInvisible(this.memory.bytes, start, end);
    this.knownDating = this.knownInside = undefined;
    this.hasReadFormat = this.hasReadRow = false;
    this.fields.moveTo(start, end);
    return this;
  }

  dating(): Dating {
    this.knownDating ??= this.time.read(this.memory.bytes, this.start, this.end);
    return this.knownDating;
  }

  /** The line's stamp, if that stands in its text and not under a key. */
  stamp(): StampReader | undefined {
    if (this.options.format === undefined && this.memory.bytes[this.start] === OPEN_BRACE) return undefined;
    return this.dating() >= Dating.Dated && !this.time.isKeyed ? this.time.stamps : undefined;
  }

  /** A quick look. With true, the line opens as JSON, and has no fields but those of that object. */
  isBareJson(): boolean {
    const { bytes } = this.memory;
    const mayHaveOthers = this.inputHabits.hasReorderedKeys || this.context?.hasColumns;
    return bytes[this.start] === OPEN_BRACE && !mayHaveOthers && !opensJsonWrapper(bytes, this.start);
  }

  /** The parts of the line, if it is in one of the formats of the table. */
  parts(): (FormatReader & { readonly format: LineFormat }) | undefined {
    this.formats ??= new FormatReader(
      this.fields,
      this.inputHabits,
      () => this.depth > 0 || this.stamp() !== undefined,
    );
    if (!this.hasReadFormat) this.formats.read(this.textStart, this.textEnd);
    this.hasReadFormat = true;
    return this.formats.format && (this.formats as FormatReader & { readonly format: LineFormat });
  }

  /** The columns that are in force at the line. JSON needs none, and its inputs are spared the search for them. */
  columns(): Columns | undefined {
    const isJson = this.memory.bytes[this.start] === OPEN_BRACE;
    return this.context?.columnsAt(isJson && !this.inputHabits.hasDirectives ? 0 : this.start);
  }

  /** The cells of the line, if it is a row under a header or a directive. */
  row(): Row | undefined {
    if (this.hasReadRow) return this.cells?.columns && this.cells;
    const columns = this.columns();
    // A log with directives may have lines of other formats among its rows.
    if (!columns || (columns.separator === undefined && this.parts())) return undefined;
    this.cells ??= new Row(this.fields);
    this.cells.read(columns, this.textStart, this.textEnd);
    this.hasReadRow = true;
    return this.cells.columns && this.cells;
  }

  /** The line that this one wraps, if any. */
  inside(): LogLine | undefined {
    if (this.knownInside === undefined) this.knownInside = this.unwrap();
    return this.knownInside ?? undefined;
  }

  /** The reader of the lines inside containers, which learns their habits. */
  containedLine(): LogLine {
    this.contained ??= this.innerLine(this.inputHabits.ofContained);
    return this.contained;
  }

  private unwrap(): LogLine | null {
    const parts = this.depth < MAX_DEPTH ? this.parts() : undefined;
    this.isJoined = false;
    if (!parts?.findInside()) return null;
    const { start } = this.fields;
    const { isContainer, keys } = parts.format;
    // Each program that writes to syslog has its own habits, so none are learnt for those.
    if (!isContainer) this.wrapped ??= this.innerLine(new Habits());
    const inner = isContainer ? this.containedLine() : (this.wrapped as LogLine);
    const isPartial = parts.isPartial();
    if (!keys && !isPartial) return inner.moveTo(start, this.end);

    this.insideText ??= new InsideText(this.memory, `line at depth ${inner.depth}`);
    const text = this.insideText;
    text.clear();
    text.addInsideOf(parts, this.fields);
    this.isJoined = isPartial && (this.context?.join(this.start, text) ?? false);
    const { from, to } = text.asLine();
    return inner.moveTo(from, to);
  }

  private innerLine(habits: Habits): LogLine {
    return new LogLine(this.memory, this.options, this.inputHabits, habits, this.depth + 1);
  }
}
