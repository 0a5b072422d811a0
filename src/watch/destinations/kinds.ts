/** The kinds of destination, and the keys of the config that each takes. */
import type { DestinationConfig } from '../config/types';
import { alertmanager } from './services/alertmanager';
import { dingtalk } from './services/dingtalk';
import { discord } from './services/discord';
import { lark } from './services/lark';
import type { Service } from './services/service';
import { slack } from './services/slack';
import { telegram } from './services/telegram';
import { webhook } from './services/webhook';

type Key = keyof DestinationConfig;

export interface Kind {
  /** Which code sends to it. */
  readonly way: 'written' | 'exec' | 'mail' | 'http' | 'plugin';
  readonly service?: Service;
  /** The keys that can hold the TARGET of `--to KIND:TARGET`. A config names it by the first. */
  readonly targetKeys: readonly ('url' | 'path' | 'command' | 'target')[];
  readonly otherKeys: readonly Key[];
}

const WRITTEN: Key[] = ['format', 'columns', 'every', 'showSource', 'summary'];
const QUEUED: Key[] = ['rate', 'burst', 'batchSize', 'batchTimeout'];
const PLUGIN: Kind = { way: 'plugin', targetKeys: ['target'], otherKeys: [...QUEUED, 'summary'] };

function httpKind(service: Service): Kind {
  // A summary is a record, and a service that forgets alerts takes no records.
  const queued = service.forgetsAlerts ? QUEUED : PLUGIN.otherKeys;
  return {
    way: 'http',
    service,
    targetKeys: ['url'],
    otherKeys: [...queued, 'retry', 'headers', ...service.keys],
  };
}

const BUILT_IN = new Map<string, Kind>(
  Object.entries({
    stdout: { way: 'written', targetKeys: [], otherKeys: WRITTEN },
    file: { way: 'written', targetKeys: ['path'], otherKeys: [...WRITTEN, 'rollBytes'] },
    exec: {
      way: 'exec',
      targetKeys: ['command'],
      otherKeys: [...PLUGIN.otherKeys, 'retry', 'format', 'prefix'],
    },
    mail: {
      way: 'mail',
      targetKeys: ['target'],
      otherKeys: [...PLUGIN.otherKeys, 'retry', 'smtp', 'from', 'prefix'],
    },
    webhook: httpKind(webhook),
    slack: httpKind(slack),
    discord: httpKind(discord),
    dingtalk: httpKind(dingtalk),
    lark: httpKind(lark),
    // The flags are read before the plugins, so they give `target`, which a plugin of this name takes too.
    telegram: { ...httpKind(telegram), targetKeys: ['url', 'target'] },
    alertmanager: httpKind(alertmanager),
  } satisfies Record<string, Kind>),
);

export const KIND_NAMES = [...BUILT_IN.keys()];

/** Plugins could have these names before the kinds were built in, so such a plugin goes first. */
const OVERRIDABLE = ['mail', 'telegram'];

/** @param pluginNames The destinations that plugins define. An unknown name is taken for a plugin's. */
export function kindOf(name: string, pluginNames: readonly string[]): Kind {
  const isOverridden = OVERRIDABLE.includes(name) && pluginNames.includes(name);
  return (!isOverridden && BUILT_IN.get(name)) || PLUGIN;
}
