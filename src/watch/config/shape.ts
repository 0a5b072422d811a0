import { type Blame, suggest } from './origin';
import type { Misfit, Shape } from './schema';

/** Keys that people expect, and what they are called here. `--alert` says `pattern` for a rule's `only`. */
const SYNONYMS = new Map(
  Object.entries({ pattern: 'only', patterns: 'only', to: 'target', address: 'target' }),
);

export function misfitsOf(shape: Shape, value: unknown): Misfit[] {
  return (require('./schema') as typeof import('./schema')).misfitsOf(shape, value);
}

/** Throws for a value that does not have the shape. */
export function checkShape(shape: Shape, value: unknown, blame: Blame): void {
  const misfits = misfitsOf(shape, value);
  // A misspelt key also leaves the right one missing, and is the better thing to hear of.
  const misfit = misfits.find(({ known }) => known) ?? misfits[0];
  if (!misfit) return;
  const { path, problem, known } = misfit;
  const written = String(path.at(-1));
  const key = SYNONYMS.get(written) ?? written;
  throw blame(path, known ? `${problem}; ${suggest(key, known)}` : problem);
}
