/** `--skip`: the files of a folder or a glob that are not read. */
import { basename, resolve } from 'node:path';
import { AllorError } from '../../errors';
import { parseGlob, spellingOf } from '../../follow';
import { withSlashes } from '../../system/platform';
import type { OneOrMore } from '../config/types';
import { listOf } from '../config/values';

/** @param watched The folders at which the source's searches for files begin. */
export type SkipTest = (path: string, watched: readonly string[]) => boolean;

/**
 * A glob without a slash matches a file's name. One with a slash matches its path, either from `folder` or from
 * a watched folder: with `/var/log` watched, `nginx/*` and `/var/log/nginx/*` skip the same files.
 */
export function parseSkip(globs: OneOrMore | undefined, folder: string): SkipTest {
  const tests = listOf(globs)
    .map(withSlashes)
    .map((text): SkipTest => {
      if (text === '') throw new AllorError('USAGE', '--skip', 'the glob is empty');
      // A folder stands for all that is in it.
      const glob = parseGlob(text.replace(/\/$/, '/**'));
      if (!text.includes('/')) return (path) => glob.matches(basename(path));
      return (path, watched) =>
        [folder, ...watched].some(
          (from) => spellingOf({ ...glob, base: resolve(from, glob.base) }, resolve(path)) !== undefined,
        );
    });
  return (path, watched) => tests.some((test) => test(path, watched));
}
