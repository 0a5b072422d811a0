import { AllorError } from '../errors';
import type { Capturer } from '../pattern/captures';
import { isBlank, OPEN_BRACE } from './bytes';
import { CapturedFields } from './captured';
import type { Field, Fields } from './fields/fields';
import { FOUND_END, FOUND_START, JSON_LINE, PAIRS_LINE } from './fields/layout';
import { allFields, findField, formatOf, hasFormatFields } from './fields/of-line';
import { type CopiedLevel, type Heritage, hasLevel } from './heritage';
import { learnFormats } from './learn-formats';
import type { Findings, Learner } from './learner';
import { LEVELS, type Level, NO_RANK } from './level/levels';
import { beginsWithLevel, continuesRecord, levelOf, mayNameException } from './level/of-line';
import type { PlainLevel } from './level/plain';
import { InputHabits, type LineOptions, LogLine } from './line';
import { NONE_OPEN, WrapperReader } from './long-lines';
import type { LogMemory, Stretch } from './memory';
import { messageOf } from './message';
import { Neighbours, type Surroundings } from './neighbours';
import { startsRecord } from './records';
import { templateOf } from './template';
import { Dating } from './time/dating';
import type { LineTime } from './time/line-time';
import { compareMoments, type Moment } from './time/moment';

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
 * Reads the lines of one input. `enter` names some lines, `moveTo` one of them, and each part of that line is
 * worked out when it is first asked for. Readers that share a memory share their `Fields`, so finish with one
 * line before turning to another reader.
 */
export class LogReader {
  readonly eol: number;
  readonly habits: InputHabits;
  readonly line: LogLine;
  readonly fields: Fields;
  readonly time: LineTime;
  readonly learner: Learner;
  readonly captured: CapturedFields | undefined;
  private neighbours!: Neighbours;
  private knownWrappers: WrapperReader | undefined;

  constructor(
    readonly memory: LogMemory,
    readonly options: ReaderOptions,
  ) {
    const { capturers = [], isLenient } = options;
    this.eol = options.eol;
    this.habits = options.habits ?? new InputHabits();
    this.line = new LogLine(memory, options, this.habits);
    ({ fields: this.fields, time: this.time, learner: this.learner } = this.line);
    const onTooCostly = (): void => {
      if (!isLenient) throw new AllorError('LIMIT', options.name, TOO_COSTLY);
    };
    this.captured = capturers.length > 0 ? new CapturedFields(capturers, this.line, onTooCostly) : undefined;
    this.enter({ lines: { from: 0, to: 0 } });
  }

  get isLearning(): boolean {
    return this.learner.isLearning && !this.options.habits;
  }

  /** Some time has been recognised in the lines that were learnt from. */
  get hasTimes(): boolean {
    return this.learner.hasTimes;
  }

  get wrappers(): WrapperReader {
    this.knownWrappers ??= new WrapperReader(this.memory, this.eol, this.habits);
    return this.knownWrappers;
  }

  /** Give it each of the input's first lines once, in any portions. Nothing else changes its answers. */
  learn({ from, to }: Stretch): void {
    if (!this.isLearning) return;
    let at = from;
    for (; at < to && this.isLearning; at = this.line.end) {
      this.moveTo(at, this.memory.call.lineEnd(at, this.eol));
      this.learner.study(this.memory.bytes, at, this.line.end);
    }
    this.learner.decide();
    if (this.options.needsOnlyTimes) return;
    this.enter({ lines: { from, to: at } });
    learnFormats(this.line, this.wrappers, this.habits, { from, to: at });
  }

  /** Throws if the lines that were learnt from cannot be cut by time. */
  requireTimes(): void {
    const problem = this.learner.timeProblem();
    if (problem) throw this.refusal(problem);
  }

  findings(): Findings {
    return this.learner.findings();
  }

  get surroundings(): Surroundings {
    return this.neighbours.surroundings;
  }

