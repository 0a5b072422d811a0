import { AllorError } from '../../errors';
import { nearest } from '../../options/nearest';
import type { Config } from './types';

/** The keys that lead to a value. */
export type Path = readonly (string | number)[];

/** Makes the error for a value, naming the line or the flag that gave it. */
export type Blame = (path: Path, problem: string) => AllorError;

/** A config, and where it came from. */
export interface Loaded {
  readonly config: Config;
  /** What its paths are relative to, and where its commands run. */
  readonly folder: string;
  readonly blame: Blame;
  /** Remarks for `--check`. */
  readonly notes?: readonly string[];
  /** What the YAML parser had doubts about. Every load of the file shows these. */
  readonly warnings?: readonly string[];
  /** Rules that are meant to send nowhere, as those with logtail's transfer `null` are. */
  readonly discardingRules?: readonly string[];
}

export const blameKey: Blame = (path, problem) =>
  new AllorError('USAGE', path.join('.') || 'config', problem);

export function suggest(word: string, known: readonly string[]): string {
  return known.length > 0 ? `did you mean ${nearest(word, known)}?` : 'none is defined';
}
