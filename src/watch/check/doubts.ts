/** What `--check` warns of: settings that are allowed, but that probably leave someone untold. */
import type { Loaded, Path } from '../config/origin';
import type { Config, RuleConfig, SourceConfig } from '../config/types';
import { isAlert, listOf } from '../config/values';
import { kindOf } from '../destinations/kinds';
import { findSendmail, NO_MAILER, smtpUrlOf } from '../destinations/mail/settings';
import type { Plugins } from '../plugins';

type Doubt = readonly [path: Path, problem: string];

const PATTERN_KEYS = ['only', 'exclude', 'resolve', 'recordStart', 'where'] as const;
/** An escaped character, or a bracket expression such as `[|,]`. A `|` in one is meant as it is written. */
const DELIBERATE = /\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/gs;
const PLAIN_BAR =
  'in a basic pattern, | is a plain character; for "or" write \\|, or use extendedRegexp (-E)';

/** @param loaded It has passed `checkConfig`. */
export function doubtsAbout(loaded: Loaded, plugins: Plugins): string[] {
  const { config, blame, discardingRules = [] } = loaded;
  const { sources, filters = {}, rules = {}, destinations = {} } = config;
  const under = (start: Path, doubts: Doubt[]): Doubt[] =>
    doubts.map(([path, problem]) => [[...start, ...path], problem]);
  const doubts = [
    ...Object.entries(sources).flatMap(([name, source]) => under(['sources', name], patternDoubts(source))),
    ...under(['filters'], patternDoubts(filters)),
    ...Object.entries(rules)
      .filter(([name]) => !discardingRules.includes(name))
      .flatMap(([name, rule]) =>
        under(['rules', name], [...ruleDoubts(rule, config), ...patternDoubts(rule)]),
      ),
    ...Object.entries(destinations).flatMap(([name, destination]): Doubt[] => {
      const isMail = kindOf(destination.kind, plugins.names('destinations')).way === 'mail';
      return isMail && !smtpUrlOf(destination) && !findSendmail()
        ? [[['destinations', name], NO_MAILER]]
        : [];
    }),
  ];
  return [...new Set(doubts.map(([path, problem]) => blame(path, problem).message))];
}

function ruleDoubts(rule: RuleConfig, { destinations = {} }: Config): Doubt[] {
  const doubts: Doubt[] = [];
  if (!isAlert(rule) && listOf(rule.to).length === 0)
    doubts.push([[], 'the rule does nothing; add to, or make it an alert with threshold or absent']);
  if (rule.sources?.length === 0)
    doubts.push([['sources'], 'the rule does nothing, since it sees no source']);
  if (rule.resolve !== undefined && rule.by === 'template')
    doubts.push([['resolve'], 'with by=template, a record resolves only the alert for its own template']);
  for (const [index, name] of listOf(rule.to).entries()) {
    if (isAlert(rule) && destinations[name].format === 'csv')
      doubts.push([
        ['to', index],
        `${name} gets none of the alert's notices, since csv has no place for them`,
      ]);
  }
  return doubts;
}

function patternDoubts(settings: RuleConfig & SourceConfig): Doubt[] {
  const { extendedRegexp, fixedStrings, perlRegexp, wordRegexp, lineRegexp } = settings;
  const isBasic = !(extendedRegexp || fixedStrings || perlRegexp);
  return PATTERN_KEYS.flatMap((key) =>
    listOf(settings[key]).flatMap((text, index): Doubt[] => {
      const path = Array.isArray(settings[key]) ? [key, index] : [key];
      if (key === 'exclude' && text === '' && !wordRegexp && !lineRegexp)
        return [[path, 'an empty pattern matches every record, so none passes']];
      // In a test, only what follows the operator ~ is a pattern.
      const pattern = key === 'where' ? (/^[^=<>~]*~(.*)/s.exec(text)?.[1] ?? '') : text;
      return isBasic && pattern.replace(DELIBERATE, '').includes('|') ? [[path, PLAIN_BAR]] : [];
    }),
  );
}
