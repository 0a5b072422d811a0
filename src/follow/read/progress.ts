import type { Fingerprint } from '../../input/fingerprint';
import type { OpenFile } from '../disk/open-file';
import { type LogPosition, positionIn, type ReadPosition } from '../plan/position';
import type { LogFile } from './log-file';

/** Where one file stood at some moment. The digests are left until a position is asked for. */
interface FileMark {
  readonly handle: OpenFile;
  readonly read: Fingerprint;
  readonly readAtNs: bigint;
  readonly isLate: boolean;
  readonly isTrimmed: boolean;
  readonly isFinished: boolean;
}

/** Where a log stood after one read. */
interface Piece {
  /** Its end in the stream. */
  readonly end: number;
  /** It ends inside a long line, where no position may lie. */
  readonly isMidLine: boolean;
  readonly rest: LogPosition;
  readonly files: readonly FileMark[];
  /** The file that the bytes came from, unless they were a line end that was made up. */
  readonly source?: FileMark;
}

/** Reading runs ahead of delivery. This remembers where a log stood, until its consumer has come that far. */
export class Progress {
  /** So many bytes of the unfinished line that follows what is acknowledged have counted for `--wait`. */
  countedBytes: number | undefined;
  acknowledged = 0;
  /** The checkpoint may differ from the last one. */
  hasMoved = true;
  /** The last piece that is acknowledged and ends a line, and those after it. */
  private pieces: Piece[] = [];

  note(end: number, rest: LogPosition, files: readonly LogFile[], source?: LogFile): void {
    const marks = files.map(markOf);
    const isMidLine = files.some((file) => file.isMidLine);
    this.pieces.push({ end, isMidLine, rest, files: marks, source: source && marks[files.indexOf(source)] });
    this.dropAcknowledged();
  }

  acknowledge(offset: number, countedBytes?: number): void {
    if (offset !== this.acknowledged || countedBytes) this.countedBytes = countedBytes;
    this.acknowledged = offset;
    this.dropAcknowledged();
  }

  /** The file and the offset in it of a byte of the stream that is not acknowledged yet. */
  locate(offset: number): { handle: OpenFile; offset: number } | undefined {
    const { end = 0, source } = this.pieces.slice(1).find((piece) => piece.end > offset) ?? {};
    return source && { handle: source.handle, offset: source.read.end - (end - offset) };
  }

  /**
   * The position just past what is acknowledged. If that lies within a piece whose bytes are in none of the
   * open files any more, it is the position before the piece, which repeats lines rather than losing any.
   */
  checkpoint(open: readonly LogFile[]): LogPosition | undefined {
    const [before] = this.pieces;
    const within = this.pieces.find(({ end }) => end > this.acknowledged);
    this.hasMoved = false;
    const exact = within && this.acknowledged > before.end ? this.rewound(within, open) : undefined;
    return before && { ...positionOf(exact ?? before), counted: this.countedBytes };
  }

  private rewound(piece: Piece, open: readonly LogFile[]): Piece | undefined {
    const { source, files, end } = piece;
    for (const { handle } of source ? open : []) {
      if (!source || !handle.has(source.read)) continue;
      const read = handle.sampleAt(source.read.end - (end - this.acknowledged));
      // It may have been truncated just now.
      if (!handle.has(source.read)) continue;
      return {
        ...piece,
        files: files.map((file) => (file === source ? { ...file, read, isFinished: false } : file)),
      };
    }
    return undefined;
  }

  private dropAcknowledged(): void {
    this.hasMoved = true;
    const { pieces, acknowledged } = this;
    for (let index = 1; index < pieces.length && pieces[index].end <= acknowledged; index++) {
      if (pieces[index].isMidLine && pieces[index].end < acknowledged) continue;
      pieces.splice(0, index);
      index = 0;
    }
  }
}

/** The position of an open file, for the planner. */
export function readPositionOf(file: LogFile): ReadPosition {
  const { handle, readAtNs, read, isTrimmed, lateSince } = file;
  return positionIn(
    handle,
    readAtNs,
    read,
    isTrimmed && lateSince !== undefined ? { ignored: true } : undefined,
  );
}

function markOf({ handle, read, readAtNs, lateSince, isTrimmed }: LogFile): FileMark {
  return {
    handle,
    read,
    readAtNs,
    isTrimmed,
    isLate: lateSince !== undefined,
    isFinished: read.end >= handle.knownSize,
  };
}

/** The files after the current one are left out. They are unread, and a plan finds them again by their names. */
function positionOf({ rest, files }: Piece): LogPosition {
  const late = files.filter(({ isLate }) => isLate);
  let [current, ...later] = files.filter(({ isLate }) => !isLate);
  // Once the old file is finished, the log is the current one even while it is empty.
  if (later.length === 1 && current.isFinished && !current.isTrimmed) {
    late.push(current);
    [current] = later;
  }
  const closed = ({ handle, read, readAtNs, isTrimmed, isFinished }: FileMark): ReadPosition =>
    handle.storedEnd && isFinished
      ? positionIn(handle, readAtNs, handle.storedEnd, { compressed: true })
      : positionIn(handle, readAtNs, read, isTrimmed ? { ignored: true } : undefined);
  return {
    ...rest,
    current: current ? positionIn(current.handle, current.readAtNs, current.read) : rest.current,
    rotated: [...rest.rotated, ...late.map(closed)],
  };
}
