import { Fingerprint } from '../input/fingerprint';
import type { Bookmark } from './bookmark';
import type { Lineage } from './lineage';
import type { Track } from './track';

/** One piece of the stream, and where each file stood after it. */
interface Entry {
  readonly end: number;
  readonly source: Track | undefined;
  readonly places: readonly {
    readonly track: Track;
    readonly read: Fingerprint;
    readonly bookmark: Bookmark;
  }[];
}

/** Reading runs ahead of writing. This turns an offset in the stream back into places in the log's files. */
export class Journal {
  private entries: Entry[] = [];

  constructor(private readonly lineage: Lineage) {
    this.note(undefined, 0);
  }

  /** The stream has grown by `count` bytes, taken from `source` unless they were made up. */
  note(source: Track | undefined, count: number): void {
    const { lineage } = this;
    const tracks = [...lineage.retired.keys(), ...lineage.queue.slice(0, 1)];
    const places = tracks.map((track) => ({ track, read: track.read, bookmark: lineage.bookmarkOf(track) }));
    this.entries.push({ end: (this.entries.at(-1)?.end ?? 0) + count, source, places });
  }

  /** Where a later run goes on if this one has dealt with the stream up to `offset`. Forgets what lies before. */
  bookmarksAt(offset: number): Bookmark[] {
    if (offset >= (this.entries.at(-1)?.end ?? 0)) this.note(undefined, 0);
    this.entries = this.entries.slice(
      Math.max(
        0,
        this.entries.findLastIndex(({ end }) => end <= offset),
      ),
    );
    const [before, within] = this.entries;
    const place = within?.places.find(({ track }) => track === within.source);
    if (place && offset > before.end && !place.track.isClosed) {
      const { track, read } = place;
      const partial = Fingerprint.of(this.lineage.path, track.fd, read.end - (within.end - offset));
      // If the file has been rewritten meanwhile, the earlier place repeats lines rather than losing any.
      if (read.fits(this.lineage.path, track.fd)) {
        return within.places.map((each) =>
          each === place ? this.lineage.bookmarkOf(track, partial) : each.bookmark,
        );
      }
    }
    return before.places.map(({ bookmark }) => bookmark);
  }
}
