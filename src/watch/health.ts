import type { DestinationHealth } from './destinations/destination';
import type { PluginFailures } from './plugins';
import type { Router } from './rules/router';
import { SOURCE_ALERT } from './rules/wording';
import type { SourceHealth } from './sources/contract';
import type { Notice } from './types';

export interface AlertHealth {
  readonly name: string;
  /** How many values of `by` it holds, and how many it forgot for lack of room. */
  readonly keys: number;
  readonly evicted: number;
  /** One for each key that is firing. They hold log text, and take a while to make. */
  firing(): Notice[];
}

/** The counts of a run so far. */
export interface Health {
  readonly sources: readonly SourceHealth[];
  readonly rules: readonly { readonly name: string; readonly passed: number }[];
  readonly alerts: readonly AlertHealth[];
  readonly destinations: readonly DestinationHealth[];
  /** How often each filter and format of a plugin has thrown. */
  readonly pluginFailures: Readonly<Record<string, number>>;
}

export function healthOf(
  sources: readonly SourceHealth[],
  { rules, sourceAlert }: Router,
  destinations: readonly DestinationHealth[],
  failures: PluginFailures,
): Health {
  const alerts: AlertHealth[] = rules.flatMap(({ name, alert }) =>
    alert ? { name, keys: alert.keys, evicted: alert.evicted, firing: () => alert.firing() } : [],
  );
  const failing = sourceAlert.firing().map(([, notice]) => notice);
  if (failing.length > 0)
    alerts.push({ name: SOURCE_ALERT, keys: failing.length, evicted: 0, firing: () => failing });
  return {
    sources,
    rules: rules.map(({ name, passed }) => ({ name, passed })),
    alerts,
    destinations,
    pluginFailures: Object.fromEntries(failures.counts),
  };
}
