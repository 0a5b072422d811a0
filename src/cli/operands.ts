/**
 * Expands `*` and `?` in the names of inputs, which cmd and PowerShell leave to the program. No name on Windows
 * can hold either, so nothing needs quoting. Brackets and braces are ordinary characters there.
 */
import { readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { Options } from '../options/types';
import { listOf } from '../options/values';
import { explain, unless } from '../system/errno';
import { IS_WINDOWS, withSlashes } from '../system/platform';

const WILDCARD = /[*?]/;

/** As in a Unix shell, the matches are sorted, and a word without any stays, to be reported as missing. */
export function withWildcardsExpanded(options: Options): Options {
  if (!IS_WINDOWS || options.input === undefined) return options;
  const input = (listOf(options.input) as string[]).flatMap((word) => {
    const matches = filesMatching(word);
    return matches.length > 0 ? matches : [word];
  });
  return { ...options, input };
}

function filesMatching(word: string): string[] {
  // The root can hold a question mark that is no wildcard, as in \\?\C:\logs.
  const { root } = parse(word);
  const rest = withSlashes(word.slice(root.length));
  if (!WILDCARD.test(rest)) return [];
  const below = (folder: string, name: string): string =>
    folder === root ? root + name : join(folder, name);
  try {
    let paths = [root];
    for (const part of rest.split('/'))
      paths = paths.flatMap((folder) => namesMatching(folder, part).map((name) => below(folder, name)));
    return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  } catch (error) {
    throw explain(error, 'READ', word);
  }
}

/** A wildcard does not match a leading dot, and so never takes allor's own temporary files. */
function namesMatching(folder: string, part: string): string[] {
  if (!WILDCARD.test(part)) return [part];
  const source = part
    .replace(/[$()+.[\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const pattern = new RegExp(`^${part.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'isu');
  const names = unless(['ENOENT', 'ENOTDIR'], () => readdirSync(folder || '.')) ?? [];
  return names.filter((name) => pattern.test(name)).sort();
}
