import type { Options } from './types';

export function follows({ follow, wait }: Options): boolean {
  return follow === true || wait !== undefined;
}

export function isDryRun({ dryRun, diff, check }: Options): boolean {
  return (dryRun ?? diff ?? check) === true;
}

export function readsLogs({ since, before, records, recordStart, where }: Options): boolean {
  return (since ?? before ?? records ?? recordStart ?? where) !== undefined;
}

/** `--all` on its own has no need of lines, and so detects nothing. */
export function copiesBytes(options: Options): boolean {
  return (
    options.all === true &&
    !follows(options) &&
    (options.state ?? options.lineNumber ?? options.header) === undefined
  );
}
