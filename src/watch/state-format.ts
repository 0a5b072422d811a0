/** What the file of `--state` holds. state-schema.ts checks it, and docs/watching.md describes it. */
import { AllorError } from '../errors';
import { isLogPosition } from '../follow';
import type { SavedFirstDeliveries } from './destinations/first-deliveries';
import type { SavedQueues } from './destinations/leftovers';
import type { SavedRules } from './rules/router';
import type { SavedSource } from './sources/saved-source';

export const HEADER = { format: 'allor-watch-state', version: 1 };

/** A run at one moment. */
export interface WatchSnapshot extends SavedRules {
  readonly sources: Readonly<Record<string, SavedSource>>;
}

/** All that came before the snapshot is delivered or counted as dropped. */
export interface WatchState extends WatchSnapshot {
  /** These are as of the write, and not of the snapshot, since a delivery comes after its snapshot. */
  readonly firstDeliveries?: SavedFirstDeliveries;
  /** The run went further, and ended with just these queues undelivered. */
  readonly ending?: WatchSnapshot & { readonly queues: SavedQueues };
}

export const NO_STATE: WatchState = { clock: null, alerts: {}, sources: {} };

export function parseState(name: string, text: string): WatchState {
  const state = parseObject(text);
  const { format, version } = state;
  if (format === HEADER.format && Number(version) > HEADER.version)
    throw new AllorError('STATE', name, `it has version ${version}, from a later allor-watch`);
  const { isState }: typeof import('./state-schema') = require('./state-schema');
  if (format === HEADER.format && version === HEADER.version && isState(state, isLogPosition))
    return state as unknown as WatchState;
  throw new AllorError(
    'STATE',
    name,
    "this is not allor-watch's state, so it is left alone; name a new file",
  );
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
