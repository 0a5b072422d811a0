import { BLOCK_BYTES, type Lines, PAGE_BYTES } from '../../input/block';
import type { Text } from '../../input/text';
import {
  type Columns,
  columnsOfHeader,
  directivesIn,
  type Heritage,
  heritageOf,
  LogReader,
  type Stretch,
  type TestSetting,
  type TimeFormat,
  type When,
} from '../../log';
import type { Capturer } from '../../pattern/captures';
import type { Engine } from '../engine';
import { FieldReader } from '../record-fields';
import { Beside } from './beside';
import { blockWithLastDirective, directivesAround, type FileBefore } from './directive-before';
import { LookBehind } from './look-behind';
import { RecordContext, type StartsFinder } from './record-context';
import { requireTimes } from './require-times';

/** A stream that pauses for this long has shown what it has at first. */
const PAUSE_MS = 100;

/** What a run knows of its logs before it reads them. */
export interface LogSetting extends TestSetting {
  readonly format?: TimeFormat;
  /** What is kept depends on the times, so a log whose times cannot be read is an error. */
  readonly cutsByTime: boolean;
  /** A line may take a field from the dated line above it. */
  readonly inherits: boolean;
  readonly needsLevels: boolean;
  readonly since?: When;
  readonly before?: When;
  /** The patterns of `--fields`. */
  readonly capturers?: readonly Capturer[];
  /** How many lines the header has, if one of them may name columns. */
  readonly headerLines?: number;
}

export interface LogLinesOptions {
  /** The time against which a stamp without a year is read, if not the present. */
  readonly modified?: number;
  /** The value of `@source` in a test. */
  readonly source?: string;
  /** The lines are records that have left another input. They are read as that was, and nothing is learnt. */
  readonly like?: FieldReader;
  /** Given where the unit is the record. */
  readonly records?: { readonly findStarts: StartsFinder | undefined };
}

/** The reader of one input's times and fields, kept in step with a scanner that goes down, goes up and jumps. */
export class LogLines {
  readonly reader: LogReader;
  readonly records: RecordContext | undefined;
  private learntTo = 0;
  private readonly beside: Beside;
  private readonly heritage: LookBehind<Heritage>;
  private readonly directives: LookBehind<Columns>;
  /** Those of a header hold for the whole input. */
  private fixedColumns: Columns | undefined;
  private lastFieldReader: FieldReader | undefined;
  private storedAbove: Buffer | undefined;

  constructor(
    private readonly scanner: { readonly text: Text; readonly engine: Engine },
    readonly setting: LogSetting,
    readonly options: LogLinesOptions = {},
  ) {
    const { text, engine } = scanner;
    const { modified, like, records } = options;
    const { zone, format, needsLevels, capturers } = setting;
    const needsOnlyTimes = !needsLevels && !records;
    const own = { zone, format, needsLevels, capturers, modified, needsOnlyTimes };
    const reader = new LogReader(engine.kernel, {
      ...(like?.options ?? own),
      name: text.name,
      eol: text.format.eol,
    });
    const beside = new Beside(text, engine.kernel);
    this.reader = reader;
    this.beside = beside;
    this.fixedColumns = like?.columns;
    this.records = records && new RecordContext(text, reader, beside, records.findStarts);
    this.heritage = new LookBehind(
      text,
      () => beside.inBlocksOf(PAGE_BYTES),
      (lines) => heritageOf(reader, lines),
      () => reader.hasTimes,
    );
    this.directives = new LookBehind(
      text,
      () => beside.inBlocksOf(BLOCK_BYTES),
      (lines) => this.lastDirectiveIn(lines),
      () => reader.habits.hasDirectives && !like,
    );
  }

  /** The cut depended on years that were told from the time when the file was written. */
  get wentByMtime(): boolean {
    return this.setting.cutsByTime && this.reader.findings().years.length > 0;
  }

  /**
   * For an input that begins in the middle of a log.
   * @param stored The whole lines just before it.
   */
  learnAbove(stored: Buffer, file?: FileBefore): void {
    const { reader, beside } = this;
    const blockOf = beside.blockOf.bind(beside);
    const hasDirective = (lines: Stretch): boolean => this.lastDirectiveIn(lines) !== undefined;
    const far = file && blockWithLastDirective(file, this.scanner.text.format, blockOf, hasDirective);
    const farColumns = far && this.lastDirectiveIn(far);
    if (far) reader.learn(directivesAround(reader, far));
    if (this.setting.since ?? this.setting.before) this.storedAbove = stored;
    const near = blockOf(stored);
    reader.learn(near);
    this.directives.startWith(this.lastDirectiveIn(near) ?? farColumns);
    this.heritage.startWith(heritageOf(reader, near));
  }

