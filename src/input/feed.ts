/** Bytes that can be read once, in order. */
export interface Feed {
  /**
   * Fills some of `target`, waiting for at least one byte. Returns how many: 0 only at the end.
   * @param again Gives the same memory anew, for a feed that lets other inputs use the arena while it waits.
   */
  read(target: Buffer, again?: () => Buffer): Promise<number>;
  /** The same, but undefined once `ms` have passed. */
  readWithin?(target: Buffer, ms: number): Promise<number | undefined>;
  close(): void;
  /** For a followed file: the part that was there at first, which can also be read out of turn. */
  readonly backlog?: Backlog;
}

export interface Backlog {
  readonly size: number;
  /** Returns 0 if the bytes are no longer there. */
  peek(target: Buffer, offset: number): number;
  /** Moves the feed on to `offset`. Returns whether it could. */
  skipTo(offset: number): boolean;
}
