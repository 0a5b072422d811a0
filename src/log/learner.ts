import { OPEN_BRACE, SPACE } from './bytes';
import type { Fields } from './fields/fields';
import { PAIRS_LINE } from './fields/layout';
import { FIRST_LINES, type Habits, Tally } from './habits';
import { isIndented, skipInvisible } from './head';
import type { LineLevel } from './level/line-level';
import { ambiguousZone } from './time/calendar';
import { Dating } from './time/dating';
import { isDirective, zoneByDirective } from './time/directives';
import type { LineTime } from './time/line-time';
import { ABSENT } from './time/stamp';
import { UNORDERED } from './time/stamp-reader';
import { Doubt } from './time/suffix';

/** How a line is dated: by its head, as in an access log, by a key after a prefix, or after so many words. */
type Way = 'head' | 'access' | 'keys' | number;

/** What the lines that are dated in one way have in common. */
class Evidence {
  readonly layouts = new Tally<string>();
  readonly orders = new Tally<'day first' | 'month first' | 'either'>();
  /** For each line with a level, how many ordinary words came before it. */
  readonly levelPlaces = new Tally<number>();
  bareLevels = 0;
  /** How many stamps state no zone, and no year. */
  withoutZone = 0;
  withoutYear = 0;
  /** The years that were assumed for those. */
  readonly years = new Set<number>();
  /** A zone that has several meanings; and the same for a word that may be no zone at all. */
  zoneProblem: string | undefined;
  wordProblem: string | undefined;
}

/** What the first lines have shown, for `--dry-run`. */
export interface Findings {
  /** The commonest layout. */
  readonly layout: string | undefined;
  /** The zone that was assumed, if a stamp states none. */
  readonly zone: string | undefined;
  /** The years that were assumed, in order. */
  readonly years: readonly number[];
}

const MAX_WORDS_BEFORE_LEVEL = 2;

/** Makes habits of what most of the first lines do. Blank lines, indented lines and directives have no say. */
export class Learner {
  /** How many lines have been studied. */
  studied = 0;
  private voters = 0;
  private saysLocalTime = false;
  private readonly evidence = new Map<Way, Evidence>();
  /** The evidence for the ways that count, as things stand. */
  private accepted: Evidence[] = [];

  constructor(
    private readonly habits: Habits,
    private readonly time: LineTime,
    private readonly level: LineLevel | undefined,
    private readonly fields: Fields,
    private readonly hasFormat: boolean,
  ) {}

  get isLearning(): boolean {
    return this.studied < FIRST_LINES;
  }

  /** Some time has been recognised in the lines that were studied. */
  get hasTimes(): boolean {
    return this.accepted.length > 0;
  }

  /** Why the lines that were studied cannot be cut by time, if there is a reason. */
  timeProblem(): string | undefined {
    const { hasUnordered, hasDayFirst, hasMonthFirst } = this.habits;
    if (this.studied > 0 && !this.hasTimes) {
      const remedy = this.hasFormat ? 'check --time-format' : 'give its layout with --time-format';
      return `no time was recognised in it; ${remedy}`;
    }
    if (hasUnordered && hasDayFirst === hasMonthFirst) return UNORDERED;
    const areWordsZones = (this.habits.trustedParts & Doubt.Zone) !== 0;
    return this.accepted
      .map(({ zoneProblem, wordProblem }) => zoneProblem ?? (areWordsZones ? wordProblem : undefined))
      .find((problem) => problem !== undefined);
  }

  /** Forgets the lines that were studied, so that the next ones count as the first. */
  startAgain(): void {
    this.studied = this.voters = 0;
    this.evidence.clear();
    this.decide();
  }

  /** No more lines are to be studied. */
  finish(): void {
    this.studied = FIRST_LINES;
  }

  findings(): Findings {
    const { accepted } = this;
    const [main] = accepted.toSorted((one, other) => other.layouts.total - one.layouts.total);
    return {
      layout: main?.layouts.commonest(),
      zone: accepted.some(({ withoutZone }) => withoutZone > 0)
        ? this.time.stamps.calendar.zone.name
        : undefined,
      years: [...new Set(accepted.flatMap(({ years }) => [...years]))].sort((one, other) => one - other),
    };
  }

  study(bytes: Buffer, start: number, end: number): void {
    this.studied++;
    const at = skipInvisible(bytes, start, end);
    if (isDirective(bytes, at)) this.noteDirective(bytes, at, end);
    else this.studyEntry(bytes, at, end);
  }

  private studyEntry(bytes: Buffer, at: number, end: number): void {
    if (!this.hasFormat && (isIndented(bytes, at) || bytes[at] < SPACE)) return;
    this.voters++;
    const { habits } = this;
    // Any order of day and month, and any word that may be a zone or a year, is let through for `decide` to judge.
    habits.trustedParts = Doubt.Zone | Doubt.Year;
    habits.hasUnordered = true;
    habits.hasDayFirst = habits.hasMonthFirst = false;
    const [way, dating] = this.wayOf(bytes, at, end);
    if (dating < Dating.Dated) return;
    const evidence = this.evidence.get(way) ?? new Evidence();
    this.evidence.set(way, evidence);
    this.noteStamp(evidence);
    if (!this.time.isKeyed) this.noteLevel(evidence, bytes, at, end);
  }

