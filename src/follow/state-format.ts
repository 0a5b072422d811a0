/** What a state file holds. docs/following.md describes it. */
import { AllorError } from '../errors';
import { nodeHost } from './disk/host';
import { realPathOf } from './disk/listings';
import type { LogPosition, ReadPosition } from './plan/position';

export const FORMAT = 'allor-state';
export const VERSION = 2;

/** Any other fields are kept as they are. */
export interface SavedState {
  readonly format: string;
  readonly version: number;
  readonly logs: Record<string, LogPosition>;
}

/** @param savedNs When the file was written. */
export function parseState(name: string, text: string, savedNs: bigint): SavedState {
  const refusal = new AllorError(
    'STATE',
    name,
    "this is not allor's state, so it is left alone; name a new file",
  );
  let record: Partial<Record<keyof SavedState, unknown>>;
  try {
    record = Object(JSON.parse(text));
  } catch {
    throw refusal;
  }
  const { format, version, logs } = record;
  if (format === FORMAT && Number(version) > VERSION)
    throw new AllorError('STATE', name, `it has version ${version}, from a later allor; use that one`);
  if (format !== FORMAT || (version !== 1 && version !== 2) || typeof logs !== 'object' || !logs)
    throw refusal;
  const entries = Object.entries(logs).map(([path, log]) => [
    path,
    version === 1 ? fromVersion1(path, log, savedNs) : log,
  ]);
  if (!entries.every(([, log]) => isLogPosition(log))) throw refusal;
  return { ...record, format, version: VERSION, logs: Object.fromEntries(entries) };
}

/** It has a list of files, of which the last is the current one, and a time with each. */
function fromVersion1(path: string, files: unknown, savedNs: bigint): unknown {
  if (!Array.isArray(files) || !files.every((file) => isInteger(file?.seenNs))) return undefined;
  const rotated = files.map(({ seenNs, ...file }) => ({ ...file, log: realPathOf(nodeHost, path) }));
  const { seenNs, modifiedNs } = files.at(-1) ?? {};
  // The time came from the folder's, which may have been in the future.
  return { current: rotated.pop(), rotated, seenNs: BigInt(seenNs ?? 0) > savedNs ? modifiedNs : seenNs };
}

export function isLogPosition(value: unknown): boolean {
  const { current, rotated, seenNs = '0', counted = 0 } = Object(value);
  return (
    isInteger(seenNs) &&
    Number.isSafeInteger(counted) &&
    counted >= 0 &&
    Array.isArray(rotated) &&
    [...rotated, ...(current ? [current] : [])].every(isReadPosition)
  );
}

function isReadPosition(value: unknown): value is ReadPosition {
  const { log, inode, bornNs, modifiedNs, offset, sha256 } = Object(value);
  const areNumbers = [inode, bornNs === null ? '0' : bornNs, modifiedNs].every(isInteger);
  return (
    areNumbers &&
    Number.isSafeInteger(offset) &&
    offset >= 0 &&
    typeof sha256 === 'string' &&
    typeof log === 'string'
  );
}

function isInteger(digits: unknown): boolean {
  return typeof digits === 'string' && /^-?\d+$/.test(digits);
}
