/** Finds the comparisons that can never hold, because no line has their field. */
import type { Lines } from '../../input/block';
import type { Text } from '../../input/text';
import { DERIVED_FIELDS, type LogReader, type Test, Where } from '../../log';
import type { LogLines } from './log-lines';

/** A run that does not end by itself warns after so many records. */
export const RECORDS_BEFORE_WARNING = 1000;
/** The names of the fields that exist are gathered from so many lines of each block. */
const SAMPLED_LINES = 50;
const MAX_KNOWN_NAMES = 200;
const MAX_SHOWN_NAMES = 8;
const MAX_NAME_LENGTH = 60;

/** What is kept for each input. */
interface Progress {
  readonly searches: Map<Test, Where>;
  /** The lines that have been looked at, as offsets. A scanner may test a line more than once. */
  from: number;
  to: number;
}

export class FieldCensus {
  /** Is told once, when `RECORDS_BEFORE_WARNING` records have lacked some fields. */
  onUnknown: ((problem: string, input: Text) => void) | undefined;
  /** For each field that no line has had yet, a test that holds for a line that has it. */
  private unseen: Test[] = [];
  private tested = 0;
  private readonly knownNames = new Set<string>();
  private readonly progress = new WeakMap<LogLines, Progress>();

  constructor(private readonly tests: readonly Test[]) {
    this.startAgain();
  }

  /** Forgets the inputs so far. */
  startAgain(): void {
    const { tests } = this;
    const optional = tests.filter(({ operator }) => operator === 'exists').map(({ field }) => field);
    const exempt = [...optional, ...DERIVED_FIELDS];
    const compared = tests.filter(({ field }) => !exempt.includes(field));
    this.unseen = [...new Map(compared.map((test) => [test.field, presenceTest(test)])).values()];
    this.tested = 0;
    this.knownNames.clear();
  }

  /**
   * Looks at lines that are about to be tested, which the reader has entered. Returns false if it has found
   * that none of them can pass, so that a log without the field is not gone through twice.
   */
  async take(log: LogLines, lines: Lines, input: Text): Promise<boolean> {
    if (this.unseen.length === 0) return true;
    const progress = this.progress.get(log) ?? { searches: new Map(), from: lines.start, to: lines.start };
    this.progress.set(log, progress);
    const isNew = lines.start < progress.from || lines.end > progress.to;
    let mayPass = true;
    for (const test of this.unseen) {
      const presence = await presenceIn(log, lines, test, progress);
      if (presence === 'tested') this.unseen = this.unseen.filter((other) => other !== test);
      mayPass &&= presence !== 'none' || !this.tests.some((each) => needsPresence(each, test));
    }
    progress.from = Math.min(progress.from, lines.start);
    progress.to = Math.max(progress.to, lines.end);
    if (isNew && this.unseen.length > 0) this.count(log, lines);
    const problem = this.onUnknown && this.tested >= RECORDS_BEFORE_WARNING && this.finishAsOne();
    if (problem) this.onUnknown?.(problem, input);
    return mayPass;
  }

  /** The problems that have not been told yet. There are none if no line was tested. */
  finish(): string[] {
    if (this.tested === 0) return [];
    return this.unseen.splice(0).map(({ field }) => unknownFieldProblem(field, [...this.knownNames]));
  }

  /** As `finish`, in one message, since an input has one warning of each code. */
  finishAsOne(): string | undefined {
    const others = this.unseen.slice(1).map(({ field }) => `'${field}'`);
    const [first] = this.finish();
    return first && others.length > 0 ? `${first}. No line has ${others.join(' or ')} either` : first;
  }

