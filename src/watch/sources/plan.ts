/** Puts the filters and the settings of a source in the scanner's terms, by way of allor's own options. */
import type { OwnFiles } from '../../follow';
import { encodingNamed } from '../../input/encodings';
import type { Reading } from '../../input/sniff';
import { planLogs } from '../../options/logs';
import { type Planned, planCut } from '../../options/plan';
import type { Options } from '../../options/types';
import { asShown } from '../../scan/escapes';
import { lenient } from '../../scan/lenient';
import type { FieldCensus } from '../../scan/logs/field-census';
import type { FieldTest } from '../../scan/logs/field-test';
import type { LogPlan } from '../../scan/logs/open-log';
import type { MultiSelector, TaggedSelector } from '../../scan/multi-select';
import { EVERY_UNIT, type LineTest, type Selector } from '../../scan/selector';
import type { Filter, OneOrMore, PatternSyntax, SourceConfig } from '../config/types';
import { listOf, syntaxOf } from '../config/values';
import type { Rule } from '../rules/rule';
import { ignoringNotices } from './ignore-notices';
import { parseSkip } from './skip';

/** What to read. It is replaced whole at a reload, and when a rule changes. */
export interface SourcesSetup {
  readonly sources: Readonly<Record<string, SourceConfig>>;
  /** What paths are relative to, and where commands run. */
  readonly folder: string;
  /** What a record has to pass before any rule sees it. */
  readonly filters: Filter;
  readonly rules: readonly Rule[];
  /** Nobody asks for a record's time or level, so they are not worked out. */
  readonly isBare: boolean;
  readonly ownFiles: OwnFiles;
}

/** How one source is read. `filter` is the run's filters, and `selectors` are the rules that see the source. */
export interface SourcePlan extends MultiSelector<Rule> {
  readonly name: string;
  readonly config: SourceConfig;
  /** What the config's paths are relative to, and where its commands run. */
  readonly folder: string;
  readonly decoding: Reading;
  /** It is the same object for as long as the settings behind it are the same. */
  readonly log: LogPlan;
  readonly isBare: boolean;
  /** They note which of the fields that the filters and the rules compare have been seen. */
  readonly censuses: readonly FieldCensus[];
}

interface PlannedFilter {
  readonly selector: Selector;
  /** Of its tests of fields, if it has any. */
  readonly census?: FieldCensus;
}

type FilterKey = 'only' | 'exclude' | 'where';

/** What a line test of allor's becomes here. A line at the limit on backtracking passes, so that alerts fire. */
const ADAPTERS: Readonly<Record<FilterKey, (test: LineTest) => LineTest>> = {
  only: (test) => lenient(test, true),
  exclude: (test) => lenient(test, false),
  where: (test) => lenient(asShown(test), true),
};

/** Throws an AllorError for a pattern or a test that is wrong. */
export function checkFilter(filter: Filter, timeFormat?: string): void {
  new Planner().planFilter(filter, timeFormat);
}

/** Throws an AllorError for an encoding, a zone, a time format, a pattern or a glob that is wrong. */
export function checkSource(source: SourceConfig): void {
  decodingOf(source);
  parseSkip(source.skip, '.');
  new Planner().planLog(source, true);
}

/** The engine never gives back the memory of a pattern, so what a reload leaves as it was is planned once. */
export class Planner {
  private readonly filters = new Map<string, PlannedFilter>();
  private readonly logs = new Map<string, LogPlan>();

  plan({ sources, folder, filters, rules, isBare }: SourcesSetup): SourcePlan[] {
    const hasTests = [filters, ...rules.map(({ filter }) => filter)].some(
      ({ where }) => listOf(where).length > 0,
    );
    return Object.entries(sources).map(([name, config]) => {
      const log = this.planLog(config, !isBare || hasTests);
      const censuses: FieldCensus[] = [];
      const selectorOf = (filter: Filter, isAlert = false): Omit<TaggedSelector<Rule>, 'tag'> => {
        const { selector, census } = this.planFilter(filter, config.timeFormat);
        if (census) censuses.push(census);
        const countsRecords = isAlert && log.records && selector.all.length > 0;
        const guarded = countsRecords ? { ...selector, all: selector.all.map(ignoringNotices) } : selector;
        return { selector: guarded, testsFields: census !== undefined };
      };
      return {
        name,
        config,
        folder,
        log,
        isBare,
        decoding: decodingOf(config),
        filter: selectorOf(filters).selector,
        selectors: rules
          .filter((rule) => rule.sees(name))
          .map((rule) => ({ tag: rule, ...selectorOf(rule.filter, rule.isAlert) })),
        censuses,
      };
    });
  }

  planFilter(filter: Filter, timeFormat: string | undefined): PlannedFilter {
    const { only, exclude, where, contains, notContains } = filter;
    const syntax = syntaxOf(filter);
    const parts = [
      this.planPart('only', only, syntax),
      ...listOf(contains).map((text) => this.planPart('only', text, { fixedStrings: true })),
      this.planPart('where', where, { ...syntax, timeFormat }),
      this.planPart('exclude', exclude, syntax),
      this.planPart('exclude', notContains, { fixedStrings: true }),
    ].filter((part) => part !== undefined);
    if (parts.length < 2) return parts[0] ?? { selector: EVERY_UNIT };
    const selectors = parts.map(({ selector }) => selector);
    return {
      selector: { all: selectors.flatMap(({ all }) => all), none: selectors.flatMap(({ none }) => none) },
      census: parts.find(({ census }) => census)?.census,
    };
  }

  /** @param needsFacts Times and levels are asked for. */
  planLog(source: SourceConfig, needsFacts: boolean): LogPlan {
    const { records, tz, timeFormat } = source;
    const [recordStart, fields] = [listOf(source.recordStart), listOf(source.fields)];
    const options = {
      records,
      tz,
      timeFormat,
      ...(recordStart.length > 0 && { ...syntaxOf(source), recordStart }),
      ...(fields.length > 0 && { fields }),
    };
    return memoized(this.logs, [options, needsFacts], () => ({
      ...(planOptions(options).log as LogPlan),
      inherits: needsFacts,
      needsLevels: needsFacts,
    }));
  }

  private planPart(
    key: FilterKey,
    texts: OneOrMore | undefined,
    settings: PatternSyntax & Pick<SourceConfig, 'timeFormat'>,
  ): PlannedFilter | undefined {
    if (listOf(texts).length === 0) return undefined;
    const options = { ...settings, [key]: listOf(texts) };
    return memoized(this.filters, options, () => {
      const { plan } = planOptions(options);
      const { all, none }: Selector = plan.filter?.selector ?? EVERY_UNIT;
      return {
        selector: { all: all.map(ADAPTERS[key]), none: none.map(ADAPTERS[key]) },
        census: key === 'where' ? (all[0] as FieldTest).census : undefined,
      };
    });
  }
}

function planOptions(options: Options): Planned {
  return planCut({ ...options, ignoreColor: true }, [], false, planLogs);
}

function decodingOf({ encoding }: SourceConfig): Reading {
  return {
    detect: true,
    nullData: false,
    encoding: encoding === undefined ? undefined : encodingNamed(encoding),
  };
}

function memoized<T>(known: Map<string, T>, settings: object, make: () => T): T {
  const key = JSON.stringify(settings);
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}
