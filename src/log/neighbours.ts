/** What the lines above and below a line add to it: columns, an inherited time and level, and later parts. */
import { type Columns, directivesIn } from './formats/columns';
import type { FormatHabits } from './formats/format-reader';
import type { InsideText } from './formats/inside-text';
import type { Heritage } from './heritage';
import type { LineContext } from './line';
import type { LongLines } from './long-lines';
import type { LogMemory, Stretch } from './memory';

/** The lines that are being read, and what is known of the input round them. */
export interface Surroundings {
  readonly lines: Stretch;
  /** What the last dated line above them hands down. */
  readonly heritage?: Heritage;
  /** Those of the header, or of the last directive above them. */
  readonly columns?: Columns;
  /** Given where the unit is the record. */
  readonly records?: {
    /** Given if the input has containers. */
    readonly longLines?: LongLines;
    /** A copy of the lines that follow, as far as the last of `lines` needs them. */
    readonly below?: Stretch;
    /** The addresses at which `--record-start` starts a record. */
    readonly starts?: ReadonlySet<number>;
  };
}

export class Neighbours implements LineContext {
  readonly joinsParts: boolean;
  readonly hasColumns: boolean;
  private directives: ReturnType<typeof directivesIn> | undefined;
  /** Few lines inherit, so the dated line is sought only then, and no line is looked at twice for that. */
  private soughtTo: number;
  private latest: Heritage | undefined;

  constructor(
    readonly surroundings: Surroundings,
    private readonly memory: LogMemory,
    private readonly eol: number,
    private readonly habits: FormatHabits,
  ) {
    this.joinsParts = surroundings.records?.longLines !== undefined;
    this.hasColumns = surroundings.columns !== undefined || habits.hasDirectives;
    this.soughtTo = surroundings.lines.from;
    this.latest = surroundings.heritage;
  }

  columnsAt(address: number): Columns | undefined {
    const { columns, lines } = this.surroundings;
    if (columns?.separator !== undefined || address < lines.from || address >= lines.to) return columns;
    this.directives ??= directivesIn(this.memory, lines, this.eol);
    const { directives } = this;
    if (directives.length === 0) return columns;
    this.habits.hasDirectives = true;
    let above = 0;
    for (let high = directives.length; above < high; ) {
      const middle = (above + high) >>> 1;
      if (directives[middle].address < address) above = middle + 1;
      else high = middle;
    }
    return above > 0 ? directives[above - 1].columns : columns;
  }

  join(start: number, text: InsideText): boolean {
    return this.surroundings.records?.longLines?.join(start, text) ?? false;
  }

  /**
   * What the dated line above a line that inherits hands down.
   * @param search Seeks that line among some lines, from the bottom.
   */
  heritageOf(
    start: number,
    end: number,
    search: (lines: Stretch) => Heritage | undefined,
  ): Heritage | undefined {
    const { lines, heritage } = this.surroundings;
    if (start < lines.from || start >= lines.to) return undefined;
    if (end < this.soughtTo) [this.soughtTo, this.latest] = [lines.from, heritage];
    if (this.soughtTo < start) this.latest = search({ from: this.soughtTo, to: start }) ?? this.latest;
    this.soughtTo = end;
    return this.latest;
  }

  /** The start of the line after the one that ends at `end`, or -1 if there is none to be had. */
  lineAfter(end: number): number {
    const { lines, records } = this.surroundings;
    const below = records?.below;
    if ((end > lines.from && end < lines.to) || (below && end > below.from && end < below.to)) return end;
    return end === lines.to && below ? below.from : -1;
  }
}
