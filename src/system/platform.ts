/** Which system this is, and how it spells paths. Nothing here asks the system, so options/ may use it too. */

export const IS_LINUX = process.platform === 'linux';
export const IS_WINDOWS = process.platform === 'win32';

/** Windows takes either slash. Elsewhere a backslash is part of a name, or in a glob an escape, and stays. */
export function withSlashes(path: string): string {
  return IS_WINDOWS ? path.replaceAll('\\', '/') : path;
}

/** A path such as `new/` can only name a folder. */
export function endsInSeparator(path: string): boolean {
  return withSlashes(path).endsWith('/');
}

/** Whether text can be part of one file's name. On Windows, `a:b` would be a hidden stream of the file `a`. */
export function fitsInName(text: string): boolean {
  return !(IS_WINDOWS ? /[/\\:]/ : /\//).test(text);
}

/** The path by which Node reaches a device. On Windows, it would make an ordinary file of the name `NUL`. */
export function devicePathOf(path: string): string {
  return IS_WINDOWS && /^(nul|\/dev\/null)$/i.test(path) ? '\\\\.\\NUL' : path;
}
