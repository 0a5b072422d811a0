/** What the planner is given, what it may ask for, and what it returns. All of it is plain data. */
import type { Fingerprint } from '../../input/fingerprint';
import type { LogPosition, ReadPosition } from './position';

/** A file as it was at one look. */
export interface SeenFile {
  /** The device and the inode. */
  readonly id: string;
  readonly inode: string;
  readonly bornNs: bigint | undefined;
  readonly modifiedNs: bigint;
  /** Of the bytes as they are stored. */
  readonly size: number;
  /** Where it is, or for an open file where it was last seen. */
  readonly path: string;
  /** The real path of the log beside which it was found. */
  readonly log: string;
  /** False for an open file that has been deleted or moved out of sight. */
  readonly hasName: boolean;
  readonly isDeleted: boolean;
  readonly isCompressed: boolean;
}

/** What the planner knows of a position whose file is open. */
export interface OpenPosition {
  /** The first 4 KiB that were read. */
  readonly head: Buffer;
  /** `queued` until a newer file takes over, then `watched` for late lines, and at last `spent`. */
  readonly stage: 'queued' | 'watched' | 'spent';
}

/** One log, and the files that could be its own. */
export interface LogSnapshot {
  /** Its absolute path, and that path without links. */
  readonly path: string;
  readonly realPath: string;
  /**
   * `active` logs have a reader. The others are `remembered` from an earlier run, `resting` since their name
   * went missing in this run, or `new`: a name that a glob has matched, which may turn out to be no log.
   */
  readonly status: 'active' | 'remembered' | 'resting' | 'new';
  readonly isLink: boolean;
  /** It is followed, and not only read as far as it goes. */
  readonly isFollowed: boolean;
  /** Undefined at the first look. Of open files, `current` is the newest. */
  readonly known: LogPosition | undefined;
  readonly open: ReadonlyMap<ReadPosition, OpenPosition>;
  /** The file that its name leads to. */
  readonly atName: SeenFile | undefined;
  /** The files beside it that are named after it, and its known files wherever they are. */
  readonly others: readonly SeenFile[];
  /** New files elsewhere among the globs' matches, which could be copies of it. */
  readonly strangers: readonly SeenFile[];
  /** The paths of the logs that it is named after, as app.log.1 is after app.log. */
  readonly parents: readonly string[];
}

/** The evidence that costs something, and so is gathered only on demand. */
export interface Questions {
  /** The size of a file's text. A compressed file that is not whole is `damaged`. */
  textSize(file: SeenFile): number | 'damaged' | 'unreadable';
  /** The first and the last 4 KiB of the text before `offset`. Undefined if the text cannot be read. */
  sample(file: SeenFile, offset: number): Fingerprint | undefined;
  /** The same of the bytes as they are stored. */
  storedSample(file: SeenFile, offset: number): Fingerprint | undefined;
  /** The end of the last complete line. */
  endOfLines(file: SeenFile): number;
  /** The offset that follows the last 4 KiB that were read at `position`, wherever the file has them. */
  findTail(file: SeenFile, position: ReadPosition): number | undefined;
  /** Whether an overlay file system seems to have copied the file of `position` up to this one. */
  isCopiedUp(file: SeenFile, position: ReadPosition): boolean;
  /** Whether a compressed file was not whole a moment ago. It may have grown since. */
  wasDamaged(file: SeenFile): boolean;
  /** Whether allor can read what this file's compressor makes. */
  canDecompress(file: SeenFile): boolean;
  /** A hint that the text of these files is about to be asked for. */
  prepare(files: readonly SeenFile[]): void;
}

export interface Need<Question extends keyof Questions = keyof Questions> {
  readonly question: Question;
  readonly args: Parameters<Questions[Question]>;
}

/** A pure computation that stops at each `Need`, and goes on when it is given the answer. */
export type Asking<Result> = Generator<Need, Result, unknown>;

export function* ask<Question extends keyof Questions>(
  question: Question,
  ...args: Parameters<Questions[Question]>
): Asking<ReturnType<Questions[Question]>> {
  return (yield { question, args }) as ReturnType<Questions[Question]>;
}

/** A file to have open, and where reading goes on in it. */
export interface PlannedFile {
  readonly file: SeenFile;
  /** What counts as read. */
  readonly read: Fingerprint;
  /** The position that goes on here, perhaps in the middle of a line. */
  readonly continues?: ReadPosition;
  /** A newer file has taken over from it already. */
  readonly isLate?: boolean;
  /** The log's name leads to it. */
  readonly isAtName?: boolean;
  /** The next file is this one less its top, and has its unfinished last line too. */
  readonly isTrimmed?: boolean;
}

export interface LogPlan {
  /** Oldest first. A log without a reader gets one if there are any. */
  readonly files: readonly PlannedFile[];
  /** What is known besides those files. */
  readonly rest: LogPosition;
  /** The file that the log's name leads to is its own. */
  readonly hasName: boolean;
  /** More files are unread than may be open at once, so plan again when these have been read. */
  readonly hasMore: boolean;
  /** Compressed files that are not whole. Plan again when one of them changes. */
  readonly damaged: readonly SeenFile[];
  readonly warnings: readonly string[];
}
