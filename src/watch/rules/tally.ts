/**
 * One alert's counting for one key. Times are milliseconds on the run's clock. Nothing here reads a clock.
 */

export interface Terms {
  readonly threshold: number;
  readonly windowMs: number;
  readonly repeatMs: number;
  readonly absentMs: number | undefined;
  /** Quiet does not resolve the alert. Only a record that matches its `resolve` does. */
  readonly awaitsRecord: boolean;
}

/** Plain data, which `--state` saves as it is. */
export interface Tally {
  readonly key: string | null;
  /** When the latest records counted, oldest first. */
  times: number[];
  /** When it last fired, and the time before. */
  fired: number[];
  firing: Firing | null;
  /** The source of the latest record, for notices that have no samples, as after a restart. */
  source?: string;
}

export interface Firing {
  readonly since: number;
  readonly isFlapping: boolean;
  /** From when the cause is gone, as far as is known. Null while something is absent. */
  quietFrom: number | null;
  noticedAt: number;
  /** The records since the last notice. */
  count: number;
}

export interface Change {
  /** `gone` resolves an absence because the log is no longer there. */
  readonly kind: 'fired' | 'reminder' | 'resolved' | 'gone';
  readonly time: number;
  readonly count: number;
  readonly firing: Firing;
}

/** Counts a record. Everything that was due by `now` has been settled. */
export function count(tally: Tally, terms: Terms, now: number): Change | undefined {
  const { threshold, windowMs, absentMs } = terms;
  const { times, firing } = tally;
  if (firing) firing.count++;
  if (absentMs !== undefined) {
    tally.times = [now];
    if (!firing) return undefined;
    firing.quietFrom ??= now;
    return firing.isFlapping ? undefined : resolve(tally, firing, now);
  }
  times.push(now);
  // Only the last `threshold` matter. Trimming now and then keeps a large one cheap.
  if (times.length > 2 * threshold + 16) times.splice(0, times.length - threshold);
  const fullUntil = times.length < threshold ? now : times[times.length - threshold] + windowMs;
  if (fullUntil <= now) return undefined;
  if (!firing) return fire(tally, terms, now, threshold, fullUntil);
  firing.quietFrom = fullUntil;
  return undefined;
}

/** When the passing of time next changes the tally. */
export function dueOf(tally: Tally, terms: Terms): number {
  const { firing, times, fired } = tally;
  const { windowMs, repeatMs, absentMs } = terms;
  if (firing) return Math.min(turnOf(tally, firing, terms), firing.noticedAt + repeatMs);
  const last = times[times.length - 1];
  if (absentMs !== undefined) return last + absentMs;
  return Math.max(last + windowMs, (fired.at(-1) ?? Number.NEGATIVE_INFINITY) + repeatMs);
}

/** Makes the change that is due, on the way to `now`. A tally that is spent holds nothing worth keeping. */
export function settle(tally: Tally, terms: Terms, now: number): Change | 'spent' | undefined {
  const { firing } = tally;
  const { repeatMs, absentMs } = terms;
  if (!firing) return absentMs === undefined ? 'spent' : fire(tally, terms, dueOf(tally, terms), 0, null);
  const turn = turnOf(tally, firing, terms);
  const endsAt = endOf(tally, firing, terms);
  if (turn <= firing.noticedAt + repeatMs) {
    if (turn === endsAt) return resolve(tally, firing, endsAt);
    firing.quietFrom = null;
    return undefined;
  }
  // A clock that leaps over a gap in a log brings one reminder, not one for each period.
  const periods = Math.min(
    Math.floor((now - firing.noticedAt) / repeatMs),
    Math.ceil((endsAt - firing.noticedAt) / repeatMs) - 1,
  );
  const { count } = firing;
  firing.noticedAt += Math.max(periods, 1) * repeatMs;
  firing.count = 0;
  return { kind: 'reminder', time: firing.noticedAt, count, firing };
}

/** When it is resolved if nothing more counts. */
function endOf({ times }: Tally, { quietFrom, isFlapping }: Firing, terms: Terms): number {
  const { windowMs, repeatMs, absentMs } = terms;
  if (quietFrom === null || terms.awaitsRecord) return Number.POSITIVE_INFINITY;
  if (absentMs === undefined) return quietFrom + Math.max(windowMs, isFlapping ? repeatMs : 0);
  return quietFrom + repeatMs <= times[0] + absentMs ? quietFrom + repeatMs : Number.POSITIVE_INFINITY;
}

/** When it is resolved or, if that comes first, what had come back is absent again. */
function turnOf(tally: Tally, firing: Firing, terms: Terms): number {
  const endsAt = endOf(tally, firing, terms);
  if (terms.absentMs === undefined || firing.quietFrom === null) return endsAt;
  return Math.min(endsAt, tally.times[0] + terms.absentMs);
}

function fire(tally: Tally, terms: Terms, time: number, count: number, quietFrom: number | null): Change {
  const isFlapping =
    !terms.awaitsRecord && tally.fired.length === 2 && time - tally.fired[0] < terms.repeatMs;
  tally.fired = [...tally.fired.slice(-1), time];
  tally.firing = { since: time, isFlapping, quietFrom, noticedAt: time, count: 0 };
  return { kind: 'fired', time, count, firing: tally.firing };
}

export function resolve(tally: Tally, firing: Firing, time: number): Change {
  tally.firing = null;
  return { kind: 'resolved', time, count: firing.count, firing };
}

export function copyOf({ key, times, fired, firing, source }: Tally): Tally {
  return { key, times: [...times], fired, firing: firing && { ...firing }, source };
}
