import { isAbsolute } from 'node:path';
import { millisecondsOf } from '../../options/amounts';
import type { Duration, PatternSyntax, RuleConfig } from './types';

export { listOf } from '../../options/values';

const SYNTAX = 'basicRegexp extendedRegexp fixedStrings perlRegexp ignoreCase wordRegexp lineRegexp';

/** Only the keys that say how patterns are read. */
export function syntaxOf(settings: PatternSyntax): PatternSyntax {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => SYNTAX.split(' ').includes(key)));
}

/** NaN for text that is no duration. */
export function msOf(duration: Duration): number {
  if (typeof duration === 'number') return duration * 1000;
  const parts = duration.split(/(?<=[a-z])(?=\d)/);
  if (parts.length > 1 && /\d$/.test(duration)) return Number.NaN;
  return parts.reduce((sum, part) => sum + millisecondsOf(part), 0);
}

/** `30` is `30s`. */
export function showDuration(duration: Duration): string {
  return String(duration).replace(/\d$/, '$&s');
}

export function isAlert({ threshold, absent, resolve }: RuleConfig): boolean {
  return threshold !== undefined || absent !== undefined || resolve !== undefined;
}

/** `KIND:TARGET` or `NAME:ARGUMENT`, in two. */
export function splitAtColon(text: string): [string, string] {
  const colon = text.indexOf(':');
  return colon < 0 ? [text, ''] : [text.slice(0, colon), text.slice(colon + 1)];
}

/** A path that a config gives, as it is reached from the working folder. */
export function pathIn(folder: string, path: string): string {
  return isAbsolute(path) || folder === '.' ? path : `${folder.replace(/\/$/, '')}/${path}`;
}
