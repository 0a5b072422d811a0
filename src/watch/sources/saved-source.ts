import { resolve } from 'node:path';
import { Checkpoints, type LogPosition } from '../../follow';
import { covers, type Operand } from './operands';
import type { Progress, SentPart } from './partial';

/** A source's part of `--state`. All paths are absolute. */
export interface SavedSource {
  /** Its files, folders and globs. */
  readonly watched: readonly string[];
  readonly logs: Readonly<Record<string, LogPosition>>;
  /** For a log whose last record is open, the rules that got that record. */
  readonly takers: Readonly<Record<string, readonly string[]>>;
  /** For a log whose unfinished last line has gone out. */
  readonly partial?: Readonly<Record<string, SentPart>>;
}

/** What one source saves: the follower's positions, and what went to which rules. A reload hands it on too. */
export class SourceState {
  readonly checkpoints: Checkpoints;
  private readonly takers: Map<string, readonly string[]>;
  private readonly partial: Map<string, SentPart>;
  private readonly watchedBefore: readonly Operand[];

  /**
   * @param earlier Of any sources, since a file may have moved to this one. Later entries win.
   * @param kept What is to stay in the state, though it is not watched now.
   */
  constructor(
    private readonly operands: readonly Operand[],
    earlier: readonly SavedSource[],
    kept: SavedSource['logs'] = {},
  ) {
    const covered = <T>(tableOf: (source: SavedSource) => Readonly<Record<string, T>>): [string, T][] =>
      earlier
        .flatMap((source) => Object.entries(tableOf(source)))
        .filter(([path]) => operands.some((operand) => covers(operand, path)));
    this.checkpoints = new Checkpoints({ ...Object.fromEntries(covered(({ logs }) => logs)), ...kept });
    this.takers = new Map(covered(({ takers }) => takers));
    this.partial = new Map(covered(({ partial = {} }) => partial));
    const watched = new Set(earlier.flatMap((source) => source.watched));
    this.watchedBefore = operands.filter(({ absolute }) => watched.has(absolute));
  }

  /** If so, and the log has no position, it has appeared since. */
  wasWatched(log: string): boolean {
    return this.watchedBefore.some((operand) => covers(operand, resolve(log)));
  }

  progressOf(log: string): Omit<Progress, 'offset'> {
    return { sentTo: this.takers.get(resolve(log)), partial: this.partial.get(resolve(log)) };
  }

  note(log: string, { sentTo, partial }: Omit<Progress, 'offset'>): void {
    if (sentTo) this.takers.set(resolve(log), sentTo);
    else if (this.takers.size > 0) this.takers.delete(resolve(log));
    if (partial) this.partial.set(resolve(log), partial);
    else if (this.partial.size > 0) this.partial.delete(resolve(log));
  }

  /** @param isOpen Every log has been opened. Until then, a file without a position need not be new. */
  save(isOpen: boolean): SavedSource {
    const { logs } = this.checkpoints;
    const current = <T>(table: Map<string, T>): Record<string, T> =>
      Object.fromEntries([...table].filter(([path]) => Object.hasOwn(logs, path)));
    return {
      watched: (isOpen ? this.operands : this.watchedBefore).map(({ absolute }) => absolute),
      logs: { ...logs },
      takers: current(this.takers),
      ...(this.partial.size > 0 && { partial: current(this.partial) }),
    };
  }
}