  /** Any of these lines can then be read, in any order. Going down is quickest. */
  enter(surroundings: Surroundings): this {
    this.neighbours = new Neighbours(surroundings, this.memory, this.eol, this.habits);
    this.line.context = this.neighbours;
    if (this.captured) this.captured.screening = undefined;
    return this;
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

  /** The line's own time, or else the one that it inherits. */
  effectiveMoment(): Moment | undefined {
    if (this.dating() === Dating.Dated) return this.moment;
    return this.inherits() ? this.heritage()?.moment : undefined;
  }

  /**
   * The latest time in the record that the line starts. Only in a container's log can that be another than the
   * line's own, since there each line of a stack trace has a stamp. The line has to be `Dated`.
   */
  latestMomentOfRecord(): Moment {
    const { records } = this.surroundings;
    const { start, end } = this.line;
    if (!records?.longLines || !this.startsRecord()) return this.moment;
    let latest = { seconds: this.moment.seconds, nanos: this.moment.nanos };
    let open = this.wrappers.openAfter({ from: start, to: end }, NONE_OPEN);
    for (let at = this.neighbours.lineAfter(end); at >= 0; at = this.neighbours.lineAfter(this.line.end)) {
      this.moveTo(at, this.memory.call.lineEnd(at, this.eol));
      if (open.size === 0 && this.startsRecord()) break;
      if (this.dating() === Dating.Dated && compareMoments(this.moment, latest) > 0)
        latest = { seconds: this.moment.seconds, nanos: this.moment.nanos };
      open = this.wrappers.openAfter({ from: at, to: this.line.end }, open);
    }
    this.moveTo(start, end);
    return latest;
  }

  /** The line's own level. */
  level(): Level | null {
    return LEVELS[this.writtenLevel().rank] ?? null;
  }

  /** Its rank, and where it is written. It is overwritten for the next line. */
  writtenLevel(): PlainLevel {
    const { levels } = this.line;
    return this.captured?.find('level') && levels.takeValue() ? levels.found : levelOf(this.line);
  }

  effectiveLevel(): Level | null {
    return LEVELS[this.levelInContext().rank] ?? null;
  }

  /** The level that a test sees: the line's own, that of the dated line above, or that of its record's second line. */
  levelInContext(): PlainLevel | CopiedLevel {
    const { line } = this;
    if (this.inherits() && !hasFormatFields(line)) return this.levelOfUndated();
    const own = this.writtenLevel();
    if (own.rank !== NO_RANK) return own;
    if (continuesRecord(line)) return this.heritage() ?? this.writtenLevel();
    return this.surroundings.records ? (this.levelOfSecondLine() ?? this.writtenLevel()) : own;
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

  /** What the dated line above hands down to a line that inherits. */
  heritage(): Heritage | undefined {
    const { start, end } = this.line;
    return this.neighbours.heritageOf(start, end, (lines) => {
      const heritage = heritageOf(this, lines);
      this.moveTo(start, end);
      return heritage;
    });
  }

  /** Whether what the line says may depend on the lines round it, so that it cannot be tested in a copy of its own. */
  needsNeighbours(): boolean {
    if (this.line.columns() || this.habits.hasDirectives) return true;
    return (this.hasTimes && this.inherits()) || continuesRecord(this.line);
  }

  /** Whether the line starts a record, leaving aside that it may be in the middle of a long line. */
  startsRecord(): boolean {
    return this.surroundings.records?.starts?.has(this.line.start) ?? startsRecord(this.line);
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
    return isAll && !this.captured && !line.parts() && !line.row();
  }

  /** The name of the format of the innermost line that has one. */
  formatName(): string | undefined {
    return formatOf(this.line);
  }

  /** A line that begins with a level has that level. `Error: boom` under a fatal line stays fatal, like its trace. */
  private levelOfUndated(): PlainLevel | CopiedLevel {
    const above = this.heritage();
    const own = this.writtenLevel();
    if (!above || !hasLevel(above) || this.captured?.find('level')) return own;
    if (!beginsWithLevel(this.line, own)) return above;
    return above.rank > own.rank && mayNameException(this.line, own) ? above : own;
  }

  /** java.util.logging writes the level there. */
  private levelOfSecondLine(): CopiedLevel | undefined {
    const { start, end } = this.line;
    const second = this.line.parts()?.isPartial() ? -1 : this.neighbours.lineAfter(end);
    if (second < 0) return undefined;
    this.moveTo(second, this.memory.call.lineEnd(second, this.eol));
    const level = this.startsRecord() ? undefined : copyOfLevel(this);
    this.moveTo(start, end);
    return level?.rank === NO_RANK ? undefined : level;
  }

  private refusal(problem: string): AllorError {
    return new AllorError('FORMAT', this.options.name, problem);
  }
}

/** What the last dated line among these hands down. It reads upwards, and no further than that line. */
export function heritageOf(reader: LogReader, { from, to }: Stretch): Heritage | undefined {
  for (let end = to, at = 0; end > from; end = at) {
    at = reader.memory.call.lineStart(from, end - 1, reader.eol);
    const dating = reader.moveTo(at, end).dating();
    if (dating < Dating.Dated) continue;
    const { seconds, nanos } = reader.moment;
    const level = copyOfLevel(reader);
    if (level.rank === NO_RANK && continuesRecord(reader.line)) continue;
    return { moment: dating === Dating.Dated ? { seconds, nanos } : undefined, ...level };
  }
  return undefined;
}

function copyOfLevel(reader: LogReader): CopiedLevel {
  const { start, end, rank } = reader.writtenLevel();
  return { rank, level: reader.memory.bytes.toString('utf8', start, end) };
}
