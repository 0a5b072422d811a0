/** The checks that every config gets, wherever it came from, once it has the right shape. */
import { AllorError } from '../../errors';
import type { Blame, Loaded, Path } from '../config/origin';
import type { Config, RuleConfig, SourceConfig } from '../config/types';
import { isAlert, listOf, splitAtColon } from '../config/values';
import { checkOwnFiles } from '../own-files';
import type { Plugins } from '../plugins';
import { checkFilter, checkSource } from '../sources/plan';
import { checkDestination } from './destination';
import { checkDurations, checkNames } from './names';

const SYNTAXES = ['basicRegexp', 'extendedRegexp', 'fixedStrings', 'perlRegexp'] as const;
const PATTERNS = ['only', 'exclude', 'where', 'resolve'] as const;

export function checkConfig(loaded: Loaded, plugins: Plugins): void {
  const { config, blame } = loaded;
  const { sources, filters = {}, rules = {}, destinations = {}, serve } = config;
  const under =
    (...start: Path): Blame =>
    (path, problem) =>
      blame([...start, ...path], problem);
  if (Object.keys(sources).length === 0) throw blame(['sources'], 'there is nothing to watch; add a source');
  for (const [name, source] of Object.entries(sources)) checkOneSource(source, under('sources', name));
  checkFilters(filters, config, plugins, under('filters'));
  for (const [name, each] of Object.entries(destinations))
    checkDestination(each, plugins, under('destinations', name));
  for (const [name, rule] of Object.entries(rules)) checkRule(rule, config, plugins, under('rules', name));
  checkOwnFiles(loaded);
  if (config.new && !(config.once && config.state !== undefined))
    throw blame(['new'], 'it needs --once and --state; a run that follows reads from the end anyway');
  if (config.new && config.fromStart) throw blame(['new'], 'it cannot be used with --from-start');
  const port = serve?.port ?? 0;
  if (!(port >= 0 && port <= 65_535)) throw blame(['serve', 'port'], 'it must be from 0 to 65535');
}

function checkOneSource(source: SourceConfig, blame: Blame): void {
  const given = (['files', 'command', 'commandsFrom'] as const).filter(
    (key) => listOf(source[key]).length > 0,
  );
  if (given.length !== 1) throw blame(given.slice(1, 2), 'a source has either files or a command');
  if (listOf(source.files).includes('') || listOf(source.command)[0] === '')
    throw blame(given, 'it is empty');
  if (listOf(source.skip).length > 0 && listOf(source.files).every((file) => file === '-'))
    throw blame(['skip'], 'it needs a folder or a glob');
  for (const key of ['skip', 'fields'] as const) {
    for (const [index, text] of listOf(source[key]).entries()) {
      if (text === '') throw blame([key, index], 'it is empty');
      blaming(blame, [key, index], () => checkSource({ [key]: text }));
    }
  }
  blaming(blame, [], () => checkSource(source));
}

function checkFilters(filter: RuleConfig, { sources }: Config, plugins: Plugins, blame: Blame): void {
  // A test on the time may give it in the layout of its source.
  const seen = Object.keys(sources).filter(
    (name) => !filter.sources || listOf(filter.sources).includes(name),
  );
  const timeFormats = new Set(seen.map((name) => sources[name].timeFormat));
  const syntaxes = SYNTAXES.filter((key) => filter[key]);
  if (syntaxes.length > 1) throw blame([syntaxes[1]], 'patterns can have only one syntax');
  // One at a time, so that the error can point at the one that is wrong.
  const bare = { ...filter, only: undefined, exclude: undefined, where: undefined };
  for (const key of PATTERNS) {
    const testedAs = key === 'resolve' ? 'only' : key;
    for (const [index, text] of listOf(filter[key]).entries()) {
      for (const timeFormat of timeFormats)
        blaming(blame, [key, index], () => checkFilter({ ...bare, [testedAs]: text }, timeFormat));
    }
  }
  const names = listOf(filter.filter).map((each) => splitAtColon(each)[0]);
  const known = plugins.names('filters');
  if (names.some((name) => !known.includes(name) && (known.length === 0 || /[=<>~]/.test(name))))
    throw blame(
      ['filter'],
      'no plugin has this filter; a test such as level=error goes in --where, and a pattern in --only',
    );
  checkNames(names, known, 'filter', blame);
}

function checkRule(rule: RuleConfig, config: Config, plugins: Plugins, blame: Blame): void {
  const { destinations = {} } = config;
  checkFilters(rule, config, plugins, blame);
  checkDurations(rule, blame);
  checkNames(rule.sources, Object.keys(config.sources), 'sources', blame);
  checkNames(rule.to, Object.keys(destinations), 'to', blame);
  const refuse = (keys: (keyof RuleConfig)[], problem: string): void => {
    const key = keys.find((each) => rule[each] !== undefined);
    if (key) throw blame([key], problem);
  };
  if (rule.absent !== undefined) refuse(['threshold', 'window', 'resolve'], 'it cannot be used with absent');
  if (rule.resolve?.length === 0) throw blame(['resolve'], 'it is empty');
  if (isAlert(rule)) return;
  refuse(['window', 'repeat', 'by'], 'only an alert has it; add threshold or absent');
  const index = listOf(rule.to).findIndex((name) => destinations[name].kind === 'alertmanager');
  if (index >= 0) throw blame(['to', index], 'alertmanager takes only alerts');
}

function blaming(blame: Blame, path: Path, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof AllorError ? blame(path, error.message) : error;
  }
}
