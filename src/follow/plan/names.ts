/** What the name of a file says about its part in a rotation. */
import { basename, dirname, extname } from 'node:path';

/** The suffixes of all compressors, whether or not allor can read what they make. */
const COMPRESSED = /\.(gz|bz2|xz|zstd?|lz4|lzma|lzo|lz|br|Z|zip|7z)$/;
const SERIAL = /^[._-]\d[\d._T:-]*$/;

export function isCompressed(path: string): boolean {
  return COMPRESSED.test(path);
}

export function uncompressed(path: string): string {
  return path.replace(COMPRESSED, '');
}

/** app.log for app.log.1 and app.log-20260302.gz. */
export function withoutSerial(path: string): string {
  return uncompressed(path).replace(/[._-]\d[\d._T:-]*$/, '');
}

/** What the names of a log's rotations and copies start with: `app` for app.log. */
export function stemOf(log: string): string {
  return basename(log, extensionOf(log));
}

/**
 * A numeric suffix is not an extension: the stem of app.20260302 is the whole name. Otherwise all such logs
 * would look like rotations of each other.
 */
function extensionOf(log: string): string {
  return extname(log).replace(/^\.\d.*/s, '');
}

/** The stems of all the logs that a file of this name could belong to. */
export function stemsIn(name: string): string[] {
  const stems = [];
  for (let at = 1; at < name.length; at++) if ('._~-'.includes(name[at])) stems.push(name.slice(0, at));
  return [...stems, name];
}

/** Whether it is named like app.log.1, app.log-20260302.gz or app.log.gz. */
export function hasSerial(path: string, log: string): boolean {
  const rest = uncompressed(path).slice(log.length);
  return path !== log && path.startsWith(log) && (rest === '' || SERIAL.test(rest));
}

/** Whether it has a serial, or is named like app.1.log or app-2026-03-02.log, as another log may be too. */
export function isNumbered(path: string, log: string): boolean {
  const stem = log.slice(0, log.length - extensionOf(log).length);
  return hasSerial(path, log) || (path.startsWith(stem) && /^[._-]\d/.test(path.slice(stem.length)));
}

/** Whether it is numbered, or named like app.log.old. */
export function isNamedAfter(path: string, log: string): boolean {
  return path.startsWith(log) || isNumbered(path, log);
}

/**
 * Gives a test for the names that a log's rotation gives.
 * @param model One name that it has given. Without one, or if that has no number, the names with a serial pass.
 */
export function namedLike(model: string | undefined, log: string): (path: string) => boolean {
  if (model === undefined || dirname(model) !== dirname(log)) return (path) => hasSerial(path, log);
  // Digits that the name has in common with the log's are no serial: web2.log.1 is not like web1.log.1.
  let shared = 0;
  while (shared < log.length && log[shared] === model[shared]) shared++;
  const shapeOf = (path: string): string =>
    uncompressed(path)
      .slice(shared)
      .replace(/\d+/g, (digits) => (digits.length < 5 ? '0' : '00000'));
  const shape = shapeOf(model);
  if (!shape.includes('0')) return namedLike(undefined, log);
  const isLike = (path: string): boolean => path.startsWith(log.slice(0, shared)) && shapeOf(path) === shape;
  if (shape !== shapeOf(log)) return isLike;
  // A link has moved on from app-0301.log to app-0303.log. Short numbers are more likely those of workers.
  const isDated = /\d{4}/.test(basename(log));
  return (path) => hasSerial(path, log) || (isDated && isLike(path) && model < path && path < log);
}

/** The numbers that rotation has put in a name: 2026, 03 and 1 for web1.log-2026-03.1. */
export function numbersIn(path: string, log: string): string[] {
  const start = isNumbered(path, log) ? stemOf(log).length : 0;
  return basename(uncompressed(path)).slice(start).match(/\d+/g) ?? [];
}
