import type { Filter, RuleConfig } from '../config/types';
import { isAlert, listOf } from '../config/values';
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

  constructor(
    readonly name: string,
    readonly filter: RuleConfig,
    plugins: Plugins,
  ) {
    this.sources = filter.sources === undefined ? undefined : listOf(filter.sources);
    this.isAlert = isAlert(filter);
    this.accepts = pluginTestOf(filter, plugins);
  }
}

/** The part of a filter that plugins decide, if it has one. */
export function pluginTestOf({ filter }: Filter, plugins: Plugins): Rule['accepts'] {
  const tests = listOf(filter).map((spec) => plugins.filter(spec));
  return tests.length > 0 ? (record) => tests.every((test) => test(record)) : undefined;
}
