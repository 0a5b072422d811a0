import { counted } from '../../cli/units';
import type { RuleConfig } from '../config/types';
import { showDuration } from '../config/values';
import { cutToFit } from '../plain';
import type { Notice } from '../types';
import type { Change } from './tally';

export const DEFAULT_WINDOW = '1m';
export const DEFAULT_REPEAT = '15m';
export const SOURCE_ALERT = 'source failing';
const SHOWN_KEY_LENGTH = 100;
const SHOWN_PROBLEM_LENGTH = 300;

export function stateAfter({ kind }: Change): Notice['state'] {
  return kind === 'resolved' || kind === 'gone' ? 'resolved' : 'firing';
}

/** `own-notices.ts` recognises a notice by how its message ends, so a new ending has to be added there. */
export function messageOf(name: string, rule: RuleConfig, key: string | null, change: Change): string {
  const state = stateAfter(change).toUpperCase();
  const subject = rule.by === undefined ? '' : `${rule.by}=${cutToFit(key ?? 'null', SHOWN_KEY_LENGTH)}: `;
  return `${state} ${name}: ${subject}${describe(rule, change)}`;
}

/** @param failure Undefined if the source works again. */
export function sourceMessageOf(source: string, failure?: { problem: string; forMs: number }): string {
  const subject = `${SOURCE_ALERT}: source=${cutToFit(source, SHOWN_KEY_LENGTH)}`;
  if (!failure) return `RESOLVED ${subject}: it works again`;
  const problem = cutToFit(failure.problem.replace(/\s+/g, ' '), SHOWN_PROBLEM_LENGTH);
  return `FIRING ${subject}: ${problem}; failing for ${Math.floor(failure.forMs / 60_000)}m`;
}

function describe(rule: RuleConfig, { kind, count, firing }: Change): string {
  const { window = DEFAULT_WINDOW, repeat = DEFAULT_REPEAT, absent, resolve } = rule;
  const since = `${counted(count, 'record')} since the last notice`;
  if (kind === 'reminder') return `still, with ${since}`;
  if (kind === 'gone') return 'the source is gone';
  if (kind === 'resolved' && resolve !== undefined) return `a record says that it is over, after ${since}`;
  if (kind === 'resolved')
    return absent === undefined ? `quiet again, after ${since}` : 'records arrive again';
  const cause =
    absent === undefined
      ? `${counted(count, 'record')} within ${showDuration(window)}`
      : `no record for ${showDuration(absent)}`;
  return firing.isFlapping
    ? `${cause}; it is flapping, and stays firing until ${showDuration(repeat)} is quiet`
    : cause;
}
