import { AllorError } from '../errors';
import { isBlank, OPEN_BRACE } from './bytes';
import { Fields } from './fields/fields';
import { JSON_LINE, PAIRS_LINE } from './fields/layout';
import { objectOf } from './fields/object';
import { Habits } from './habits';
import { skipInvisible } from './head';
import { type Findings, Learner } from './learner';
import { LEVELS, type Level } from './level/levels';
import { LineLevel } from './level/line-level';
import type { PlainLevel } from './level/plain';
import type { LogMemory, Stretch } from './memory';
import { Dating } from './time/dating';
import { LineTime } from './time/line-time';
import type { Moment } from './time/moment';
import type { Program } from './time/notation';
import { StampReader } from './time/stamp-reader';
import type { Zone } from './time/zone';

export interface ReaderOptions {
  /** The input's name, for messages. */
  readonly name: string;
  readonly eol: number;
  readonly zone: Zone;
  readonly format?: Program;
  /** The file's mtime in milliseconds. Leave it out for a pipe or when following: then it is the present. */
  readonly modified?: number;
  /** With false, the first lines are learnt from in half the time, and a level may be missed. */
  readonly needsLevels?: boolean;
}

/**
 * Reads the lines of one input. `moveTo` names a line, and each part of it is worked out when it is first
 * asked for. Readers that share a memory share their `Fields`, so finish with one line before turning to
 * another reader.
 */
export class LogReader {
  readonly eol: number;
  readonly fields: Fields;
  private readonly habits = new Habits();
  readonly time: LineTime;
  private readonly levels: LineLevel;
  readonly learner: Learner;
  private start = 0;
  private end = 0;
  private knownDating: Dating | undefined;

  constructor(
    readonly memory: LogMemory,
    private readonly options: ReaderOptions,
  ) {
    const { habits } = this;
    const { eol, zone, format, modified, needsLevels = true } = options;
    const fields = Fields.of(memory);
    this.fields = fields;
    this.eol = eol;
    this.time = new LineTime(new StampReader(habits, zone, modified), habits, fields, format);
    this.levels = new LineLevel(habits, fields);
    this.learner = new Learner(
      habits,
      this.time,
      needsLevels ? this.levels : undefined,
      fields,
      format !== undefined,
    );
  }

  get isLearning(): boolean {
    return this.learner.isLearning;
  }

  /** Some time has been recognised in the lines that were learnt from. */
  get hasTimes(): boolean {
    return this.learner.hasTimes;
  }

  /** Give it each of the input's first lines once, in any portions. Nothing else changes its answers. */
  learn({ from, to }: Stretch): void {
    if (!this.isLearning) return;
    for (let at = from; at < to && this.isLearning; at = this.end) {
      this.moveTo(at, this.memory.call.lineEnd(at, this.eol));
      this.learner.study(this.memory.bytes, at, this.end);
    }
    this.learner.decide();
  }

  /** Throws if the lines that were learnt from cannot be cut by time. */
  requireTimes(): void {
    const problem = this.learner.timeProblem();
    if (problem) throw this.refusal(problem);
  }

  findings(): Findings {
    return this.learner.findings();
  }

  /** @param end The address after the line's terminator. */
  moveTo(start: number, end: number): this {
    this.start = start;
    this.end = end;
    this.knownDating = undefined;
    this.fields.moveTo(start, end);
    return this;
  }

  dating(): Dating {
    this.knownDating ??= this.time.read(this.memory.bytes, this.start, this.end);
    return this.knownDating;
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
    const { bytes } = this.memory;
    const hasStamp =
      !(this.options.format === undefined && bytes[this.start] === OPEN_BRACE) &&
      this.dating() >= Dating.Dated &&
      !this.time.isKeyed;
    this.levels.read(bytes, this.start, this.end, hasStamp ? this.time.stamps : undefined);
    return this.levels.found;
  }

  /**
   * The line takes its time and level from the dated line above: it is undated and has no fields. Pairs in an
   * indented line do not count, since a stack trace shows code such as `get(url, timeout=5)`. A torn record
   * that gives a level is no part of the one above.
   */
  inherits(): boolean {
    const { bytes } = this.memory;
    const first = bytes[skipInvisible(bytes, this.start, this.end)];
    if (first === OPEN_BRACE && (this.fields.read() === JSON_LINE || this.levels.hasKey())) return false;
    if (this.dating() >= Dating.Dated) return false;
    return !this.fields.hasAny() || (this.fields.read() === PAIRS_LINE && isBlank(first));
  }

  /** The decoded text of a field. An object or an array is given as it is written. */
  text(name: string): string | undefined {
    const { fields } = this;
    return fields.find(fields.field(name)) ? fields.text() : undefined;
  }

  object(): Record<string, unknown> {
    return objectOf(this.fields);
  }

  private refusal(problem: string): AllorError {
    return new AllorError('FORMAT', this.options.name, problem);
  }
}