  /** For a cut by time: the lines that `learnAbove` was given. Valid until another input loads its own. */
  linesAbove(): Stretch | undefined {
    return this.storedAbove && this.beside.blockOf(this.storedAbove);
  }

  /**
   * Learns the log's habits from its first lines: from as many as it has at first, and then as they are read.
   * For a cut by time it waits for lines until their times can be read, and throws if they cannot.
   */
  async learnTop(): Promise<void> {
    const needsTimes = this.setting.cutsByTime;
    const { reader } = this;
    const { text } = this.scanner;
    await this.readHeader();
    for (let offset = text.start; reader.isLearning; ) {
      const mustWait = needsTimes && !this.canTellTimes();
      if (!mustWait && !(await text.source.hasMore(offset, PAUSE_MS))) break;
      const lines = await text.linesAt(offset, Infinity);
      if (!lines) break;
      this.readerOf(lines);
      offset = lines.end;
    }
    if (needsTimes) await requireTimes(reader, text, this.setting.format !== undefined);
  }

  /** The reader, once it has learnt what it can from these lines. That is enough to read their times. */
  readerOf(lines: Lines): LogReader {
    if (this.reader.isLearning && lines.end > this.learntTo) {
      this.reader.learn({ from: lines.block.addressOf(Math.max(lines.start, this.learntTo)), to: lines.to });
      this.learntTo = lines.end;
    }
    this.records?.noteRead(lines);
    return this.reader.enter({ lines, columns: this.fixedColumns });
  }

  /** The reader, ready for the levels and fields of any of these lines, until it is asked for other lines. */
  async readerAt(lines: Lines): Promise<LogReader> {
    const reader = this.readerOf(lines);
    const { inherits } = this.setting;
    const heritage = inherits ? await this.heritage.at(lines.start) : undefined;
    const columns = this.fixedColumns ?? (await this.directives.at(lines.start));
    const records = await this.records?.around(lines, inherits);
    return reader.enter({ lines, heritage, columns, records });
  }

  /** What the last dated line above `offset` hands down. The scanner's block stays as it is. */
  heritageAt(offset: number): Promise<Heritage | undefined> {
    return this.heritage.at(offset);
  }

  /** Call before a stream lets go of what lies above `offset`. */
  async beforeRelease(offset: number): Promise<void> {
    if (this.scanner.text.source.knownSize !== undefined) return;
    if (this.setting.inherits) await this.heritage.beforeRelease(offset);
    await this.directives.beforeRelease(offset);
    this.records?.noteReleased(offset);
  }

  /** Reads the record on which the reader stands, and others like it, after they have left the scanner. */
  fieldReader(): FieldReader {
    const { reader, lastFieldReader: last } = this;
    const columns = reader.line.columns();
    if (last && last.columns === columns) return last;
    const options = { ...reader.options, habits: reader.habits, isLenient: true };
    this.lastFieldReader = new FieldReader(options, columns, this.records !== undefined);
    return this.lastFieldReader;
  }

  /** The first line of the header that has separators names the columns. */
  private async readHeader(): Promise<void> {
    const { text, engine } = this.scanner;
    let offset = text.start;
    for (let left = this.setting.headerLines ?? 0; left > 0 && !this.fixedColumns; left--) {
      const lines = await text.linesAt(offset, Infinity);
      if (!lines || this.lastDirectiveIn(lines)) return;
      const end = engine.kernel.call.lineEnd(lines.from, text.format.eol);
      this.fixedColumns = columnsOfHeader(this.reader.fields, lines.from, end);
      offset = lines.block.offsetOf(end);
    }
  }

  private lastDirectiveIn(lines: Stretch): Columns | undefined {
    const { memory, eol, habits } = this.reader;
    const columns = directivesIn(memory, lines, eol).at(-1)?.columns;
    habits.hasDirectives ||= columns !== undefined;
    return columns;
  }

  private canTellTimes(): boolean {
    return this.reader.hasTimes && this.reader.learner.timeProblem() === undefined;
  }
}
