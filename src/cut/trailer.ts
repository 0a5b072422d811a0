import type { Source } from '../input/source';

/**
 * Follows some lines behind a reader, so that a stream can let go of all but those lines. Finding the
 * place costs as much as the stretch that it holds, so it looks again only when that has doubled.
 */
export class Trailer {
  private heldBytes = 0;

  /** @param find Gives the offset of the first line that is still needed, between a floor and an end. */
  constructor(
    private readonly source: Source,
    public offset: number,
    private readonly find: (floor: number, end: number) => Promise<number>,
  ) {}

  async follow(end: number): Promise<number> {
    const isFile = this.source.knownSize !== undefined;
    if (isFile || end - this.offset <= 2 * this.heldBytes) return this.offset;
    this.offset = await this.find(this.offset, end);
    this.heldBytes = end - this.offset;
    return this.offset;
  }
}
