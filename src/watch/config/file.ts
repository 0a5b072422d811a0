/** A config file, ours or logtail's. JSON is read as the YAML that it also is, which gives it positions. */
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { explain } from '../../system/errno';
import { variable } from '../environment';
import { fromLogtail, plainKey } from './logtail';
import type { Blame, Loaded, Path } from './origin';
import { checkShape, misfitsOf } from './shape';
import type { Config } from './types';
import { parseYaml } from './yaml';

const SHELL_KEYS: unknown[] = ['command', 'commandsFrom'];

export function readConfigText(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    throw explain(error, 'READ', file);
  }
}

export function parseConfig(file: string, text: string): Loaded {
  const { value, blame, warnings } = parseYaml(file, text);
  const folder = dirname(file);
  const isLogtail = Object.keys(Object(value)).map(plainKey).includes('servers');
  return {
    ...(isLogtail ? fromLogtail(value, folder, blame) : { folder, blame, config: configOf(value, blame) }),
    warnings,
  };
}

function configOf(written: unknown, blame: Blame): Config {
  const expanded = new Set<string>();
  const expand = (value: unknown, path: Path): unknown => {
    if (path.length === 3 && SHELL_KEYS.includes(path[2]) && typeof value === 'string') return value;
    if (Array.isArray(value)) return value.map((each, index) => expand(each, [...path, index]));
    if (typeof value === 'object' && value !== null) {
      return Object.fromEntries(
        Object.entries(value).map(([key, each]) => [key, expand(each, [...path, key])]),
      );
    }
    if (typeof value !== 'string') return value;
    return value.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, isEscaped, name) => {
      if (isEscaped) return whole.slice(1);
      const found = variable(name);
      if (found === undefined) throw blame(path, `the variable ${name} is not set`);
      expanded.add(String(path));
      return found;
    });
  };
  const config = expand(written, []);
  // A variable is text, also where it stands for a number.
  for (const { path, wantsNumber } of misfitsOf('config', config)) {
    if (!wantsNumber || !expanded.has(String(path))) continue;
    const parent = Object(path.slice(0, -1).reduce((each, key) => Object(each)[key], config));
    const key = path[path.length - 1];
    if (parent[key].trim() !== '') parent[key] = Number(parent[key]);
  }
  checkShape('config', config, blame);
  return config as Config;
}
