/** The alert that allor-watch raises when it cannot read a source, and so is blind to what that says. */
import { hostname } from 'node:os';
import { msOf } from '../config/values';
import { isoOf } from '../plain';
import type { Notice } from '../types';
import type { InputFailure, InputName } from './inputs';
import { DEFAULT_REPEAT, SOURCE_ALERT, sourceMessageOf } from './wording';

const FIRES_AFTER_MS = 60_000;
/** A command takes a moment to fail again, so what an earlier run saw failing is not taken to work at once. */
const RESTART_GRACE_MS = 10_000;

/** Plain data, which `--state` saves as it is. Times are on the wall clock. */
export interface SourceFailure extends InputName {
  readonly problem: string;
  readonly failingSince: number;
  /** Null until the alert fires. */
  readonly firedAt: number | null;
  readonly noticedAt: number | null;
}

/** A notice, and the name of the source whose alerts' destinations get it. */
export type SourceNotice = readonly [origin: string, notice: Notice];

export class SourceAlert {
  private failures = new Map<string, SourceFailure>();
  /** Those from the state that this run has not seen failing yet. */
  private readonly unconfirmed = new Set<string>();
  /** When the failures in the state began. This run's sources know only how long they have failed in it. */
  private readonly earlierStarts = new Map<string, number>();
  private firstUpdateAt: number | undefined;

  /**
   * Gives the notices that are due.
   * @param failing Every input that fails now.
   * @param isLast The run ends, so an input that has not failed in it works.
   */
  update(failing: readonly InputFailure[], now: number, isLast: boolean): SourceNotice[] {
    this.firstUpdateAt ??= now;
    if (isLast || now - this.firstUpdateAt >= RESTART_GRACE_MS) this.unconfirmed.clear();
    const notices: SourceNotice[] = [];
    const next = new Map<string, SourceFailure>();
    for (const { origin, source, problem, sinceMs } of failing) {
      const id = idOf({ origin, source });
      const known = next.get(id) ?? this.failures.get(id);
      const { firedAt = null, noticedAt = null } = known ?? {};
      const failingSince = Math.round(Math.min(this.earlierStarts.get(id) ?? now, now - sinceMs));
      const isDue =
        noticedAt === null ? now - failingSince >= FIRES_AFTER_MS : now - noticedAt >= msOf(DEFAULT_REPEAT);
      const failure = { origin, source, problem, failingSince, firedAt, noticedAt };
      if (isDue) Object.assign(failure, { firedAt: firedAt ?? now, noticedAt: now });
      if (isDue) notices.push(noticeOf(failure, 'firing', now));
      this.unconfirmed.delete(id);
      next.set(id, failure);
    }
    for (const [id, failure] of this.failures) {
      if (this.unconfirmed.has(id)) next.set(id, failure);
      else if (!next.has(id) && failure.firedAt !== null) notices.push(noticeOf(failure, 'resolved', now));
    }
    this.failures = next;
    for (const id of this.earlierStarts.keys()) if (!next.has(id)) this.earlierStarts.delete(id);
    return notices;
  }

  firing(): SourceNotice[] {
    return this.save().flatMap((failure) =>
      failure.noticedAt === null ? [] : [noticeOf(failure, 'firing', failure.noticedAt)],
    );
  }

  save(): SourceFailure[] {
    return [...this.failures.values()];
  }

  restore(saved: readonly SourceFailure[]): void {
    for (const failure of saved) {
      this.failures.set(idOf(failure), failure);
      this.unconfirmed.add(idOf(failure));
      this.earlierStarts.set(idOf(failure), failure.failingSince);
    }
  }
}

function idOf({ origin, source }: InputName): string {
  return JSON.stringify([origin, source]);
}

function noticeOf(failure: SourceFailure, state: Notice['state'], time: number): SourceNotice {
  const { origin, source, problem, failingSince, firedAt } = failure;
  const host = hostname();
  const notice: Notice = {
    name: SOURCE_ALERT,
    state,
    count: 0,
    key: source,
    time: isoOf(time),
    records: [],
    by: 'source',
    since: isoOf(firedAt ?? time),
    message: sourceMessageOf(
      source,
      state === 'firing' ? { problem, forMs: time - failingSince } : undefined,
    ),
    host,
    sources: [source],
    labels: { host },
  };
  return [origin, notice];
}
