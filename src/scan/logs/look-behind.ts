import type { Lines } from '../../input/block';
import type { Text } from '../../input/text';

/**
 * Finds what the nearest line of some kind above an offset says, such as the last dated line. It remembers its
 * last answer, so a reader that goes down reads each line at most once more.
 */
export class LookBehind<Found> {
  /** Lines that start from `from` to `to` have the same such line above them. */
  private known: { from: number; to: number; found: Found | undefined };
  /** The lines up to here have been let go, and this is what they hand down. */
  private released: { offset: number; found: Found | undefined };

  /**
   * @param otherText Gives the same input with a block of its own, so that the block of `text` stays as it is.
   * @param lastAmong Reads the last such line among some lines.
   * @param mayHaveAny While it says no, nothing is read.
   */
  constructor(
    private readonly text: Text,
    private readonly otherText: () => Text,
    private readonly lastAmong: (lines: Lines) => Found | undefined,
    private readonly mayHaveAny: () => boolean,
  ) {
    this.released = { offset: text.start, found: undefined };
    this.known = { from: text.start, to: text.start, found: undefined };
  }

  /** For an input that begins in the middle of a log. */
  startWith(found: Found | undefined): void {
    this.known.found = this.released.found = found;
  }

  async at(offset: number): Promise<Found | undefined> {
    const { known, released, text } = this;
    if (offset >= known.from && offset <= known.to) return known.found;
    if (!this.mayHaveAny()) return undefined;
    const joinsKnown = known.to < offset && known.to >= released.offset;
    const above = joinsKnown ? known : { from: released.offset, to: released.offset, found: released.found };
    const other = this.otherText();
    let answer = { ...above, to: offset };
    for (let end = offset; end > above.to; ) {
      const held = text.held(end - 1, end);
      const lines =
        (held && text.heldLines(Math.max(held.start, above.to), end)) ??
        (await other.linesBefore(end, above.to));
      const found = this.lastAmong(lines);
      if (found) answer = { from: lines.end, to: offset, found };
      end = found ? 0 : lines.start;
    }
    this.known = answer;
    return answer.found;
  }

  /** Call before a stream lets go of what lies above `offset`. */
  async beforeRelease(offset: number): Promise<void> {
    if (offset > this.released.offset) this.released = { offset, found: await this.at(offset) };
  }
}
