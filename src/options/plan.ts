import type { Anchor, Filter, Plan } from '../cut/plan';
import { endAfterStart, endsInUnit } from '../cut/same-line';
import { type Pattern, type PatternStyle, parsePatterns } from '../pattern/parse';
import { asShown, matchingShown } from '../scan/escapes';
import type { LogPlan } from '../scan/logs/open-log';
import { type LineTest, matching, NO_UNIT, type Selector } from '../scan/selector';
import { amountOf } from './amounts';
import { longOf, type OptionName } from './flags';
import type { PlannedLogs, planLogs } from './logs';
import { follows } from './modes';
import type { Options, Patterns } from './types';
import { listOf } from './values';

export interface Planned {
  readonly plan: Plan;
  readonly log: LogPlan | undefined;
  readonly warnOfFields: PlannedLogs['warnOfFields'];
  /** The patterns whose matches are shown in colour. */
  readonly highlights: readonly Pattern[];
  /** An empty pattern matches every line, and is usually an unset variable. */
  readonly hasEmptyPattern: boolean;
  /** Whether a pattern that has to match has characters past ASCII. */
  readonly seeksNonAscii: boolean;
  /** For the checks for mistakes, which look at the patterns themselves. */
  readonly patterns: { readonly start?: Pattern; readonly end?: Pattern; readonly all: readonly Pattern[] };
}

/** Parses the patterns, and puts the options about where to cut in the terms of the cut rules. */
export function planCut(
  options: Options,
  filePatterns: readonly string[],
  toFile: boolean,
  logPlanner?: typeof planLogs,
): Planned {
  const style = styleOf(options);
  let hasEmptyPattern = false;
  const parse = (...names: OptionName[]): Pattern | undefined => {
    const given = names.filter((name) => options[name] !== undefined);
    const sources = given.flatMap((name) =>
      name === 'file' ? filePatterns : listOf(options[name] as Patterns),
    );
    hasEmptyPattern ||= sources.some((source) =>
      typeof source === 'string' ? source.split('\n').includes('') : source.source === '(?:)',
    );
    return given.length === 0 ? undefined : parsePatterns(sources, style, `patterns of ${longOf(given[0])}`);
  };
  const start = parse('from', 'regexp', 'file', 'after', 'at', 'wait');
  const end = parse('until', 'through');
  const only = parse('only');
  const exclude = parse('exclude');
  const failOn = parse('failOn');

  const { context, beforeContext: before = context, afterContext: after = context } = options;
  const { tail, head = options.wait === undefined ? undefined : 1 } = options;
  const test = (pattern: Pattern): LineTest => lineTestOf(pattern, options);
  const selectorOf = (include?: Pattern, exclude?: Pattern): Selector => ({
    all: include ? [test(include)] : [],
    none: exclude ? [test(exclude)] : [],
  });
  const recordStart = parse('recordStart');
  const { log, period, fields, warnOfFields } =
    logPlanner?.(options, style, recordStart && test(recordStart)) ?? {};
  const selects = (only ?? fields) !== undefined;
  const counted = start ?? end;
  const nth = options.nth ?? options.maxCount ?? (options.last ? -1 : 1);
  const anchor = (pattern: Pattern, count: number, keepsUnit: boolean, shift = 0): Anchor => ({
    selector:
      options.invertMatch && pattern === counted ? selectorOf(undefined, pattern) : selectorOf(pattern),
    nth: count,
    keepsUnit,
    shift: selects ? 0 : shift,
    within: pattern === counted ? options.within : undefined,
  });
  const endAnchor = (): Anchor | undefined => {
    const shift = selects ? 0 : (after ?? 0);
    if (options.at !== undefined)
      return { selector: NO_UNIT, nth: 1, keepsUnit: true, shift, isInStart: async () => true };
    const isInStart = start && end && options.sameLine ? endOnSameLine(start, end, true, options) : undefined;
    return (
      end && {
        ...anchor(end, options.endNth ?? (start ? 1 : nth), options.until === undefined, after),
        isInStart,
      }
    );
  };
  const { all, none } = selectorOf(only, exclude);
  const filter: Filter = {
    selector: { all: fields ? [...all, fields] : all, none },
    context:
      selects && (before ?? after) !== undefined ? { before: before ?? 0, after: after ?? 0 } : undefined,
  };
  const plan: Plan = {
    header: options.header ?? 0,
    dropFirst: options.dropFirst ?? 0,
    dropLast: options.dropLast ?? 0,
    period,
    start: start && anchor(start, nth, options.after === undefined, before),
    end: endAnchor(),
    openEnd: options.openEnd ?? false,
    each: options.each ?? false,
    guardsMarkers:
      options.each === true &&
      end !== undefined &&
      (options.replaceWith !== undefined || (toFile && options.complement === true && !follows(options))),
    filter: selects || exclude ? filter : undefined,
    head: head === undefined ? undefined : amountOf(head),
    tail: tail === undefined ? undefined : amountOf(tail),
    complement: options.complement ?? false,
    orAll: options.or !== 'none' && !follows(options),
    inserts: options.insert !== undefined,
    orAdd: options.or === 'append' || options.or === 'prepend' ? options.or : undefined,
    failOn: failOn && selectorOf(failOn),
    savesRemoved: options.saveRemoved !== undefined,
  };
  const sought = [start, end, only].filter((pattern) => pattern !== undefined);
  return {
    plan,
    log,
    warnOfFields,
    highlights: sought.filter((pattern) => !(options.invertMatch && pattern === counted)),
    hasEmptyPattern,
    seeksNonAscii: sought.some((pattern) => !pattern.isAscii),
    patterns: {
      start,
      end,
      all: [...sought, exclude, recordStart].filter((pattern) => pattern !== undefined),
    },
  };
}

export function lineTestOf(pattern: Pattern, { ignoreColor }: Options): LineTest {
  return ignoreColor ? matchingShown(pattern) : matching(pattern);
}

/** Tells whether the end follows the start in the start's own unit. @param allowsEmpty An empty match of the end counts. */
export function endOnSameLine(
  start: Pattern,
  end: Pattern,
  allowsEmpty: boolean,
  options: Options,
): NonNullable<Anchor['isInStart']> {
  const selectorOf = (pattern: Pattern): Selector => ({ all: [lineTestOf(pattern, options)], none: [] });
  const both = endAfterStart(start, end, allowsEmpty);
  return endsInUnit(selectorOf(start), selectorOf(end), options.ignoreColor ? asShown(both) : both);
}

export function styleOf(options: Options): PatternStyle {
  const { extendedRegexp, fixedStrings, perlRegexp } = options;
  return {
    syntax: extendedRegexp ? 'extended' : fixedStrings ? 'fixed' : perlRegexp ? 'perl' : 'basic',
    ignoreCase: options.ignoreCase ?? false,
    extent: options.lineRegexp ? 'line' : options.wordRegexp ? 'word' : 'part',
    accents: !options.binary,
  };
}
