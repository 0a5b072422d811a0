/**
 * A container runtime splits a long line into parts of about 16 KiB, and wraps each by itself. Lines of the
 * other stream may come between the parts. This file finds which wrappers belong together.
 */
import { CR } from './bytes';
import { Fields } from './fields/fields';
import { type FormatHabits, FormatReader } from './formats/format-reader';
import type { InsideText } from './formats/inside-text';
import { skipInvisible } from './head';
import type { LogMemory, Stretch } from './memory';

/** The next part has to come within so many lines. So a line's place depends on no more lines than these. */
export const MAX_LINES_BETWEEN_PARTS = 32;
/** Fields are read from this much of a long line. */
export const MAX_JOINED_BYTES = 64 << 20;

/** The streams that are in the middle of a long line, each with the number of lines since its last part. */
export type OpenStreams = ReadonlyMap<string, number>;
export const NONE_OPEN: OpenStreams = new Map();

/** Reads nothing but containers' wrappers. It has fields of its own, so the current line stays as it is. */
export class WrapperReader {
  readonly fields: Fields;
  readonly formats: FormatReader;

  constructor(
    readonly memory: LogMemory,
    readonly eol: number,
    habits: FormatHabits,
  ) {
    this.fields = Fields.of(memory, 'wrappers');
    this.formats = new FormatReader(
      this.fields,
      habits,
      () => true,
      ({ isContainer }) => isContainer === true,
    );
  }

  /** Returns whether the line is a wrapper. */
  read(start: number, end: number, anyKeyOrder?: boolean): boolean {
    const { bytes } = this.memory;
    this.fields.moveTo(start, end);
    const textEnd = end - 2 >= start && bytes[end - 2] === CR ? end - 2 : end - 1;
    return this.formats.read(skipInvisible(bytes, start, end), textEnd, anyKeyOrder) !== undefined;
  }

  /** The streams that are open after these lines. A line that is no wrapper closes them all. */
  openAfter({ from, to }: Stretch, before: OpenStreams): OpenStreams {
    let open = before;
    for (let at = from, end = 0; at < to; at = end) {
      end = this.memory.call.lineEnd(at, this.eol);
      const isWrapper = this.read(at, end);
      const isPartial = isWrapper && this.formats.isPartial();
      if (!isWrapper || (!isPartial && open.size === 0)) open = NONE_OPEN;
      else {
        const stream = this.formats.stream();
        const others = [...open].filter(
          ([name, lines]) => name !== stream && lines + 1 < MAX_LINES_BETWEEN_PARTS,
        );
        const aged = new Map(others.map(([name, lines]) => [name, lines + 1]));
        open = isPartial ? aged.set(stream, 0) : aged;
      }
    }
    return open;
  }

  /** As `openAfter`, but once no stream is open, later long lines do not count. */
  stillOpenAfter({ from, to }: Stretch, before: OpenStreams): OpenStreams {
    let open = before;
    for (let at = from, end = 0; at < to && open.size > 0; at = end) {
      end = this.memory.call.lineEnd(at, this.eol);
      open = this.openAfter({ from: at, to: end }, open);
    }
    return open;
  }
}

/** Where a line stands: outside any long line, as a later part of one, or as another stream's line among its parts. */
export type PartPlace = 'outside' | 'later part' | 'among parts';

/** The long lines among the lines of one block. */
export class LongLines {
  /** A copy of the lines that follow, as far as they have parts of these. */
  below: Stretch | undefined;
  private cursor: number;
  private open: OpenStreams;

  constructor(
    private readonly wrappers: WrapperReader,
    private readonly lines: Stretch,
    private readonly openAbove: OpenStreams,
  ) {
    this.cursor = lines.from;
    this.open = openAbove;
  }

  /** The streams that are open above the line at `address`. Asking for one line after another is quickest. */
  openAt(address: number): OpenStreams {
    const { memory, eol } = this.wrappers;
    const { from } = this.lines;
    let at = address;
    for (let left = MAX_LINES_BETWEEN_PARTS; left > 0 && at !== this.cursor && at > from; left--)
      at = memory.call.lineStart(from, at - 1, eol);
    const known = at === this.cursor ? this.open : at === from ? this.openAbove : NONE_OPEN;
    this.open = this.wrappers.openAfter({ from: at, to: address }, known);
    this.cursor = address;
    return this.open;
  }

  placeOf(start: number): PartPlace {
    const { wrappers } = this;
    const open = this.openAt(start);
    if (open.size === 0 || !wrappers.read(start, this.endOf(start))) return 'outside';
    return open.has(wrappers.formats.stream()) ? 'later part' : 'among parts';
  }

  /** Adds the later parts to the text of a first part. Returns false for any other line. */
  join(start: number, text: InsideText): boolean {
    const { wrappers, lines, below } = this;
    if (start < lines.from || start >= lines.to || this.placeOf(start) === 'later part') return false;
    const second = this.endOf(start);
    wrappers.read(start, second);
    const stream = wrappers.formats.stream();
    let skipped = 0;
    for (const { from, to } of [{ from: second, to: lines.to }, ...(below ? [below] : [])]) {
      for (let at = from, end = 0; at < to; at = end) {
        end = this.endOf(at);
        if (skipped++ === MAX_LINES_BETWEEN_PARTS || !wrappers.read(at, end)) return true;
        if (wrappers.formats.stream() !== stream) continue;
        skipped = 0;
        text.addInsideOf(wrappers.formats, wrappers.fields);
        if (!wrappers.formats.isPartial() || text.length >= MAX_JOINED_BYTES) return true;
      }
    }
    return true;
  }

  private endOf(start: number): number {
    return this.wrappers.memory.call.lineEnd(start, this.wrappers.eol);
  }
}
