/** The options about times, records and fields. Only a run that has one of them loads this. */
import { fieldWarnings, type WarnOfFields } from '../cut/field-warnings';
import { planPeriod } from '../cut/time/plan-period';
import type { Period } from '../cut/time-plan';
import { AllorError } from '../errors';
import { isTimeAndNoPattern, parseTest, parseTimeFormat, parseWhen, parseZone } from '../log';
import { Capturer } from '../pattern/captures';
import { type PatternStyle, parsePatterns } from '../pattern/parse';
import { type FieldTest, havingFields } from '../scan/logs/field-test';
import type { LogPlan } from '../scan/logs/open-log';
import type { LineTest } from '../scan/selector';
import { longOf } from './flags';
import type { Options } from './types';
import { listOf } from './values';

export interface PlannedLogs {
  readonly log: LogPlan;
  readonly period: Period | undefined;
  readonly fields: FieldTest | undefined;
  /** Makes the listeners that warn of one input's fields and levels. */
  readonly warnOfFields: WarnOfFields | undefined;
}

export function planLogs(
  options: Options,
  style: PatternStyle,
  recordStart: LineTest | undefined,
): PlannedLogs {
  const format = options.timeFormat === undefined ? undefined : parseTimeFormat(options.timeFormat);
  const [since, before] = (['since', 'before'] as const).map((name) => {
    const value = options[name];
    return value === undefined ? undefined : parseWhen(value, longOf(name), format);
  });
  const time = listOf(options.until).find(
    (each) => options.since && typeof each === 'string' && isTimeAndNoPattern(each, options.since, format),
  );
  if (time)
    throw new AllorError(
      'USAGE',
      '--until',
      `it takes a pattern; to end at the time '${time}', use --before`,
    );

  const tests = listOf(options.where).map((text) => parseTest(text, format));
  const patterns = new Map(
    tests
      .filter(({ operator }) => operator === '~')
      .map((test) => [test, parsePatterns([test.value], style, 'patterns of --where')]),
  );
  const fields = tests.length > 0 ? havingFields(tests, patterns) : undefined;
  const hasTimeTest = tests.some(({ when }) => when);
  const log: LogPlan = {
    now: Date.now(),
    zone: parseZone(options.tz),
    format,
    since,
    before,
    cutsByTime: (since ?? before) !== undefined || hasTimeTest,
    inherits: fields?.inherits ?? false,
    needsLevels: tests.length > 0,
    capturers: capturersOf(options, style),
    headerLines: tests.length > 0 ? options.header : undefined,
    records: options.records || recordStart ? { startTest: recordStart } : undefined,
  };
  const period = planPeriod({
    since,
    before,
    tests,
    fields,
    isSorted: options.sorted ?? false,
    allowsEmpty: options.allowEmpty ?? false,
  });
  return {
    log,
    fields,
    warnOfFields: fields && fieldWarnings(fields),
    period: log.cutsByTime ? period : undefined,
  };
}

/** The patterns of `--fields` are Perl-style and match any part of a line, whatever the run's others do. */
function capturersOf({ fields }: Options, style: PatternStyle): Capturer[] {
  const sources = listOf(fields).flatMap<string | RegExp>((each) =>
    typeof each === 'string' ? each.split('\n') : each,
  );
  return sources.map((source) => {
    const pattern = parsePatterns(
      [source],
      { ...style, syntax: 'perl', extent: 'part', ignoresMargins: false },
      'patterns of --fields',
    );
    const capturer = new Capturer(pattern);
    if (capturer.names.length > 0) return capturer;
    throw new AllorError(
      'USAGE',
      '--fields',
      `'${source}' has no named group; write one as in 'from (?<ip>\\S+)'`,
    );
  });
}
