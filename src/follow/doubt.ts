import { type Fingerprint, SAMPLE_BYTES } from '../input/fingerprint';
import { explain, unless } from '../system/errno';
import { isSameFile, statIfExists } from '../system/files';
import type { Observer } from '../system/task';
import { isSettled, stampOf, statOf } from './folders';
import type { LogFile } from './log-file';
import type { Unread } from './unread';

/** A log that is rewritten all the time has to be read some time. */
const MOST_REJECTIONS = 10;

/** Tells, for the price of a stat, whether a log may have been rotated since it was last caught up with. */
export class Doubt {
  /** Something has been seen that the log's own stat may not show. */
  isRaised = true;
  /** The stamp of each gzip file that is not whole, by its path. */
  private incomplete: ReadonlyMap<string, string> | undefined;
  /** The log's stamp at the last look, and at the last catching up. */
  private stamp = '';
  private caughtUpStamp = '';
  private wasSettled = false;
  /** What the newest file held at the last catching up, if that was unread. */
  private glimpse: { readonly file: LogFile; readonly held: Fingerprint } | undefined;
  private rejections = 0;

  constructor(private readonly name: string) {}

  /** Whether there can be nothing new. A file that has lost the name may still be written to. */
  isUnchanged(): boolean {
    return (
      this.wasSettled && !this.incomplete && this.stamp !== '' && stampOf(statOf(this.name)) === this.stamp
    );
  }

  /** Returns whether to catch up, and takes it that the caller will. @param last The newest open file. */
  settle(last: LogFile | undefined): boolean {
    if (!this.isWarranted(last)) return false;
    this.isRaised = false;
    this.caughtUpStamp = this.stamp;
    const size = last?.offset === 0 ? last.size() : 0;
    this.glimpse = last && size > 0 ? { file: last, held: last.fingerprintAt(size) } : undefined;
    return true;
  }

  /**
   * Call it just after the first read of the newest file. If that was truncated since the last catching up,
   * what has now been read will never show it, and belongs after the lines of a copy.
   */
  judgeFirstRead(last: LogFile): 'sound' | 'doubtful' | 'rejected' {
    const isInDoubt = this.mayBeTruncated(last, stampOf(last.stats));
    const isRejected = isInDoubt && !this.hasGlimpsed(last, 1) && this.rejections < MOST_REJECTIONS;
    this.rejections = isRejected ? this.rejections + 1 : 0;
    this.isRaised ||= isInDoubt;
    if (isRejected) return 'rejected';
    return isInDoubt ? 'doubtful' : 'sound';
  }

  /** Warns of the files whose lines cannot be read, and keeps an eye on those that may yet be whole. */
  noteUnreadable({ unreadable, afterGap }: Unread, incomplete: readonly LogFile[], observer: Observer): void {
    const warn = (remark: string): void => observer.warn?.(this.name, remark);
    // The file may be one of those that cannot be read.
    if (afterGap && unreadable.length + incomplete.length === 0)
      warn(`the file that was being read is gone, so lines before ${afterGap} may be missing`);
    for (const path of unreadable)
      warn(`lines that went into ${path} are not read; only plain and gzip files that allor may open are`);
    for (const { path } of incomplete.filter((file) => !this.incomplete?.has(file.path)))
      warn(`${path} is damaged or still being written; its lines are read once it is whole`);
    const stamps = incomplete.map(({ path, stats }) => [path, stampOf(stats)] as const);
    this.incomplete = stamps.length > 0 ? new Map(stamps) : undefined;
  }

  private isWarranted(last: LogFile | undefined): boolean {
    try {
      const stats = unless(['ENOTDIR'], () => statIfExists(this.name));
      this.stamp = stampOf(stats);
      this.wasSettled = isSettled(stats);
      if (!stats) return this.isRaised && (last?.isRewritten() ?? true);
      if (this.isRaised || !last || !isSameFile(last.stats, stats)) return true;
      if (last.offset === 0 && this.mayBeTruncated(last, this.stamp)) return true;
      return [...(this.incomplete ?? [])].some(([path, stamp]) => stampOf(statOf(path)) !== stamp);
    } catch (error) {
      throw explain(error, 'READ', this.name);
    }
  }

  /**
   * With nothing read there is no content to miss, so only a copy can show a truncation. But a busy log can
   * wait long behind its rotations, and must not cost a search for copies at every write.
   */
  private mayBeTruncated(last: LogFile, stamp: string): boolean {
    return stamp !== this.caughtUpStamp && !this.hasGlimpsed(last, SAMPLE_BYTES);
  }

  /** Whether it still holds what it held at the last catching up, and that was so many bytes or more. */
  private hasGlimpsed(last: LogFile, bytes: number): boolean {
    const { glimpse } = this;
    return glimpse?.file === last && glimpse.held.end >= bytes && last.has(glimpse.held);
  }
}
