import { relative, resolve } from 'node:path';
import type picomatch from 'picomatch';
import { IS_WINDOWS, withSlashes } from '../system/platform';

/** A pattern for paths, as a walk needs it: where to start, which folders to enter, and which files to take. */
export interface Glob {
  /** The folder before the first wildcard, with its slash. Empty for the working folder. */
  readonly base: string;
  /** Both take a path below `base`. */
  matches(path: string): boolean;
  enters(path: string, isLink: boolean): boolean;
}

/** The two slashes that start a network path on Windows are not one. */
const SEPARATORS = IS_WINDOWS ? /^\/|\/+/ : /\/+/;

const UNESCAPED = /(?<!\\)[*?[{(]/;

/** Finds a wildcard in a glob as the user wrote it. */
export const WILDCARD = IS_WINDOWS ? /[*?[{(]/ : UNESCAPED;

/** On Windows a backslash is a separator and not an escape, and case is ignored. */
export function parseGlob(written: string): Glob {
  const text = withSlashes(written);
  const compile: typeof picomatch = require('picomatch');
  // To picomatch a bare bracket or bar is part of a regular expression, and to a shell part of a name.
  const quoted = /[?*+@!]\(/.test(text) ? text : text.replace(/(?<!\\)[()|]/g, '\\$&');
  const matcherOf = (pattern: string): ((path: string) => boolean) =>
    compile(pattern || '/', {
      nonegate: true,
      posix: true,
      keepQuotes: true,
      flags: IS_WINDOWS ? 'is' : 's',
      windows: false,
    });
  const all = quoted.split(SEPARATORS);
  const fixed = all.findIndex((part, index) => UNESCAPED.test(part) || index === all.length - 1);
  const parts = all.slice(fixed);
  // From `**` on, or from braces with a slash in them, a part no longer stands for one folder.
  const loose = parts.findIndex((part) => part === '**' || /\{[^}]*$/.test(part));
  const folders = parts.slice(0, loose).map(matcherOf);
  const mostDepth = quoted.includes('**') && loose >= 0 ? Infinity : parts.length - 1;
  const namesHidden = /[/{,]\./.test(parts.slice(loose).join('/'));
  return {
    base: all
      .slice(0, fixed)
      .map((part) => `${part.replace(/\\(.)/g, '$1')}/`)
      .join(''),
    matches: matcherOf(parts.join('/')),
    enters(path, isLink) {
      const names = path.split('/');
      const name = names[names.length - 1];
      if (names.length <= folders.length) return folders[names.length - 1](name);
      // As in a shell, `**` follows no link, and so cannot go round in circles.
      if (isLink && mostDepth === Infinity) return false;
      return names.length <= mostDepth && (namesHidden || !name.startsWith('.'));
    },
  };
}

/** Every file in and below a folder, but for hidden ones. */
export function globOfFolder(folder: string): Glob {
  const isShown = (path: string): boolean => !/(^|\/)\./.test(path);
  return {
    base: withSlashes(folder).replace(/\/*$/, '/'),
    matches: isShown,
    enters: (path, isLink) => !isLink && isShown(path),
  };
}

/** How a glob spells an absolute path, if it matches that. */
export function spellingOf(glob: Glob, path: string): string | undefined {
  const below = withSlashes(relative(resolve(glob.base), path));
  return !below.startsWith('../') && glob.matches(below) ? glob.base + below : undefined;
}
