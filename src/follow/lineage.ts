/**
 * The files that a log's name has stood for, and the order in which to read them.
 *
 * - After a rename, the old file is read until a newer one has content, because its writer goes on with
 *   it until told. It is then watched for a while, for a second writer that is slower to notice.
 * - After a truncation, the rest of the old content is read from the copy beside it, if there is one.
 * - Files that were rotated in and out again between two looks are found by their names and ages.
 */
import type { BigIntStats } from 'node:fs';
import { basename, dirname, parse } from 'node:path';
import type { Reading } from '../input/sniff';
import { bytesAt } from '../input/source';
import { explain, unless } from '../system/errno';
import { isSameFile, statIfExists } from '../system/files';
import { Bookmark } from './bookmark';
import { birthOf, listSiblings, rotatedBetween, type Sibling } from './siblings';
import { Track } from './track';

const COMPARED_BYTES = 4096;

export class Lineage {
  /** The file being read, then those that came after it. */
  readonly queue: Track[] = [];
  /** Earlier files that may still get late lines, with the time when each last did. */
  readonly retired = new Map<Track, number>();

  constructor(
    readonly path: string,
    private readonly reading: Reading,
  ) {}

  /** Queues the file that has the name now, if it is a new one. Returns whether it was. */
  discover(): boolean {
    const last = this.queue.at(-1);
    const now = statOf(this.path);
    if (!now || this.queue.some((track) => isSameFile(track.stats, now))) return false;
    const returned = [...this.retired.keys()].find((track) => isSameFile(track.stats, now));
    const track = returned ?? this.openNewest(last !== undefined);
    if (!track) return false;
    if (returned) this.retired.delete(returned);
    else if (last)
      this.queue.push(...this.openBetween(this.bookmarkOf(last), last, track, listSiblings(this.path)));
    this.queue.push(track);
    return true;
  }

  /** Starts again after the file being read was truncated. */
  restart(): void {
    const [track] = this.queue;
    const bookmark = this.bookmarkOf(track);
    track.moveTo(0);
    this.queue.unshift(...this.openCopies(bookmark, track, listSiblings(this.path)));
  }

  /** Goes on from where an earlier run stopped. The last bookmark is the file that it was reading. */
  resume(bookmarks: readonly Bookmark[]): void {
    const newest = this.openNewest(false);
    let siblings: Sibling[] | undefined;
    const beside = (): Sibling[] => (siblings ??= listSiblings(this.path));
    for (const [index, bookmark] of bookmarks.entries()) {
      const isLast = index === bookmarks.length - 1;
      const isNewest = newest !== undefined && this.isSame(bookmark, newest);
      const track = isNewest ? newest : this.openBy(beside().find(({ stats }) => stats.ino === bookmark.ino));
      const isFound = track !== undefined && this.isSame(bookmark, track) && this.moveTo(track, bookmark);
      if (track !== newest && !isFound) track?.close();
      else if (track && track !== newest && !isLast) this.retired.set(track, Date.now());
      else if (track && track !== newest) this.queue.push(track);
      if (!isLast || !newest || (isNewest && isFound)) continue;
      const copies = isFound ? [] : this.openCopies(bookmark, newest, beside());
      const between =
        isNewest || copies.length > 0 ? [] : this.openBetween(bookmark, this.queue[0], newest, beside());
      this.queue.push(...copies, ...between);
    }
    if (newest) this.queue.push(newest);
  }

  bookmarkOf(track: Track, read = track.read): Bookmark {
    return new Bookmark(track.stats.ino, this.birthOf(track), track.readAtNs, read.end, read);
  }

  close(): void {
    for (const track of [...this.queue.splice(0), ...this.retired.keys()]) track.close();
    this.retired.clear();
  }

  /** @param isRotation logrotate creates the new file first and gives it its permissions a moment later. */
  private openNewest(isRotation: boolean): Track | undefined {
    return unless(isRotation ? ['EACCES'] : [], () => Track.open(this.path, this.path, this.reading));
  }

  /** The copy that was made before a truncation, positioned at the bookmark, and any made after it. */
  private openCopies(bookmark: Bookmark, original: Track, siblings: Sibling[]): Track[] {
    if (bookmark.offset === 0) return [];
    for (const sibling of siblings) {
      const { stats } = sibling;
      if (
        stats.ino === original.stats.ino ||
        stats.size < bookmark.offset ||
        stats.mtimeNs < bookmark.readAtNs
      )
        continue;
      const copy = basename(sibling.path).startsWith(parse(this.path).name)
        ? this.openBy(sibling)
        : undefined;
      if (copy && this.moveTo(copy, bookmark)) {
        const later = siblings
          .slice(siblings.indexOf(sibling) + 1)
          .filter(({ serial }) => serial !== undefined);
        return [copy, ...this.openAll(later, [original, copy])];
      }
      copy?.close();
    }
    return [];
  }

  private openBetween(
    bookmark: Bookmark,
    older: Track | undefined,
    newer: Track,
    siblings: Sibling[],
  ): Track[] {
    const known = siblings.find(({ stats }) => stats.ino === older?.stats.ino);
    const since = { ino: bookmark.ino, bornNs: known?.bornNs ?? bookmark.bornNs ?? bookmark.readAtNs };
    const newerBornNs = this.birthOf(newer);
    const between = rotatedBetween(siblings, since, newer.stats).filter(
      ({ bornNs }) => bornNs <= (newerBornNs ?? bornNs),
    );
    return this.openAll(between, [newer, ...(older ? [older] : []), ...this.queue, ...this.retired.keys()]);
  }

  /** Leaves out files that are, or are mere copies of, one of `known`. */
  private openAll(siblings: readonly Sibling[], known: readonly Track[]): Track[] {
    const headOf = ({ fd }: Track, length: number): Buffer => bytesAt(this.path, fd, 0, length);
    return siblings.flatMap((sibling) => {
      const track = this.openBy(sibling);
      const head = track && headOf(track, COMPARED_BYTES);
      if (track && head?.length && !known.some((other) => headOf(other, head.length).equals(head)))
        return track;
      if (track && head?.length === 0 && !known.some((other) => isSameFile(other.stats, track.stats)))
        return track;
      track?.close();
      return [];
    });
  }

  /** Its name may have shifted since the listing. */
  private openBy(sibling: Sibling | undefined, triesLeft = 3): Track | undefined {
    const track = sibling && unless(['EACCES'], () => Track.open(this.path, sibling.path, this.reading));
    if (!sibling || isSameFile(track?.stats, sibling.stats)) return track;
    track?.close();
    const moved =
      triesLeft > 0
        ? listSiblings(this.path).find(({ stats }) => isSameFile(stats, sibling.stats))
        : undefined;
    return this.openBy(moved, triesLeft - 1);
  }

  private birthOf(track: Track): bigint | undefined {
    return birthOf(track.stats, dirname(this.path));
  }

  /** Inode numbers are used again, often at once. */
  private isSame(bookmark: Bookmark, track: Track): boolean {
    return (
      track.stats.ino === bookmark.ino &&
      (bookmark.bornNs ?? this.birthOf(track)) === (this.birthOf(track) ?? bookmark.bornNs)
    );
  }

  private moveTo(track: Track, bookmark: Bookmark): boolean {
    track.moveTo(bookmark.offset);
    track.readAtNs = bookmark.readAtNs;
    if (bookmark.fits(track.read)) return true;
    track.moveTo(0);
    return false;
  }
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return unless(['ENOTDIR'], () => statIfExists(path));
  } catch (error) {
    throw explain(error, 'READ', path);
  }
}
