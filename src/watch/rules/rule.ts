import type { Filter, RuleConfig } from '../config/types';
import { isAlert, listOf, syntaxOf } from '../config/values';
import type { Destination } from '../destinations/destination';
import type { Plugins } from '../plugins';
import type { LogRecord } from '../types';
import type { Alert } from './alert';

/** A rule, ready to run. It is also what the sources select for. */
export class Rule {
  readonly sources: readonly string[] | undefined;
  readonly isAlert: boolean;
  /** How many records have passed it. */
  passed = 0;
  alert: Alert | undefined;
  to: readonly Destination[] = [];
  readonly accepts: ((record: LogRecord) => boolean) | undefined;
  /** For an alert with `resolve`: selects the records that end it, whatever the alert's own filters say. */
  readonly resolver: Rule | undefined;

  /** @param resolves For a resolver, the alert's rule. */
  constructor(
    readonly name: string,
    readonly filter: RuleConfig,
    plugins: Plugins,
    readonly resolves?: Rule,
  ) {
    this.sources = filter.sources === undefined ? undefined : listOf(filter.sources);
    this.isAlert = isAlert(filter) || resolves !== undefined;
    this.accepts = pluginTestOf(filter, plugins);
    const resolving = { ...syntaxOf(filter), only: filter.resolve, sources: filter.sources };
    this.resolver =
      filter.resolve === undefined ? undefined : new Rule(`${name}\0resolve`, resolving, plugins, this);
  }

  /** What the sources have to select records for. */
  get selectors(): Rule[] {
    return this.resolver ? [this, this.resolver] : [this];
  }

  /** @param origin The name of a source. */
  sees(origin: string): boolean {
    return this.sources?.includes(origin) ?? true;
  }
}

/** The part of a filter that plugins decide, if it has one. */
export function pluginTestOf({ filter }: Filter, plugins: Plugins): Rule['accepts'] {
  const tests = listOf(filter).map((spec) => plugins.filter(spec));
  return tests.length > 0 ? (record) => tests.every((test) => test(record)) : undefined;
}
