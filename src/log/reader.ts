import { hasFormatFields } from './fields/of-line';
import { type CopiedLevel, type Heritage, hasLevel } from './heritage';
import { learnFormats } from './learn-formats';
import type { Findings, Learner } from './learner';
import { LEVELS, type Level, NO_RANK } from './level/levels';
import { beginsWithLevel, continuesRecord, mayNameException } from './level/of-line';
import type { PlainLevel } from './level/plain';
import { LineReader, type ReaderOptions } from './line-reader';
import { NONE_OPEN, WrapperReader } from './long-lines';
import type { LogMemory, Stretch } from './memory';
import { Neighbours, type Surroundings } from './neighbours';
import { startsRecord } from './records';
import { Dating } from './time/dating';
import { compareMoments, type Moment } from './time/moment';

/**
 * Reads the lines of one input. To what a line says by itself, it adds the habits of the input's first lines
 * and what the line takes from its neighbours. `enter` names some lines, and `moveTo` one of them.
 */
export class LogReader extends LineReader {
  readonly learner: Learner;
  private neighbours!: Neighbours;
  private knownWrappers: WrapperReader | undefined;

  constructor(memory: LogMemory, options: ReaderOptions) {
    super(memory, options);
    this.learner = this.line.learner;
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
