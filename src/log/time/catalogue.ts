import { LAYOUTS, type Layout, NEAR_MISSES, TO_THE_MINUTE } from './layouts';
import { compileLayout, type Program } from './notation';
import { canFit, outlineAt } from './outline';
import { RecentStamp } from './recent';
import { ABSENT, Stamp } from './stamp';

/** Where in a line a stamp is sought. */
export enum Spot {
  /** At the start, or after a priority. */
  Start = 1,
  /** After a level or bracketed fields. */
  Head = 2,
  /** Where most of the first lines have one. */
  Learnt = 4,
  /** In brackets, as the fourth field or later. */
  Access = 8,
  /** Anywhere in a line that has no stamp of its own. */
  Anywhere = 16,
}

const SPOTS = {
  'only start': Spot.Start,
  start: Spot.Start | Spot.Learnt | Spot.Anywhere,
  any: Spot.Start | Spot.Head | Spot.Learnt | Spot.Anywhere,
  access: Spot.Start | Spot.Head | Spot.Learnt | Spot.Anywhere | Spot.Access,
};
const MAX_OUTLINES = 4096;

interface Entry {
  readonly program: Program;
  readonly layout: Layout | undefined;
  readonly spots: number;
}

let entries: readonly Entry[] | undefined;
const byOutline = new Map<number, readonly Entry[]>();

/** Tries the table of layouts on a text. */
export class Catalogue {
  /** The parts and the end of the stamp that was last found. */
  readonly stamp = new Stamp();
  end = 0;
  private readonly recent = new RecentStamp();
  private recentEntry: Entry | undefined;
  private recentSpot = Spot.Start;

  /** The first layout that fits at `at`. */
  find(bytes: Buffer, at: number, spot: Spot): Layout | undefined {
    const { stamp, recent, recentEntry } = this;
    if (recentEntry && spot === this.recentSpot && recent.restore(stamp, bytes, at)) {
      this.end = stamp.resume(recentEntry.program, recent.step, bytes, at + recent.length);
      if (this.end >= 0) return recentEntry.layout;
    }
    return this.search(bytes, at, spot);
  }

  isNearMiss(bytes: Buffer, at: number): boolean {
    for (const { layout, program } of candidatesAt(bytes, at)) {
      if (!layout && this.stamp.match(program, bytes, at) >= 0) return true;
    }
    return false;
  }

  private search(bytes: Buffer, at: number, spot: Spot): Layout | undefined {
    const { stamp } = this;
    // A layout that failed only after the seconds, or after an epoch, may fit the next stamp, however alike they start.
    let isSettledEarly = true;
    for (const entry of candidatesAt(bytes, at)) {
      if ((entry.spots & spot) === 0) continue;
      this.end = stamp.match(entry.program, bytes, at);
      if (this.end < 0) {
        isSettledEarly &&= stamp.secondAt === ABSENT && stamp.epoch === ABSENT;
        continue;
      }
      if (isSettledEarly && this.recent.keep(stamp, bytes, at)) {
        this.recentEntry = entry;
        this.recentSpot = spot;
      }
      return entry.layout;
    }
    return undefined;
  }
}

/** The layouts and near misses that can start with such bytes. Most text has none. */
function candidatesAt(bytes: Buffer, at: number): readonly Entry[] {
  const outline = outlineAt(bytes, at);
  return byOutline.get(outline) ?? choose(outline);
}

function choose(outline: number): readonly Entry[] {
  entries ??= [
    ...[...LAYOUTS, TO_THE_MINUTE].map((layout) => ({
      program: compileLayout(layout.notation),
      layout,
      spots: SPOTS[layout.place ?? 'any'],
    })),
    ...NEAR_MISSES.map(([notation]) => ({ program: compileLayout(notation), layout: undefined, spots: 0 })),
  ];
  const chosen = entries.filter(({ program }) => canFit(program, outline));
  if (byOutline.size === MAX_OUTLINES) byOutline.clear();
  byOutline.set(outline, chosen);
  return chosen;
}