  private count({ reader, records }: LogLines, { from, to }: Lines): void {
    const { knownNames } = this;
    for (let at = from, end = 0, seen = 0; at < to && this.tested < RECORDS_BEFORE_WARNING; at = end) {
      end = reader.memory.call.lineEnd(at, reader.eol);
      reader.moveTo(at, end);
      if (records && this.tested > 0 && !reader.startsRecord()) continue;
      this.tested++;
      if (seen++ >= SAMPLED_LINES) continue;
      for (const name of namesOf(reader)) if (knownNames.size < MAX_KNOWN_NAMES) knownNames.add(name);
    }
  }
}

/**
 * @param knownNames Fields that the log does have. Those that are most like `field` are named.
 * @param usedBy Where the field was named, if not in a test. Then no way to turn the warning off is given.
 */
export function unknownFieldProblem(field: string, knownNames: readonly string[], usedBy?: string): string {
  const shown = knownNames
    .filter((name) => name !== field && name.length <= MAX_NAME_LENGTH && !/\p{Cc}/u.test(name))
    .map((name) => ({ name, likeness: likenessOf(name, field) }))
    .sort((one, other) => other.likeness - one.likeness)
    .map(({ name }) => name);
  const list =
    shown.slice(0, MAX_SHOWN_NAMES).join(', ') + (shown.length > MAX_SHOWN_NAMES ? ' and more' : '');
  const lack =
    field === 'level' || field === 'time' ? `a '${field}' that allor can read` : `the field '${field}'`;
  return [
    `no line has ${lack}${usedBy ? ` of ${usedBy}` : ''}`,
    shown.length > 0 ? `the log has ${list}` : 'the log has only message and template',
    "--fields 'text (?<name>pattern)' takes a field from other text",
    ...(usedBy
      ? []
      : [`if the field may be absent, a second --where ${quotedName(field)} turns this warning off`]),
  ].join('; ');
}

/** An order of levels needs a level that allor knows, and any other comparison just needs the field. */
function presenceTest({ field, rank }: Test): Test {
  const test = { field, isNegated: false, value: '' };
  return rank === undefined ? { ...test, operator: 'exists' } : { ...test, operator: '>=', rank: 0 };
}

function needsPresence(test: Test, presence: Test): boolean {
  const isAlike = (test.rank === undefined) === (presence.rank === undefined);
  return test.field === presence.field && test.field !== 'time' && !test.isNegated && isAlike;
}

/** Of a record only the first line is tested, so a field in another of its lines is `untested`. */
async function presenceIn(
  { reader, records, setting, options }: LogLines,
  lines: Lines,
  test: Test,
  { searches }: Progress,
): Promise<'tested' | 'untested' | 'none'> {
  const where = searches.get(test) ?? new Where(reader, [test], { ...setting, source: options.source });
  searches.set(test, where);
  for (let from = lines.from; ; ) {
    const [start, end] = await where.select({ from, to: lines.to }, 1);
    if (start === undefined) return from > lines.from ? 'untested' : 'none';
    if (!records || records.hasStartTest || start === lines.from || reader.moveTo(start, end).startsRecord())
      return 'tested';
    from = end;
  }
}

function namesOf(reader: LogReader): string[] {
  const nested = ([name, value]: [string, unknown]): string[] =>
    typeof value === 'object' && value && !Array.isArray(value)
      ? Object.keys(value).map((key) => `${name}.${key}`)
      : [name];
  const names = Object.entries(reader.object()).flatMap(nested);
  return [...names, ...(reader.level() ? ['level'] : []), ...(reader.effectiveMoment() ? ['time'] : [])];
}

/** The share of their pairs of letters that two names have in common. */
function likenessOf(one: string, other: string): number {
  const pairsOf = (name: string): string[] =>
    [...` ${name.toLowerCase()} `.matchAll(/(?=(..))/g)].map(([, pair]) => pair);
  const [own, others] = [pairsOf(one), pairsOf(other)];
  return own.filter((pair) => others.includes(pair)).length / (own.length + others.length);
}

function quotedName(field: string): string {
  return /^[\w.@-]+$/.test(field) ? field : `'${JSON.stringify(field)}'`;
}
