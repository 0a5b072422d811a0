import { type Arena, Block, type Lines, PAGE_BYTES } from '../../input/block';
import { Text } from '../../input/text';
import { type Heritage, heritageOf, LogReader, type Setting, type TimeFormat, type When } from '../../log';
import type { Engine } from '../engine';
import { type FieldReader, PLAIN_FIELDS } from '../record-fields';

/** A stream that pauses for this long has shown what it has at first. */
const PAUSE_MS = 100;

/** What a run knows of its logs before it reads them. */
export interface LogSetting extends Setting {
  readonly format?: TimeFormat;
  /** What is kept depends on the times, so a log whose times cannot be read is an error. */
  readonly cutsByTime: boolean;
  /** A line may take a field from the dated line above it. */
  readonly inherits: boolean;
  readonly needsLevels: boolean;
  readonly since?: When;
  readonly before?: When;
}

/** The reader of one input's times and fields, kept in step with a scanner that goes down, goes up and jumps. */
export class LogLines {
  readonly reader: LogReader;
  private learntTo = 0;
  /** Lines that start from `from` to `to` have the same dated line above them. */
  private known: { from: number; to: number; heritage: Heritage | undefined };
  /** The lines up to here have been let go, and hand this down. */
  private released: { offset: number; heritage: Heritage | undefined };
  private behind: Text | undefined;

  /** @param modified The time against which a stamp without a year is read, if not the present. */
  constructor(
    private readonly scanner: { readonly text: Text; readonly engine: Engine },
    readonly setting: LogSetting,
    modified?: number,
  ) {
    const { name, format, start } = scanner.text;
    const { zone, format: layout, needsLevels } = setting;
    this.reader = new LogReader(scanner.engine.kernel, {
      name,
      eol: format.eol,
      zone,
      format: layout,
      modified,
      needsLevels,
    });
    this.released = { offset: start, heritage: undefined };
    this.known = { from: start, to: start, heritage: undefined };
  }

  /** The cut depended on years that were told from the time when the file was written. */
  get wentByMtime(): boolean {
    return this.setting.cutsByTime && this.reader.findings().years.length > 0;
  }

  /** For an input that begins in the middle of a log. @param stored The whole lines just before it. */
  learnAbove(stored: Buffer): void {
    const { kernel } = this.scanner.engine;
    const address = kernel.area('above', stored.length + 1);
    kernel.bytes.set(stored, address);
    const block = new Block(this.apart(), this.scanner.text.format, 0, stored.length, address);
    this.reader.learn(block);
    this.known.heritage = this.released.heritage = heritageOf(this.reader, block);
  }

  /**
   * Learns the log's habits from its first lines: from as many as it has at first, and then as they are read.
   * For a cut by time it waits for lines until their times can be read, and throws if they cannot.
   */
  async learnTop(): Promise<void> {
    const needsTimes = this.setting.cutsByTime;
    const { reader } = this;
    const { text } = this.scanner;
    for (let offset = text.start; reader.isLearning; ) {
      const mustWait = needsTimes && !this.canTellTimes();
      if (!mustWait && !(await text.source.hasMore(offset, PAUSE_MS))) break;
      const lines = await text.linesAt(offset, Infinity);
      if (!lines) break;
      this.readerOf(lines);
      offset = lines.end;
    }
    if (needsTimes) reader.requireTimes();
  }

  /** The reader, once it has learnt what it can from these lines. */
  readerOf(lines: Lines): LogReader {
    if (this.reader.isLearning && lines.end > this.learntTo) {
      this.reader.learn({ from: lines.block.addressOf(Math.max(lines.start, this.learntTo)), to: lines.to });
      this.learntTo = lines.end;
    }
    return this.reader;
  }

  /** What the last dated line above `offset` hands down. The scanner's block stays as it is. */
  async heritageAt(offset: number): Promise<Heritage | undefined> {
    const { known, released, reader } = this;
    if (offset >= known.from && offset <= known.to) return known.heritage;
    if (!reader.hasTimes) return undefined;
    const joinsKnown = known.to < offset && known.to >= released.offset;
    const above = joinsKnown
      ? known
      : { from: released.offset, to: released.offset, heritage: released.heritage };
    const { text } = this.scanner;
    const { name, source, format, start, task } = text;
    this.behind ??= new Text({ name, source, format, start }, this.apart(), task, PAGE_BYTES);
    this.behind.forget();
    this.known = { ...above, to: offset };
    for (let end = offset; end > above.to; ) {
      const held = text.held(end - 1, end);
      const lines =
        (held && text.heldLines(Math.max(held.start, above.to), end)) ??
        (await this.behind.linesBefore(end, above.to));
      const heritage = heritageOf(reader, lines);
      if (heritage) this.known = { from: lines.end, to: offset, heritage };
      end = heritage ? 0 : lines.start;
    }
    return this.known.heritage;
  }

  /** Call before a stream lets go of what lies above `offset`. */
  async beforeRelease(offset: number): Promise<void> {
    const isLost = this.setting.inherits && this.scanner.text.source.knownSize === undefined;
    if (isLost && offset > this.released.offset)
      this.released = { offset, heritage: await this.heritageAt(offset) };
  }

  /** The reader, ready for any of these lines. Valid until it is asked for other lines. */
  async readerAt(lines: Lines): Promise<LogReader> {
    return this.readerOf(lines);
  }

  /** Reads the record on which the reader stands, and others like it, after they have left the scanner. */
  fieldReader(): FieldReader {
    return PLAIN_FIELDS;
  }

  private canTellTimes(): boolean {
    try {
      this.reader.requireTimes();
      return this.reader.hasTimes;
    } catch {
      // Further lines may settle it. If they do not, the caller meets the same error.
      return false;
    }
  }

  /** The same memory, in areas that the scanner's own blocks do not use. */
  private apart(): Arena {
    const { kernel } = this.scanner.engine;
    return {
      get bytes(): Buffer {
        return kernel.bytes;
      },
      call: kernel.call,
      area: (name, ...sizes) => kernel.area(`${name} above`, ...sizes),
    };
  }
}
