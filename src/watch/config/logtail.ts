/** Turns a file of vogo/logtail into a config. */
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unless } from '../../system/errno';
import type { Logtail, Server, Transfer } from './logtail-schema';
import { type Blame, type Loaded, type Path, suggest } from './origin';
import { checkShape } from './shape';
import type { DestinationConfig, RuleConfig, SourceConfig } from './types';
import { msOf } from './values';

const IGNORED = [
  'loglevel',
  'buffersize',
  'blockingmode',
  'maxidleconns',
  'idleconntimeout',
  'name',
  'method',
];
const NAMED = ['servers', 'routers', 'transfers'];
const WILDCARDS: Record<string, string> = { '!': '[0-9]', '~': '[A-Za-z]', '?': '.' };
const FILE_BYTES = 8 << 20;

export function plainKey(key: string): string {
  return key.replaceAll('_', '').toLowerCase();
}

export function fromLogtail(written: unknown, folder: string, blame: Blame): Loaded {
  const notes: string[] = [];
  const tidied = tidy(written, [], (path) => notes.push(blame(path, 'it changes nothing').message));
  checkShape('logtail', tidied, blame);
  const file = tidied as Logtail;
  const sources = new Map<string, SourceConfig>();
  const rules = new Map<string, RuleConfig>();
  const destinations = new Map<string, DestinationConfig>();
  /** Where in the file each of our names comes from. */
  const origins = new Map<string, Path>();
  const lookUp = <T>(table: Record<string, T> = {}, name: string, path: Path): T => {
    if (Object.hasOwn(table, name)) return table[name];
    throw blame(path, `'${name}' is not defined; ${suggest(name, Object.keys(table))}`);
  };
  const discardingRules: string[] = [];
  const areSeveral = Object.keys(file.servers).length > 1;

  for (const [serverName, server] of Object.entries(file.servers)) {
    const own = sourcesOf(server, server.format?.prefix ?? file.defaultformat?.prefix, folder);
    if (own.length === 0) throw blame(['servers', serverName], 'it needs a command or a file');
    notes.push(...differencesOf(server).map((problem) => blame(['servers', serverName], problem).message));
    const names = own.map((source, index) => {
      const name = own.length > 1 ? `${serverName}-${index + 1}` : serverName;
      sources.set(name, source);
      origins.set(`sources,${name}`, ['servers', serverName]);
      return name;
    });
    const routers = server.routers?.length ? server.routers : (file.defaultrouters ?? []);
    for (const [index, routerName] of [...routers, ...(file.globalrouters ?? [])].entries()) {
      const router = lookUp(file.routers, routerName, ['servers', serverName, 'routers', index]);
      const to = (router.transfers ?? []).flatMap((transferName, at) => {
        const transfer = lookUp(file.transfers, transferName, ['routers', routerName, 'transfers', at]);
        if (transfer.type === 'null') return [];
        if (transfer.type === 'file' && !transfer.dir)
          throw blame(['transfers', transferName], 'it needs a dir');
        const destination = destinationOf(transfer, transferName, serverName);
        // A chat message names its server, so each server gets a destination of its own.
        const name = destination.prefix && areSeveral ? `${transferName}/${serverName}` : transferName;
        // As in logtail, only the chats get statistics.
        const minutes = destination.prefix && file.statisticperiodminutes;
        destinations.set(name, { ...destination, summary: minutes ? `${minutes}m` : undefined });
        origins.set(`destinations,${name}`, ['transfers', transferName]);
        return [name];
      });
      const { matchers = [] } = router;
      const name = areSeveral ? `${routerName}/${serverName}` : routerName;
      origins.set(`rules,${name}`, ['routers', routerName]);
      if (to.length === 0 && router.transfers?.length) discardingRules.push(name);
      rules.set(name, {
        sources: names,
        contains: matchers.flatMap((matcher) => matcher.contains ?? []).filter(Boolean),
        notContains: matchers.flatMap((matcher) => matcher.notcontains ?? []).filter(Boolean),
        to,
      });
    }
  }
  return {
    folder,
    notes,
    discardingRules,
    blame: (path, problem) => {
      const origin = origins.get(String(path.slice(0, 2)));
      const keys = origin ? path.slice(2, 3) : path.slice(-1);
      return blame([...(origin ?? []), ...keys.map((key) => plainKey(String(key)))], problem);
    },
    config: {
      sources: Object.fromEntries(sources),
      rules: Object.fromEntries(rules),
      destinations: Object.fromEntries(destinations),
      serve: file.port ? { port: file.port } : undefined,
    },
  };
}

