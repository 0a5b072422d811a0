import type { Fingerprint } from '../../input/fingerprint';
import { hasSerial, isNumbered } from './names';
import { byAge } from './order';
import { positionsIn, type ReadPosition } from './position';
import type { LogSnapshot, SeenFile } from './types';

/** The file in which a position goes on. */
export interface Match {
  readonly file: SeenFile;
  /** Undefined if the file is finished, and is known by its stored bytes alone. */
  readonly read?: Fingerprint;
}

/** The plan for one log, while it is being worked out. */
export class Draft {
  readonly current: ReadPosition | undefined;
  readonly matches = new Map<ReadPosition, Match>();
  /** The positions that have no file yet. */
  readonly lost: Set<ReadPosition>;
  /** The copy that has been made of each open file that is deleted, by that file's id. */
  readonly copies = new Map<string, SeenFile>();
  /** The ids of the files that the log will not read, though another log may. */
  readonly setAside = new Set<string>();
  /** The plan gives the log a reader, or leaves it one. */
  isAwake = false;
  private readonly others: readonly SeenFile[];

  /** @param owners The log that reads each file, by the file's id. The drafts of one plan share it. */
  constructor(
    readonly log: LogSnapshot,
    readonly owners: Map<string, Draft>,
  ) {
    this.current = log.known?.current;
    this.lost = new Set(positionsIn(log.known));
    const rank = (file: SeenFile): number => Number(!hasSerial(file.path, file.log));
    this.others = log.others.toSorted((a, b) => rank(a) - rank(b) || byAge(a, b));
  }

  /** The file of the current position. */
  get currentMatch(): Match | undefined {
    return this.current && this.matches.get(this.current);
  }

  /** What rotation has made of the current file. Its name shows how later rotations are named. */
  get model(): SeenFile | undefined {
    const file = this.currentMatch?.file;
    return file && file !== this.log.atName && file.hasName ? file : this.copies.get(file?.id ?? '');
  }

  /** The files beside the log that are not accounted for: first those with a serial, and the older first. */
  freeFiles(): SeenFile[] {
    return this.others.filter((file) => this.isFree(file));
  }

  isFree({ id }: SeenFile): boolean {
    return !this.owners.has(id) && !this.setAside.has(id);
  }

  match(position: ReadPosition, file: SeenFile, read: Fingerprint | undefined): void {
    this.lost.delete(position);
    this.matches.set(position, { file, read: position.compressed ? undefined : read });
    if (position.ignored) this.setAside.add(file.id);
    else this.owners.set(file.id, this);
  }

  /** Whether it was modified since the last line that was read. */
  isRecent(file: SeenFile): boolean {
    return file.modifiedNs >= BigInt(this.current?.modifiedNs ?? 0);
  }

  /**
   * Whether a free file is from before the position. Numbered files would have been noted then, so for them
   * no clock decides, except after version 1 of the state, which noted few.
   */
  isHistory(file: SeenFile): boolean {
    const { known, realPath } = this.log;
    const before = this.current?.log ?? realPath;
    // A link that has gone from app-0301.log to app-0303.log has passed over app-0302.log.
    if (!isNumbered(file.path, before))
      return !this.isRecent(file) && !(before < file.path && file.path < realPath);
    const bornNs = (file.isCompressed ? undefined : file.bornNs) ?? file.modifiedNs;
    return known?.seenNs !== undefined && bornNs < BigInt(known.seenNs);
  }
}
