/**
 * The files that a log's name has stood for, and the order in which to read them.
 *
 * - After a rename, the old file is read until a newer one has content, because its writer goes on with
 *   it until told. It is then watched for a while, for a second writer that is slower to notice.
 * - After a truncation, the rest of the old content is read from the copy beside it, if there is one.
 * - Content that came and was rotated away between two looks is found by the name and age of its file.
 *   For that, each track has a time, `seenNs`: every rotated file born by then is accounted for.
 */
import type { BigIntStats } from 'node:fs';
import { Fingerprint } from '../input/fingerprint';
import type { Reading } from '../input/sniff';
import { explain, unless } from '../system/errno';
import { isSameFile, statIfExists } from '../system/files';
import type { Observer } from '../system/task';
import { Bookmark } from './bookmark';
import { birthOf, folderOf, type Sibling, Siblings, timeOf } from './siblings';
import { Track } from './track';

export class Lineage {
  /** The file being read, then those that came after it. */
  readonly queue: Track[] = [];
  /** Earlier files that may still get late lines, with the time when each last did. */
  readonly retired = new Map<Track, number>();
  /** Where the newest file lies, which a link may put elsewhere than the path. */
  private folder = '';

  constructor(
    readonly path: string,
    private readonly reading: Reading,
    private readonly observer: Observer,
  ) {}

  /** Queues whatever has come to be since the last look. */
  discover(): void {
    const last = this.queue.at(-1);
    const folderNs = timeOf(this.folder);
    const now = statLog(this.path);
    if (!now) return;
    if (last && isSameFile(last.stats, now)) {
      // With nothing read there is no content to miss, so only a copy can show that it was truncated.
      if (last.offset === 0 && now.mtimeNs !== last.readAtNs) this.queueCopiesOf(last, now);
      else if (last.offset > 0 && folderNs > last.seenNs && !last.isRewritten()) last.seenNs = folderNs;
      return;
    }
    const known = this.tracks().find((track) => isSameFile(track.stats, now));
    if (known && this.retired.delete(known)) this.queue.push(known);
    // logrotate creates the new file first, and gives it its permissions a moment later.
    const newest = known ? undefined : unless(last ? ['EACCES'] : [], () => this.openNewest());
    if (newest && last) this.queueUnseen(last.seenNs, last, newest, new Siblings(this.path));
    if (newest) this.queue.push(newest);
  }

  /** Starts again after the file being read was truncated. Returns whether a copy has the rest of it. */
  restart(): boolean {
    const [track] = this.queue;
    const bookmark = this.bookmarkOf(track);
    const copy = this.openCopy(bookmark, track, new Siblings(this.path));
    if (copy) Object.assign(copy, { format: track.format, isMidLine: track.isMidLine });
    track.moveTo(0);
    track.readAtNs = 0n;
    if (copy) this.queue.unshift(copy);
    this.discover();
    return copy !== undefined;
  }

  /** Goes on from where an earlier run stopped. The last bookmark is the file that it was reading. */
  resume(bookmarks: readonly Bookmark[]): void {
    const newest = this.openNewest();
    const last = bookmarks.at(-1);
    const isUnrotated = newest && last && this.isSame(last, newest) && this.moveTo(newest, last);
    if (last && (bookmarks.length > 1 || !isUnrotated)) {
      const siblings = new Siblings(this.path);
      for (const bookmark of bookmarks.slice(0, -1)) {
        const track = this.openAt(bookmark, siblings);
        if (track && !isSameFile(track.stats, newest?.stats)) this.retired.set(track, Date.now());
        else track?.close();
      }
      if (!isUnrotated) this.queueRest(last, newest, siblings);
    }
    if (newest) this.queue.push(newest);
    this.discover();
  }

  bookmarkOf(track: Track, read = track.read): Bookmark {
    const { stats, readAtNs, seenNs } = track;
    return new Bookmark(
      { ino: stats.ino, bornNs: this.birthOf(track), readAtNs, seenNs, offset: read.end },
      read,
    );
  }

  close(): void {
    for (const track of this.tracks()) track.close();
    this.queue.length = 0;
    this.retired.clear();
  }

  private tracks(): Track[] {
    return [...this.retired.keys(), ...this.queue];
  }

  private openNewest(): Track | undefined {
    this.folder = folderOf(this.path);
    const folderNs = timeOf(this.folder);
    const track = Track.open(this.path, this.path, this.reading);
    if (track) track.seenNs = folderNs;
    return track;
  }

