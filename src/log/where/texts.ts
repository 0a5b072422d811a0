import type { Fields } from '../fields/fields';
import { ESCAPED_TEXT } from '../fields/layout';
import { Addresses, type Stretch } from '../memory';
import type { Check } from './check';

/**
 * Searches whole lines in the memory for a test's pattern, and gives the start and end address of those that
 * match, as `Matcher.select` does. It may stop after any of them but the first.
 */
export type Search = (lines: Stretch) => Uint32Array | Promise<Uint32Array>;

const MIN_ROOM = 512 << 10;
/** Below this, a loop is quicker than a call. */
const SHORT_BYTES = 24;

/**
 * The texts of one field, from many lines, laid out as lines themselves. That way a pattern is searched for
 * once in a block, by the engine that searches the input. A text with line ends matches if one of its lines
 * does.
 */
export class Texts {
  /** Where each text ends, from the start of the area. A field that is missing takes no room. */
  private readonly ends = new Addresses();
  private used = 0;
  private room = 0;
  private area = 0;

  constructor(
    readonly check: Check,
    private readonly search: Search,
    private readonly eol: number,
    private readonly name: string,
  ) {}

  clear(): void {
    this.ends.length = this.used = this.room = 0;
  }

  /** Adds the text of the field in the current line. A value that a comma ends is added whole as well. */
  add(): void {
    const found = this.check.locate();
    if (found) this.addText(found, found.end);
    if (found?.wholeEnd) this.addText(found, found.wholeEnd);
    this.ends.push(this.used);
  }

  /** Sets to 0 the entry of each text for which the test does not hold. */
  async judge(holds: Uint8Array): Promise<void> {
    const { area, check } = this;
    const ends = this.ends.view();
    let index = 0;
    const passTo = (offset: number): void => {
      for (; index < ends.length && ends[index] <= offset; index++)
        if (!check.test.isNegated) holds[index] = 0;
    };
    for (let from = 0; from < this.used; ) {
      const hits = await this.search({ from: area + from, to: area + this.used });
      if (hits.length === 0) break;
      for (let hit = 0; hit < hits.length; hit += 2) {
        if (hits[hit] < area + from) continue;
        passTo(hits[hit] - area);
        if (check.test.isNegated) holds[index] = 0;
        from = ends[index++];
      }
    }
    passTo(Infinity);
  }

  private addText({ memory, call, kind, start }: Fields, end: number): void {
    if (this.used + end - start >= this.room) {
      this.room = Math.max(MIN_ROOM, this.used + end - start + MIN_ROOM);
      this.area = memory.area(this.name, this.room, this.used);
    }
    const { bytes } = memory;
    const target = this.area + this.used;
    let stop = target + end - start;
    if (kind === ESCAPED_TEXT) stop = call.decode(start, end, target);
    else if (end - start > SHORT_BYTES) bytes.copyWithin(target, start, end);
    else for (let at = start; at < end; at++) bytes[target + at - start] = bytes[at];
    bytes[stop] = this.eol;
    this.used = stop + 1 - this.area;
  }
}