  decide(): void {
    const { habits } = this;
    const count = (way: Way): number => this.evidence.get(way)?.layouts.total ?? 0;
    const ways = [...this.evidence.keys()];
    const place = ways.find((way) => typeof way === 'number' && count(way) * 2 > this.voters);
    habits.stampAfter = (place as number | undefined) ?? 0;
    habits.hasAccessStamps = count('access') * 2 > this.voters;
    habits.hasKeysAfterPrefix = count('keys') > count('head') + count('access') + count(habits.stampAfter);
    this.accepted = ways
      .filter(
        (way) =>
          way === 'head' ||
          way === place ||
          (way === 'access' && habits.hasAccessStamps) ||
          (way === 'keys' && habits.hasKeysAfterPrefix),
      )
      .map((way) => this.evidence.get(way) as Evidence);

    const sum = (part: (evidence: Evidence) => number): number =>
      this.accepted.reduce((total, each) => total + part(each), 0);
    habits.hasUnordered = sum(({ orders }) => orders.total) > 0;
    habits.hasDayFirst = sum(({ orders }) => orders.count('day first')) > 0;
    habits.hasMonthFirst = sum(({ orders }) => orders.count('month first')) > 0;
    const half = sum(({ layouts }) => layouts.total) / 2;
    // The stamps of a W3C log have a zone without stating one, and the word after them is a column.
    const hasZones = !habits.isUtc && sum(({ withoutZone }) => withoutZone) < half;
    const hasYears = sum(({ withoutYear }) => withoutYear) < half;
    habits.trustedParts = (hasZones ? Doubt.Zone : Doubt.None) | (hasYears ? Doubt.Year : Doubt.None);
    // One or two lines may look so by chance.
    habits.hasBareLevels = sum(({ bareLevels }) => bareLevels) > Math.max(half, 1);
    habits.wordsBeforeLevel = 0;
    for (let words = 1; words <= MAX_WORDS_BEFORE_LEVEL; words++) {
      if (sum(({ levelPlaces }) => levelPlaces.count(words)) > Math.max(half, 2))
        habits.wordsBeforeLevel = words;
    }
  }

  private wayOf(bytes: Buffer, at: number, end: number): [Way, Dating] {
    const { time } = this;
    let dating = this.hasFormat ? time.read(bytes, at, end) : time.atHead(bytes, at, end);
    if (dating !== Dating.Undated || this.hasFormat || bytes[at] === OPEN_BRACE) return ['head', dating];
    dating = time.asAccessLog(bytes, at, false);
    if (dating !== Dating.Undated) return ['head', dating];
    dating = time.asAccessLog(bytes, at, true);
    if (dating !== Dating.Undated) return ['access', dating];
    const words = time.wordsBeforeStamp(bytes, at);
    if (words > 0) return [words, time.afterWords(bytes, at, words)];
    return ['keys', time.byKeys()];
  }

  private noteStamp(evidence: Evidence): void {
    const { time } = this;
    const { stamp, layout, calendar } = time.stamps;
    const syntax = time.isKeyed && this.fields.read() === PAIRS_LINE ? 'logfmt' : 'JSON';
    evidence.layouts.add(
      time.isKeyed ? `${syntax}, by the key ${time.keys.key?.name}` : (layout?.name ?? '--time-format'),
    );
    if (stamp.epoch !== ABSENT) return;
    if (!stamp.zone.isStated) evidence.withoutZone++;
    if (stamp.year === ABSENT) {
      evidence.withoutYear++;
      evidence.years.add(calendar.year);
    }
    if (layout?.unordered)
      evidence.orders.add(stamp.month > 12 ? 'day first' : stamp.day > 12 ? 'month first' : 'either');
    if (!time.stamps.hasAmbiguousZone) return;
    if (time.stamps.suffix.doubts & Doubt.Zone) evidence.wordProblem ??= ambiguousZone(stamp);
    else evidence.zoneProblem ??= ambiguousZone(stamp);
  }

  private noteDirective(bytes: Buffer, at: number, end: number): void {
    const zone = zoneByDirective(bytes, at, end);
    this.saysLocalTime ||= zone === 'local';
    if (zone) this.habits.isUtc = !this.saysLocalTime;
  }

  private noteLevel(evidence: Evidence, bytes: Buffer, at: number, end: number): void {
    if (!this.level) return;
    const { found } = this.level;
    found.clear();
    if (!this.level.roundStamp(bytes, at, end, this.time.stamps, MAX_WORDS_BEFORE_LEVEL, true)) return;
    // A bare word further on is too weak a sign to go by.
    if (found.isBare && found.wordsBefore > 0) return;
    evidence.levelPlaces.add(found.wordsBefore);
    if (found.isBare) evidence.bareLevels++;
  }
}