  /** Queues the rest of a bookmarked file that is no longer the log, and whatever came after it. */
  private queueRest(bookmark: Bookmark, newest: Track | undefined, siblings: Siblings): void {
    const rest = this.openAt(bookmark, siblings) ?? this.openCopy(bookmark, newest, siblings);
    const packed = rest ? undefined : siblings.packedSince(bookmark.place.seenNs);
    if (packed)
      this.observer.warn?.(
        this.path,
        `lines that went into ${packed.path} since the last run are not read; see logrotate's delaycompress`,
      );
    if (rest) this.queue.push(rest);
    if (newest) this.queueUnseen(bookmark.place.seenNs, rest, newest, siblings);
  }

  private queueCopiesOf(original: Track, now: BigIntStats): void {
    this.queue.pop();
    try {
      this.queueUnseen(original.seenNs, this.queue.at(-1), original, new Siblings(this.path));
    } finally {
      this.queue.push(original);
    }
    original.readAtNs = now.mtimeNs;
  }

  /** Queues the rotated files that were born after `sinceNs` and come before `newest`. */
  private queueUnseen(sinceNs: bigint, previous: Track | undefined, newest: Track, siblings: Siblings): void {
    const newestBornNs = this.birthOf(newest) ?? 0n;
    for (const sibling of siblings.rotatedSince(sinceNs, siblings.withInode(previous?.stats.ino))) {
      // If `newest` has been renamed in the meantime, the files after it are its successors.
      if (isSameFile(sibling.stats, newest.stats)) return;
      const track = this.tracks().some(({ stats }) => isSameFile(stats, sibling.stats))
        ? undefined
        : this.open(sibling);
      // A copy of the log that has not been truncated, or not yet, holds nothing of its own.
      const isMereCopy =
        track &&
        sibling.bornNs > newestBornNs &&
        Fingerprint.of(this.path, track.fd, track.size()).fits(this.path, newest.fd);
      if (isMereCopy) track.close();
      else if (track) this.queue.push(track);
      if (track && !isMereCopy && sibling.bornNs > newest.seenNs) newest.seenNs = sibling.bornNs;
    }
  }

  /** The bookmarked file itself, under whatever name it has now. */
  private openAt(bookmark: Bookmark, siblings: Siblings): Track | undefined {
    const sibling = siblings.withInode(bookmark.place.ino);
    const track = sibling && this.open(sibling);
    if (track && this.isSame(bookmark, track) && this.moveTo(track, bookmark)) return track;
    track?.close();
    return undefined;
  }

  /** The copy that was made of the bookmarked file before it was truncated. */
  private openCopy(bookmark: Bookmark, original: Track | undefined, siblings: Siblings): Track | undefined {
    const { offset, readAtNs } = bookmark.place;
    for (const sibling of offset > 0 ? siblings.possibleCopies() : []) {
      const { stats, bornNs } = sibling;
      const isLikely = stats.size >= offset && stats.mtimeNs >= readAtNs;
      const copy = isLikely && !isSameFile(stats, original?.stats) ? this.open(sibling) : undefined;
      if (copy && this.moveTo(copy, bookmark)) {
        copy.seenNs = bornNs;
        if (original && bornNs > original.seenNs) original.seenNs = bornNs;
        return copy;
      }
      copy?.close();
    }
    return undefined;
  }

  /** Its name may have shifted since the listing. */
  private open(sibling: Sibling, triesLeft = 3): Track | undefined {
    const track = unless(['EACCES'], () => Track.open(this.path, sibling.path, this.reading));
    if (track && isSameFile(track.stats, sibling.stats))
      return Object.assign(track, { seenNs: sibling.bornNs });
    track?.close();
    const moved = triesLeft > 0 ? new Siblings(this.path).withInode(sibling.stats.ino) : undefined;
    return moved && this.open(moved, triesLeft - 1);
  }

  private birthOf(track: Track): bigint | undefined {
    return birthOf(track.stats, this.folder);
  }

  /** Inode numbers are used again, often at once. */
  private isSame({ place }: Bookmark, track: Track): boolean {
    const bornNs = this.birthOf(track);
    return track.stats.ino === place.ino && (place.bornNs ?? bornNs) === (bornNs ?? place.bornNs);
  }

  /** Returns false, and leaves the track at its top, if its content is not what the bookmark says. */
  private moveTo(track: Track, bookmark: Bookmark): boolean {
    const { offset, readAtNs, seenNs } = bookmark.place;
    track.moveTo(offset);
    const fits = bookmark.fits(track.read);
    if (fits) Object.assign(track, { readAtNs, seenNs });
    else track.moveTo(0);
    return fits;
  }
}

function statLog(path: string): BigIntStats | undefined {
  try {
    return unless(['ENOTDIR'], () => statIfExists(path));
  } catch (error) {
    throw explain(error, 'READ', path);
  }
}
