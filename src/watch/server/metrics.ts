/** Prometheus's text format. Labels are names from the config, and never anything from a log. */
import type { Monitor } from './monitor';

type Sample = readonly [name: string, value: number];

export function metricsOf(monitor: Monitor, viewers: number): string {
  const { levels, held, sources, rules, alerts, destinations } = monitor.stats();
  const each = <T extends { name: string }>(
    list: readonly T[],
    read: (item: T) => number | boolean,
  ): Sample[] => list.map((item) => [item.name, Number(read(item))]);
  const failures = Object.entries(monitor.watcher.health().pluginFailures);
  return [
    family('records_total', "Records that passed the run's filters.", 'level', Object.entries(levels)),
    family(
      'source_bytes_total',
      'Bytes read.',
      'source',
      each(sources, ({ bytes }) => bytes),
    ),
    family(
      'source_files',
      'Files being followed.',
      'source',
      each(sources, ({ files }) => files),
    ),
    family(
      'source_failing',
      '1 while it cannot be read.',
      'source',
      each(sources, ({ state }) => state === 'failing'),
    ),
    family(
      'rule_records_total',
      'Records that passed the rule.',
      'rule',
      each(rules, ({ passed }) => passed),
    ),
    family(
      'alert_firing',
      'Keys that are firing.',
      'rule',
      each(alerts, ({ firing }) => firing),
    ),
    family(
      'alert_evicted_total',
      'Keys forgotten for lack of room.',
      'rule',
      each(alerts, ({ evicted }) => evicted),
    ),
    family(
      'delivered_total',
      'Records and notices delivered.',
      'destination',
      each(destinations, ({ delivered }) => delivered),
    ),
    family(
      'dropped_total',
      'Records and notices dropped.',
      'destination',
      each(destinations, ({ dropped }) => dropped),
    ),
    family(
      'queued',
      'Records and notices that wait.',
      'destination',
      each(destinations, ({ queued }) => queued),
    ),
    family(
      'destination_failing',
      '1 if the last attempt failed.',
      'destination',
      each(destinations, ({ problem }) => problem !== undefined),
    ),
    family('plugin_failures_total', 'Times that a filter or format threw.', 'plugin', failures),
    family('held_records', 'Records held for the page.', '', [['', held]]),
    family('held_bytes', 'Memory that holds them.', '', [['', monitor.store.bytes]]),
    family('viewers', 'Open streams.', '', [['', viewers]]),
  ].join('');
}

function family(ending: string, help: string, label: string, samples: readonly Sample[]): string {
  const metric = `allor_watch_${ending}`;
  const type = ending.endsWith('_total') ? 'counter' : 'gauge';
  const lines = samples.map(([name, value]) => {
    const escaped = name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
    return `${metric}${label && `{${label}="${escaped}"}`} ${value}\n`;
  });
  return `# HELP ${metric} ${help}\n# TYPE ${metric} ${type}\n${lines.join('')}`;
}
