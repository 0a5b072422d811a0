/** The flags are a short way to write a config. */
import { resolve } from 'node:path';
import { AllorError } from '../../errors';
import { longOf } from '../../options/flags';
import type { Blame, Loaded } from '../config/origin';
import type { Config, DestinationConfig, RuleConfig, SourceConfig } from '../config/types';
import { listOf, splitAtColon, syntaxOf } from '../config/values';
import { kindOf } from '../destinations/kinds';
import { parseAlert } from './alert-spec';
import type { Invocation } from './arguments';
import type { Options } from './flags';

/** What is about the run as a whole, and so goes with a config file too. */
const GENERAL = 'config check plugin state once new fromStart dryRun quiet serve host port manage'.split(' ');

export function configFromFlags({ options, files, command }: Invocation): Loaded {
  const { only, exclude, where, filter, records, recordStart, encoding, tz, timeFormat, quiet } = options;
  const { fields, partial, skip } = options;
  const syntax = syntaxOf(options);
  const reading = { ...syntax, records, recordStart, encoding, tz, timeFormat, fields, partial };
  const sources: Record<string, SourceConfig> = {};
  if (files.length > 0 || command.length === 0)
    sources.files = { ...reading, skip, files: files.length > 0 ? files : '-' };
  else if (skip) throw new AllorError('USAGE', '--skip', 'it needs a folder or a glob');
  if (command.length > 0) sources.command = { ...reading, command, restart: false };

  const destinations = new Map<string, DestinationConfig>();
  const to = (options.to ?? []).map((spec) => {
    const destination = destinationOf(spec, options);
    return addAs(destinations, destination.kind, destination);
  });
  const printed = quiet ? [] : [addAs(destinations, 'stdout', destinationOf('stdout', options))];

  const rules = new Map<string, RuleConfig>();
  for (const [name, rule] of (options.alert ?? []).map(parseAlert))
    addAs(rules, name, { ...syntax, ...rule, to });
  const recordsTo = rules.size > 0 ? printed : [...printed, ...to];
  if (recordsTo.length > 0) addAs(rules, 'records', { to: recordsTo });
  const config: Config = {
    sources,
    filters: { ...syntax, only, exclude, where, filter },
    rules: Object.fromEntries(rules),
    destinations: Object.fromEntries(destinations),
  };
  return withGeneralFlags({ config, folder: '.', blame: blameFlag }, options);
}

/** Throws for what belongs in the config file instead. */
export function checkBesideConfig({ options, files, command }: Invocation): void {
  const flag = Object.keys(options).find((key) => !GENERAL.includes(key));
  const subject = flag ? longOf(flag) : (files[0] ?? command[0]);
  if (subject !== undefined) throw new AllorError('USAGE', subject, 'with --config, this goes in the file');
}

export function withGeneralFlags(loaded: Loaded, options: Options): Loaded {
  const { config } = loaded;
  const { state, plugin = [], once, fromStart, dryRun, quiet } = options;
  // A flag's path is relative to where the command runs, not to the file.
  const pathOf = (path: string): string => (loaded.folder === '.' ? path : resolve(path));
  return {
    ...loaded,
    config: {
      ...(quiet && options.config ? withoutStdout(config) : config),
      state: state === undefined ? config.state : pathOf(state),
      plugins: [...listOf(config.plugins), ...plugin.map(pathOf)],
      serve: serveOf(config, options),
      once: once ?? config.once,
      new: options.new ?? config.new,
      fromStart: fromStart ?? config.fromStart,
      dryRun: dryRun ?? config.dryRun,
    },
  };
}

function serveOf({ serve }: Config, options: Options): Config['serve'] {
  const { host = serve?.host, port, manage = serve?.manage } = options;
  if (!serve && !options.serve) {
    const idle = (['host', 'port', 'manage'] as const).find((key) => options[key] !== undefined);
    if (idle) throw new AllorError('USAGE', longOf(idle), 'it needs --serve');
    return undefined;
  }
  const text = port ?? (serve?.port === undefined ? process.env.PORT || undefined : undefined);
  if (text !== undefined && !(/^\d+$/.test(text) && Number(text) <= 65_535)) {
    throw new AllorError('USAGE', port ? '--port' : 'PORT', `'${text}' is not a port from 0 to 65535`);
  }
  return { host, manage, port: text === undefined ? serve?.port : Number(text) };
}

function withoutStdout(config: Config): Config {
  const { rules = {}, destinations = {} } = config;
  const isKept = (name: string): boolean => destinations[name]?.kind !== 'stdout';
  const quieted = Object.entries(rules).map(([name, rule]) => [
    name,
    { ...rule, to: listOf(rule.to).filter(isKept) },
  ]);
  const kept = Object.entries(destinations).filter(([name]) => isKept(name));
  return { ...config, rules: Object.fromEntries(quieted), destinations: Object.fromEntries(kept) };
}

function destinationOf(spec: string, { format, columns, every }: Options): DestinationConfig {
  const [kind, rest] = splitAtColon(spec);
  // It is not quoted, since it may be a URL with its secret.
  if (!/^[\w-]+$/.test(kind) || rest.startsWith('//')) {
    throw new AllorError('USAGE', '--to', 'it must be KIND:TARGET, such as webhook:URL or file:PATH');
  }
  const { targetKeys, otherKeys } = kindOf(kind, []);
  const target = targetKeys.at(-1);
  return {
    kind,
    ...(target && { [target]: rest }),
    ...(otherKeys.includes('columns') && {
      format,
      columns: columns?.flatMap((each) => each.split(',')),
      every,
    }),
    ...(otherKeys.includes('secret') && { secret: process.env.ALLOR_WATCH_SECRET || undefined }),
  };
}

/** Adds under the name, or under `NAME-2` and so on if that is taken. */
function addAs<T>(map: Map<string, T>, name: string, value: T): string {
  let free = name;
  for (let number = 2; map.has(free); number++) free = `${name}-${number}`;
  map.set(free, value);
  return free;
}

const blameFlag: Blame = (path, problem) => {
  const [part, second, key] = path.map(String);
  const usage = (subject: string, text = problem): AllorError => new AllorError('USAGE', subject, text);
  if (part === 'filters') return usage(longOf(second));
  if (part === 'plugins') return usage('--plugin');
  if (part === 'state' || part === 'new') return usage(longOf(part));
  if (part === 'sources')
    return usage(['fields', 'skip', 'recordStart'].includes(key) ? longOf(key) : second);
  if (part === 'rules' && key !== 'to')
    return usage('--alert', `${key === 'only' ? 'pattern' : key}: ${problem}`);
  return usage(['format', 'columns', 'every'].includes(key) ? longOf(key) : '--to');
};
