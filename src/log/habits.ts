import { Doubt } from './time/suffix';

/** How many of an input's first lines are learnt from. */
export const FIRST_LINES = 1000;

/** What an input's first lines have shown. With these, what a line says depends on nothing but the line. */
export class Habits {
  /** After how many words most lines have a stamp, or 0. */
  stampAfter = 0;
  /** Most lines have a stamp as access logs do. */
  hasAccessStamps = false;
  /** Lines are dated by a key that comes after a prefix. */
  hasKeysAfterPrefix = false;
  /**
   * Whether some line is written with the day first, with the month first, and in a way that may be either.
   */
  hasDayFirst = false;
  hasMonthFirst = false;
  hasUnordered = false;
  /** `Doubt.Zone` if most dated lines state a zone, and `Doubt.Year` if most state a year. */
  trustedParts = Doubt.None;
  /** A `#Fields:` line has shown that this is a W3C log, whose times are UTC. */
  isUtc = false;
  /** Most dated lines have a level that is not set off from the message by capitals or marks. */
  hasBareLevels = false;
  /** Most dated lines have this many ordinary words, such as a logger's name, before their level. */
  wordsBeforeLevel = 0;
}

/** Counts how often each thing is seen. */
export class Tally<Thing> {
  total = 0;
  private readonly counts = new Map<Thing, number>();

  add(thing: Thing): void {
    this.total++;
    this.counts.set(thing, this.count(thing) + 1);
  }

  count(thing: Thing): number {
    return this.counts.get(thing) ?? 0;
  }

  commonest(): Thing | undefined {
    let best: Thing | undefined;
    for (const [thing, count] of this.counts)
      if (best === undefined || count > this.count(best)) best = thing;
    return best;
  }
}