/** Spells each key one way, and leaves out what is unset. */
function tidy(value: unknown, path: Path, onIgnored: (path: Path) => void): unknown {
  if (Array.isArray(value)) return value.map((each, index) => tidy(each, [...path, index], onIgnored));
  // A list holds texts or maps, and YAML reads the name in `routers: [1]` as a number.
  if (typeof value === 'number' && typeof path.at(-1) === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  const areNames = path.length === 1 && NAMED.includes(String(path[0]));
  const entries = Object.entries(value).flatMap(([spelt, each]) => {
    const key = areNames ? spelt : plainKey(spelt);
    // YAML reads the type `null` as no value.
    if (!areNames && key === 'type' && each === null) return [[key, 'null']];
    if (each === 0 || each === null || each === '') return [];
    if (!areNames && IGNORED.includes(key)) onIgnored([...path, key]);
    return [[key, tidy(each, [...path, key], onIgnored)]];
  });
  return Object.fromEntries(entries);
}

/** Where allor-watch reads more of a server than logtail does. */
function differencesOf({ file, commandgen, commands, command }: Server): string[] {
  // This is logtail's order of preference.
  const inputs = Object.entries({ file, command_gen: commandgen, commands, command }).flatMap(
    ([key, value]) => (value ? key : []),
  );
  const differences: string[] = [];
  if (inputs.length > 1)
    differences.push(`${inputs.join(' and ')} are read, where logtail reads only ${inputs[0]}`);
  if (commandgen || commands || command)
    differences.push("a command's stderr is routed too, where logtail routes only its stdout");
  return differences;
}

function sourcesOf(
  { command, commands, commandgen, file }: Server,
  prefix: string | undefined,
  folder: string,
): SourceConfig[] {
  const start = prefix?.replace(/[!~?.*[\\^$]/g, (character) => WILDCARDS[character] ?? `\\${character}`);
  const recordStart = `^${start ?? '[^[:blank:]]'}`;
  const lines = [command, ...(commands?.split('\n') ?? [])].filter((line) => line?.trim());
  return [
    ...lines.map((line) => ({ command: line })),
    ...(commandgen ? [{ commandsFrom: commandgen }] : []),
    ...(file ? [{ files: filesOf(file, folder), maxFolderFiles: file.dirfilecountlimit }] : []),
  ].map((source) => ({ ...source, recordStart }));
}

/** A path that is not there yet is taken for a folder if anything is said about the files in it. */
function filesOf(file: NonNullable<Server['file']>, folder: string): string[] {
  const { path, prefix = '', suffix = '', recursive } = file;
  const stats = unless(['ENOENT', 'ENOTDIR', 'EACCES'], () => statSync(resolve(folder, path)));
  if (!(stats?.isDirectory() ?? (prefix || suffix || recursive || path.endsWith('/')))) return [path];
  const literal = (text: string): string => text.replace(/[\\*?[\]{}()!+@|]/g, '\\$&');
  return [join(literal(path), recursive ? '**' : '', `${literal(prefix)}*${literal(suffix)}`)];
}

function destinationOf(transfer: Transfer, name: string, server: string): DestinationConfig {
  const { type, url, dir = '', prefix = 'logtail-' } = transfer;
  const lines = { format: 'text', showSource: false };
  if (type === 'console') return { kind: 'stdout', ...lines };
  if (type === 'file') return { kind: 'file', path: join(dir, name), rollBytes: FILE_BYTES, ...lines };
  const sending = {
    url,
    rate: transfer.ratelimit,
    burst: transfer.ratelimit && transfer.rateburst,
    batchSize: transfer.batchsize,
    // To logtail, a time of zero is unset.
    batchTimeout:
      transfer.batchtimeout && msOf(transfer.batchtimeout) === 0 ? undefined : transfer.batchtimeout,
  };
  if (type === 'webhook') {
    // logtail posts each record as it is, and calls it JSON. A receiver written for it may parse just one.
    const { batchSize = 1, batchTimeout = batchSize > 1 ? '1s' : undefined } = sending;
    const headers = { 'content-type': 'application/json' };
    return { kind: 'webhook', format: 'text', headers, ...sending, batchSize, batchTimeout };
  }
  if (type === 'lark') return { kind: 'lark', prefix: `[${prefix}${server}]: `, ...sending };
  return { kind: 'dingtalk', prefix: `[logtail-${prefix}${server}]: `, ...sending };
}
