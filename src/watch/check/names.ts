/** The checks of names and times, which rules and destinations share. */
import { type Blame, suggest } from '../config/origin';
import type { OneOrMore } from '../config/types';
import { listOf, msOf } from '../config/values';

const DURATIONS = ['window', 'repeat', 'absent', 'every', 'batchTimeout', 'summary'];

export function checkNames(names: OneOrMore | undefined, known: string[], key: string, blame: Blame): void {
  for (const [index, name] of listOf(names).entries()) {
    if (known.includes(name)) continue;
    const path = Array.isArray(names) ? [key, index] : [key];
    // A URL is a secret, and so is not repeated.
    if (name.includes('://'))
      throw blame(path, 'it takes a name, and no URL; define that under destinations');
    throw blame(path, `'${name}' is unknown; ${suggest(name, known)}`);
  }
}

export function checkDurations(settings: object, blame: Blame): void {
  for (const [key, value] of Object.entries(settings)) {
    if (!DURATIONS.includes(key) || value === undefined || (msOf(value) > 0 && msOf(value) < 2 ** 50))
      continue;
    throw blame([key], `'${value}' is not a time above 0, such as 30, 500ms, 2m or 1h30m`);
  }
}
