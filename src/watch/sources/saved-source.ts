import { resolve } from 'node:path';
import type { LogPosition } from '../../follow/read-position';
import { Positions } from '../../follow/state';
import { covers, type Operand } from './operands';

/** A source's part of `--state`. All paths are absolute. */
export interface SavedSource {
  /** Its files, folders and globs. */
  readonly watched: readonly string[];
  readonly logs: Readonly<Record<string, LogPosition>>;
  /** For a log whose last record may go on, the rules that took that. */
  readonly takers: Readonly<Record<string, readonly string[]>>;
}

/** How far the files of one source have been read. A reload hands that on just as `--state` does. */
export class Places extends Positions {
  private readonly takers: Map<string, readonly string[]>;
  private readonly watchedBefore: readonly Operand[];

  /**
   * @param earlier Of any sources, since a file may have moved to this one. The later go before the earlier.
   * @param kept What is to stay in the state, though it is not watched now.
   */
  constructor(
    private readonly operands: readonly Operand[],
    earlier: readonly SavedSource[],
    kept: SavedSource['logs'] = {},
  ) {
    const isCovered = ([path]: [string, unknown]): boolean =>
      operands.some((operand) => covers(operand, path));
    super({
      ...Object.fromEntries(earlier.flatMap(({ logs }) => Object.entries(logs).filter(isCovered))),
      ...kept,
    });
    this.takers = new Map(earlier.flatMap(({ takers }) => Object.entries(takers).filter(isCovered)));
    const watched = new Set(earlier.flatMap((source) => source.watched));
    this.watchedBefore = operands.filter(({ absolute }) => watched.has(absolute));
  }

  /** Whether a log has a position, or else has appeared where logs were being watched for. */
  accountsFor(log: string): boolean {
    return (
      this.watchedBefore.some((operand) => covers(operand, resolve(log))) ||
      this.positionOf(log) !== undefined
    );
  }

  takersOf(log: string): readonly string[] {
    return this.takers.get(resolve(log)) ?? [];
  }

  setTakers(log: string, takers: readonly string[] | undefined): void {
    if (takers) this.takers.set(resolve(log), takers);
    else if (this.takers.size > 0) this.takers.delete(resolve(log));
  }

  override delete(log: string): void {
    super.delete(log);
    this.setTakers(log, undefined);
  }

  /** @param areAllOpened Until then, a file without a position need not be new. */
  save(areAllOpened: boolean): SavedSource {
    const watched = (areAllOpened ? this.operands : this.watchedBefore).map(({ absolute }) => absolute);
    return { watched, logs: { ...this.logs }, takers: Object.fromEntries(this.takers) };
  }
}
