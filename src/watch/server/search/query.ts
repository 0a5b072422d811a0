/** Turns a viewer's filter, or a rule, into a selector for allor's scanner, and tests of what is known of a record. */
import { AllorError } from '../../../errors';
import { LEVELS, millisecondsAt, parseTest, parseZone, type Setting, type Test } from '../../../log';
import { namedZone } from '../../../log/time/zone';
import { styleOf } from '../../../options/plan';
import { type Pattern, type PatternStyle, parsePatterns } from '../../../pattern/parse';
import { asShown, matchingShown } from '../../../scan/escapes';
import { havingFields } from '../../../scan/logs/field-test';
import type { Selector } from '../../../scan/selector';
import type { RuleConfig } from '../../config/types';
import { listOf, syntaxOf } from '../../config/values';
import { GRADES, type TimeRange, type View } from '../../page/protocol';

/** Building an automaton cannot be done in turns, so a viewer's limits on size are lower than allor's. */
const MAX_TERMS = 32;
const MAX_TERM_LENGTH = 2000;
const MAX_STEPS = 10_000;

const QUOTED = '"(?:[^"\\\\]|\\\\.)*"';
const TEST = `(?:[\\p{L}_@$][\\p{L}\\p{N}_@$.-]*|${QUOTED})\\s*(?:[!=<>]=|!~|[=<>~])\\s*(?:${QUOTED}|\\S+)`;
const TERM = new RegExp(`(${TEST})|(-(?=[^\\s-]))?(?:"([^"]+)"(?!\\S)|(\\S+))`, 'gu');
const PLAIN: PatternStyle = styleOf({ fixedStrings: true });

/** @param time NaN if the record has none. @param grade An index into `GRADES`. */
type FactTest = (time: number, grade: number) => boolean;

export interface Query {
  readonly selector: Selector;
  /** Of the time and the level that a row shows. */
  readonly factTests: readonly FactTest[];
  /** No record outside it passes those tests. */
  readonly period: TimeRange;
  /** For each grade, whether it is shown. The others are still counted, so it is applied after the count. */
  readonly grades: readonly boolean[];
  showsSource(name: { readonly source: string; readonly origin: string }): boolean;
  readonly highlights: readonly Pattern[];
  /** The names of the fields that it tests. */
  readonly fields: readonly string[];
}

interface Terms {
  /** One pattern of each list has to match, and none of any list in `none`. */
  readonly all: readonly (readonly [readonly string[], PatternStyle])[];
  readonly none: Terms['all'];
  readonly where: readonly string[];
  readonly whereStyle: PatternStyle;
}

/** In a search, each word or "quoted phrase" has to be there, `-word` must not, and the rest are tests. */
export function queryOfView(view: View): Query {
  const { search = '', regex, matchCase, hiddenLevels = [], hiddenSources = [], source, period } = view;
  const whereStyle = styleOf({ extendedRegexp: true, ignoreCase: !matchCase });
  const style: PatternStyle = regex ? whereStyle : { ...whereStyle, syntax: 'fixed' };
  const terms = [...search.matchAll(TERM)];
  const words = (sign: string | undefined): Terms['all'] =>
    terms.flatMap(([, test, minus, phrase, word]) =>
      test || minus !== sign ? [] : [[[phrase ?? word], style]],
    );
  const where = terms.flatMap(([, test]) => test ?? []);
  const hidden = new Set(hiddenSources);
  const zone = view.zone === undefined ? undefined : namedZone(view.zone);
  return {
    ...compile({ all: words(undefined), none: words('-'), where, whereStyle }, zone, period),
    grades: GRADES.map((grade) => !hiddenLevels.includes(grade)),
    showsSource: (name) => name.source === (source ?? name.source) && !hidden.has(name.source),
  };
}

