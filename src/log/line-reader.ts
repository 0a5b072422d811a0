import { AllorError } from '../errors';
import type { Capturer } from '../pattern/captures';
import { isBlank, OPEN_BRACE } from './bytes';
import { CapturedFields } from './captured';
import type { Field, Fields } from './fields/fields';
import { FOUND_END, FOUND_START, JSON_LINE, PAIRS_LINE } from './fields/layout';
import { allFields, findField, formatOf } from './fields/of-line';
import { LEVELS, type Level } from './level/levels';
import { levelOf } from './level/of-line';
import type { PlainLevel } from './level/plain';
import { InputHabits, type LineOptions, LogLine } from './line';
import type { LogMemory } from './memory';
import { messageOf } from './message';
import { templateOf } from './template';
import { Dating } from './time/dating';
import type { LineTime } from './time/line-time';
import type { Moment } from './time/moment';

export interface ReaderOptions extends LineOptions {
  /** The input's name, for messages. */
  readonly name: string;
  readonly eol: number;
  /** The patterns of `--fields`. */
  readonly capturers?: readonly Capturer[];
  /** A line on which one of those is past the limit on backtracking has none of its fields, and is no error. */
  readonly isLenient?: boolean;
  /** Those of another reader of the same input. Then this one learns nothing. */
  readonly habits?: InputHabits;
  /** Nothing but times is asked for, so the formats of the first lines need not be learnt. */
  readonly needsOnlyTimes?: boolean;
}

/** Every line has these, whether or not it has keys of these names. */
export const DERIVED_FIELDS = ['message', 'template'];

const TOO_COSTLY =
  'a line is past the limit on backtracking for --fields; use fewer back-references or look-arounds';

/**
 * What one line says: its time, its level and its fields. Each is worked out when it is first asked for. Readers
 * that share a memory share their `Fields`, so finish with one line before turning to another reader.
 */
export class LineReader {
  readonly eol: number;
  readonly habits: InputHabits;
  readonly line: LogLine;
  readonly fields: Fields;
  readonly time: LineTime;
  readonly captured: CapturedFields | undefined;

  constructor(
    readonly memory: LogMemory,
    readonly options: ReaderOptions,
  ) {
    const { capturers = [], isLenient } = options;
    this.eol = options.eol;
    this.habits = options.habits ?? new InputHabits();
    this.line = new LogLine(memory, options, this.habits);
    ({ fields: this.fields, time: this.time } = this.line);
    const onTooCostly = (): void => {
      if (!isLenient) throw new AllorError('LIMIT', options.name, TOO_COSTLY);
    };
    this.captured = capturers.length > 0 ? new CapturedFields(capturers, this.line, onTooCostly) : undefined;
  }

  /** @param end The address after the line's terminator. */
  moveTo(start: number, end: number): this {
    this.line.moveTo(start, end);
    this.captured?.forget();
    return this;
  }

  dating(): Dating {
    return this.line.dating();
  }

  /** The time of a line that is `Dated`. It is overwritten for the next line. */
  get moment(): Moment {
    return this.time;
  }

  /** The error for a line that is `Ambiguous`. */
  ambiguity(): AllorError {
    return this.refusal(this.time.stamps.ambiguity());
  }

  /** The line's own level. */
  level(): Level | null {
    return LEVELS[this.writtenLevel().rank] ?? null;
  }

  /** Its rank, and where it is written. It is overwritten for the next line. */
  writtenLevel(): PlainLevel {
    const { line } = this;
    const { levels } = line;
    if (this.captured?.find('level') && levels.takeValue()) return levels.found;
    return line.context?.hasColumns && levels.readColumns(line.row()) ? levels.found : levelOf(line);
  }

  /**
   * The line takes its time from the dated line above, and usually its level: it is undated and has no fields.
   * Pairs in an indented line do not count, since a stack trace shows code such as `get(url, timeout=5)`. A torn
   * record that gives a level is no part of the one above.
   */
  inherits(): boolean {
    const { line, fields } = this;
    const first = this.memory.bytes[line.textStart];
    if (first === OPEN_BRACE && (fields.read() === JSON_LINE || line.levels.hasKey())) return false;
    if (line.dating() >= Dating.Dated) return false;
    return !fields.hasAny() || (fields.read() === PAIRS_LINE && isBlank(first));
  }

  /** Seeks a field that the line really has, and returns the `Fields` that holds its value. */
  find(field: Field): Fields | undefined {
    return this.captured?.find(field.text) ?? findField(this.line, field);
  }

  /** As `find`, but every line has a `message` and a `template`. */
  value(field: Field): Fields | undefined {
    const found = this.find(field);
    if (found || (field.text !== 'message' && field.text !== 'template')) return found;
    const message = this.captured?.find('message') ?? this.captured?.find('msg') ?? messageOf(this.line);
    return field.text === 'message' ? message : message.holdText(templateOf(message.text()));
  }

  /** The decoded text of a field. An object or an array is given as it is written. */
  text(name: string): string | undefined {
    return this.value(this.fields.field(name))?.text();
  }

  /** The fields that the line really has. */
  object(): Record<string, unknown> {
    const { captured } = this;
    const own = allFields(this.line);
    if (!captured) return own;
    const groups = captured.names.flatMap((name) =>
      captured.find(name) ? [[name, this.fields.text()]] : [],
    );
    return { ...own, ...Object.fromEntries(groups) };
  }

  /** The line is a JSON object and its terminator, and has no other fields than that object's. */
  isWholeObject(): boolean {
    const { line, fields } = this;
    if (this.memory.bytes[line.start] !== OPEN_BRACE || fields.read() !== JSON_LINE) return false;
    const isAll = fields.result(FOUND_START) === line.start && fields.result(FOUND_END) === line.end - 1;
    return isAll && !this.captured && (line.isBareJson() || !(line.parts() ?? line.row()));
  }

  /** The name of the format of the innermost line that has one. */
  formatName(): string | undefined {
    return formatOf(this.line);
  }

  protected refusal(problem: string): AllorError {
    return new AllorError('FORMAT', this.options.name, problem);
  }
}
