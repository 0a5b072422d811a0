import { dirname, join } from 'node:path';
import { nearest } from '../options/nearest';
import { usageError } from '../options/values';
import type { Spinner } from './status-line';

export function loadSpinners(): Record<string, Spinner> {
  // The package's entry imports this file as a JSON module, which makes Node 20.17 print a warning.
  return require(join(dirname(require.resolve('cli-spinners')), 'spinners.json'));
}

export function spinnerNamed(name: string): Spinner {
  const spinners = loadSpinners();
  if (Object.hasOwn(spinners, name)) return spinners[name];
  throw usageError(
    'spinner',
    `there is no '${name}'; try ${nearest(name, Object.keys(spinners))}, or see --list-spinners`,
  );
}