/** Plugins' filters are left out. */
export function queryOfRule(rule: RuleConfig): Query {
  const style = styleOf(syntaxOf(rule));
  const terms = (patterns: RuleConfig['only'], texts: RuleConfig['contains']): Terms['all'] => [
    ...(listOf(patterns).length > 0 ? [[listOf(patterns), style] as const] : []),
    ...listOf(texts).map((text) => [[text], PLAIN] as const),
  ];
  const names = listOf(rule.sources);
  return {
    ...compile({
      all: terms(rule.only, rule.contains),
      none: terms(rule.exclude, rule.notContains),
      where: listOf(rule.where),
      whereStyle: style,
    }),
    grades: GRADES.map(() => true),
    showsSource: ({ origin }) => rule.sources === undefined || names.includes(origin),
  };
}

/** Every record of a source that it shows is counted. */
export function isUnfiltered({ selector, factTests }: Query): boolean {
  return selector.all.length + selector.none.length + factTests.length === 0;
}

function compile(
  { all, none, where, whereStyle }: Terms,
  zone = parseZone(),
  picked?: TimeRange,
): Omit<Query, 'grades' | 'showsSource'> {
  const texts = [...all, ...none].flatMap(([sources]) => sources).concat(where);
  if (texts.length > MAX_TERMS || texts.some(({ length }) => length > MAX_TERM_LENGTH))
    throw tooLarge(`it may have ${MAX_TERMS} terms of ${MAX_TERM_LENGTH} characters`);
  let steps = 0;
  const parse = ([sources, style]: Terms['all'][number]): Pattern => {
    const pattern = parsePatterns(sources, style, 'search');
    steps += pattern.steps;
    if (steps > MAX_STEPS) throw tooLarge(`with repeats written out it may have ${MAX_STEPS} steps`);
    return pattern;
  };
  const setting: Setting = { now: Date.now(), zone };
  const parsed = where.map((text) => parseTest(text));
  const tests = parsed.filter((test) => !isOfFacts(test));
  const factTests = parsed.filter(isOfFacts).map((test) => factTestOf(test, setting));
  if (picked) factTests.push((time) => time >= picked[0] && time < picked[1]);
  const patterns = new Map(
    tests.filter(({ operator }) => operator === '~').map((test) => [test, parse([[test.value], whereStyle])]),
  );
  const highlights = all.map(parse);
  const selector: Selector = {
    all: [
      ...highlights.map(matchingShown),
      ...(tests.length > 0 ? [asShown(havingFields(tests, patterns))] : []),
    ],
    none: none.map(parse).map(matchingShown),
  };
  const fields = [...new Set(parsed.map(({ field }) => field))];
  return { selector, factTests, period: periodOf(parsed, setting, picked), highlights, fields };
}

/**
 * A record's time and level are worked out once, with its source's zone and layout and the lines above it. These
 * tests use that result, so they cannot disagree with what the page shows.
 */
function isOfFacts({ field, rank, when }: Test): boolean {
  return when !== undefined || (field === 'level' && rank !== undefined);
}

function factTestOf({ operator, isNegated, rank = 0, when }: Test, setting: Setting): FactTest {
  const [ifLess, ifEqual, ifGreater] = ['<', '=', '>'].map((sign) => operator.includes(sign) !== isNegated);
  const compare = (value: number, wanted: number): boolean =>
    value < wanted ? ifLess : value > wanted ? ifGreater : value === wanted ? ifEqual : isNegated;
  if (!when) return (_, grade) => compare(grade < LEVELS.length ? grade : Number.NaN, rank);
  const wanted = millisecondsAt(when(setting));
  return (time) => compare(time, wanted);
}

function periodOf(tests: readonly Test[], setting: Setting, picked?: TimeRange): TimeRange {
  let [from, to] = picked ?? [-Infinity, Infinity];
  for (const { operator, isNegated, when } of tests) {
    if (!when || isNegated) continue;
    const time = millisecondsAt(when(setting));
    if (!operator.includes('<')) from = Math.max(from, time);
    if (!operator.includes('>')) to = Math.min(to, time + 1);
  }
  return [from, to];
}

function tooLarge(limit: string): AllorError {
  return new AllorError('LIMIT', 'search', `it is too large; ${limit}`);
}
