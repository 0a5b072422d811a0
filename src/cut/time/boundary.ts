/**
 * Finds where a log passes a time T. That is at the first unit dated T or later, or else at the end, and two rules
 * move it up from there:
 *
 * - The undated lines below the last older stamp usually belong to that old record. But a line among them may be
 *   new, with a stamp that was not read as its own. The boundary moves up to the first line that holds a stamp of T
 *   or later, or something like a date and a time that cannot be read.
 * - Undated lines at the top have no older stamp above them, so they go with the first dated line.
 *
 * `--since` keeps what is below the boundary and `--before` what is above it, so the two split an input exactly.
 */
import {
  belowLastDated,
  compareMoments,
  findDoubtful,
  type Moment,
  mayBeSince,
  type Stretch,
} from '../../log';
import { DATED, datedSince, doubtful, logOf, selecting } from '../../scan/logs/tests';
import { type Scanner, type Span, searchDown } from '../../scan/scanner';
import type { Selector } from '../../scan/selector';
import { endOf, type Limit } from '../limit';

/** Below this, reading on is quicker than bisecting. */
const NEAR_BYTES = 1 << 18;

export class Boundary {
  /** Everything above this is sure to be older than T. Once `isFound`, it is the boundary. */
  offset: number;
  isFound = false;
  /** How far the search has read. Once `isFound`, it is where the boundary would be without the first rule. */
  reached: number;
  /** The line to which the first rule moves the boundary, unless an older stamp follows it. */
  movedTo: Span | undefined;
  private readonly isSince: Selector;

  /** @param isBelowOlder The undated lines at `from` have an older stamp above them. */
  constructor(
    private readonly scanner: Scanner,
    readonly moment: Moment,
    from: number,
    private readonly limit: Limit,
    public isBelowOlder = false,
  ) {
    this.offset = this.reached = from;
    this.isSince = selecting(datedSince(moment));
  }

  /** For an input that begins in the middle of a log: goes on as if the lines above it had just been read. */
  resumeBelow(above: Stretch, keepsNewer: boolean): void {
    const { reader } = logOf(this.scanner.lines);
    const below = belowLastDated(reader, above);
    if (below < 0) return;
    if (compareMoments(reader.moment, this.moment) >= 0) this.isFound = keepsNewer;
    else if (findDoubtful(reader, { from: below, to: above.to }, { hides: mayBeSince(this.moment) }) < 0)
      this.isBelowOlder = true;
  }

  /** In a file whose times never go back: jumps to an older unit shortly above the boundary. */
  async bisect(): Promise<void> {
    const { scanner } = this;
    if (this.isFound || scanner.text.source.knownSize === undefined) return;
    const bottom = await endOf(scanner, this.offset, this.limit);
    let low = this.offset;
    for (let high = bottom; high - low > NEAR_BYTES; ) {
      const middle = Math.floor((low + high) / 2);
      const from = await scanner.endOfUnit(low, middle, bottom);
      const probe = await searchDown(scanner, selecting(DATED), from, bottom, 1);
      if (
        probe &&
        probe.start < high &&
        !(await searchDown(scanner, this.isSince, probe.start, probe.end, 1))
      )
        low = probe.start;
      else high = middle;
    }
    this.offset = this.reached = low;
  }

  /** Reads about one more block. */
  async step(): Promise<void> {
    const from = this.reached;
    const step = await this.scanner.search(this.isSince, from, await this.limit(from), 1);
    this.reached = step?.found?.start ?? step?.offset ?? from;
    await this.pass(from, this.reached);
    this.isFound = !step || step.found !== undefined;
    if (this.isFound && !this.isBelowOlder) this.reached = this.offset;
  }

  /** Takes note of some units, none of which is dated T or later. */
  private async pass(from: number, to: number): Promise<void> {
    const { scanner } = this;
    const undated = await this.belowLastDated(from, to);
    if (undated !== undefined) {
      this.isBelowOlder = true;
      this.movedTo = undefined;
    }
    if (!this.isBelowOlder || this.movedTo) return;
    const mayBeNew = selecting(doubtful({ hides: mayBeSince(this.moment) }));
    this.movedTo = await searchDown(scanner.lines, mayBeNew, undated ?? from, to, 1);
    this.offset = this.movedTo ? (await scanner.skipUp(from, this.movedTo.end, 1)).offset : to;
  }

  /** It reads upwards, and so usually one line of each block. */
  private async belowLastDated(from: number, to: number): Promise<number | undefined> {
    const { text, lines: scanner } = this.scanner;
    for (let end = to; end > from; ) {
      const lines = await text.linesBefore(end, from);
      const below = belowLastDated(logOf(scanner).reader, lines);
      if (below >= 0) return lines.block.offsetOf(below);
      end = lines.start;
    }
    return undefined;
  }
}
