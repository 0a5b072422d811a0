import type { Format } from '../input/format';
import type { OpenInput } from '../input/open';
import type { Backlog } from '../input/spool';
import { readAt } from '../system/reading';
import type { Surroundings } from './neighbours';
import type { LogPosition } from './read-position';
import { RotatedFiles } from './rotated-files';
import { type Snapshot, snapshotOf } from './snapshot';
import type { Positions } from './state';

/** Enough of a log to learn its layout from. */
const ABOVE_BYTES = 64 << 10;

/** A smaller backlog is as quickly read in its turn, which spares keeping a second fingerprint. */
const WORTH_SKIPPING_BYTES = 1 << 20;

export interface Start {
  readonly state?: Positions;
  /** Where to start in a log that `state` does not know: an offset, or past the lines that are there. */
  readonly from: number | 'end';
  /** What this run has learnt of it, which goes before `state`. */
  readonly known?: LogPosition;
}

/**
 * A log as one stream of lines, from where `--state` or `--new` says. It never waits: call `look`, then
 * `read`, and when that gives 0 wait for FileEvents. Reading runs ahead of writing, so the position is saved
 * only as far as `markDone` has said.
 */
export class FollowedFile {
  readonly files: RotatedFiles;
  /** So many bytes of the unfinished line that follows what is done with have counted for `--wait`. */
  countedBytes: number | undefined;
  /** For a log that starts at its end: the stamp of the unfinished line that was there at first. */
  ignoredEnd: string | undefined;
  /** Each piece of the stream since the last that was done with: its end, and where the files stood there. */
  private pieces: { readonly end: number; readonly positionAt: Snapshot }[] = [];
  private handedOut = 0;
  private doneTo = 0;
  private hasMoved = true;

  private constructor(
    name: string,
    private readonly known: LogPosition | undefined,
    private readonly state: Positions | undefined,
    around: Surroundings,
  ) {
    this.files = new RotatedFiles(name, known, around);
  }

  /** The log need not exist yet. */
  static async open(name: string, start: Start, around: Surroundings): Promise<FollowedFile> {
    const { state, from, known = state?.positionOf(name) } = start;
    const followed = new FollowedFile(name, known, state, around);
    try {
      await followed.look();
      const [file] = known ? [] : followed.files.queue;
      file?.moveTo(from === 'end' ? file.endOfLines() : from);
      if (from === 'end') followed.ignoredEnd = file?.stampOfRest();
    } catch (error) {
      await followed.close();
      throw error;
    }
    const [first] = followed.files.queue;
    if (first && known?.counted && known.current?.offset === first.offset && first.isOf(known.current))
      followed.countedBytes = Math.min(known.counted, Math.max(0, first.size() - first.offset));
    followed.note(0);
    return followed;
  }

  look(): Promise<void> {
    this.hasMoved = true;
    return this.files.look();
  }

  /** Undefined until there is a line. @param evenUnfinished Make do with less. */
  learnFormat(evenUnfinished: boolean): Format | undefined {
    const { files } = this;
    for (const file of [...files.queue, ...files.late.files])
      files.format ??= file.learnFormat(evenUnfinished);
    return files.format;
  }

  /** Call it before anything is read. Tells what lies above a stream that begins in mid-file. */
  beginning(): Pick<OpenInput, 'above' | 'resumes'> {
    const [file] = this.files.queue;
    const { offset = 0, format } = file ?? {};
    if (!format || offset <= format.mark.length) return {};
    const start = Math.max(format.mark.length, offset - ABOVE_BYTES);
    const above = (): Buffer => {
      const bytes = file.isClosed ? Buffer.alloc(0) : file.bytesAt(start, offset - start);
      return bytes.subarray(start > format.mark.length ? format.firstLineEnd(bytes) : 0);
    };
    return { above, resumes: this.known !== undefined };
  }

  /** As `RotatedFiles.read`. */
  read(target: Buffer, evenUnfinished: boolean): number | undefined {
    const count = this.files.read(target, evenUnfinished);
    if (count) this.note(count);
    return count;
  }

  /** The stream has been dealt with up to this offset, which is the end of a line. */
  markDone(offset: number, countedBytes?: number): void {
    if (offset !== this.doneTo || countedBytes) this.countedBytes = countedBytes;
    this.doneTo = offset;
    this.hasMoved = true;
    this.dropDonePieces();
  }

  /**
   * Call it before anything is read. Gives the size of the complete lines that are there, and if they lie in
   * a single file a way to read them out of turn.
   */
  measureBacklog(): { size: number; backlog?: Backlog } {
    const { files } = this;
    const all = files.held;
    const size = all.reduce((sum, each) => sum + each.endOfLines() - each.offset, 0);
    const [file] = files.queue;
    if (!file || all.length > 1) return { size };
    if (size < WORTH_SKIPPING_BYTES) return { size, backlog: { size, peek: () => 0, skipTo: () => false } };
    const base = file.offset;
    const atFirst = file.fingerprintAt(base + size);
    const isThere = (): boolean => files.queue[0] === file && !file.isClosed && file.has(atFirst);
    const peek = (target: Buffer, offset: number): number =>
      isThere() ? readAt(file.path, file.fd, target.subarray(0, size - offset), base + offset) : 0;
    const skipTo = (offset: number): boolean => {
      if (offset > size || !isThere()) return false;
      const skipped = base + offset - file.offset;
      file.moveTo(base + offset);
      files.source = file;
      this.note(skipped);
      return true;
    };
    return { size, backlog: { size, peek, skipTo } };
  }

  /** Puts the position in the state, which is saved separately. */
  noteInState(): void {
    const { state, doneTo } = this;
    if (!state || !this.hasMoved) return;
    this.hasMoved = false;
    if (doneTo >= this.handedOut) this.note(0);
    this.dropDonePieces();
    const [before, within] = this.pieces;
    // If the file has been rewritten meanwhile, the earlier position repeats lines rather than losing any.
    const exact = doneTo > before.end ? within?.positionAt(within.end - doneTo) : undefined;
    const position = exact ?? before.positionAt();
    if (position?.current) state.set(this.files.name, { ...position, counted: this.countedBytes });
  }

  close(): Promise<void> {
    return this.files.close();
  }

  private dropDonePieces(): void {
    const lastDone = this.pieces.findLastIndex(({ end }) => end <= this.doneTo);
    if (lastDone > 0) this.pieces = this.pieces.slice(lastDone);
  }

  private note(count: number): void {
    this.handedOut += count;
    if (this.state) this.pieces.push({ end: this.handedOut, positionAt: snapshotOf(this.files) });
  }
}
