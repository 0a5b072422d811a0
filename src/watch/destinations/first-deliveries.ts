import type { Notice } from '../types';

/** Alerts whose end is never delivered, such as those of a removed rule, must not fill the state. */
const MAX_FIRINGS = 20_000;
/** A notice's `since` follows the wall clock, so it can differ a little between two notices of one firing. */
const SAME_START_MS = 1000;

/** Times are milliseconds since 1970. */
export interface FirstDelivery {
  readonly name: string;
  readonly key: string | null;
  /** When the alert began to fire. */
  readonly since: number;
  readonly deliveredAt: number;
}

/** By the name of the destination. */
export type SavedFirstDeliveries = Readonly<Record<string, readonly FirstDelivery[]>>;

/** For each alert that is firing, when one destination first heard of it. `--state` keeps them. */
export class FirstDeliveries {
  private readonly byAlert = new Map<string, FirstDelivery>();

  /** Undefined if the destination has not heard of this firing, as far as is known. */
  timeOf(notice: Notice): number | undefined {
    const known = this.byAlert.get(idOf(notice));
    const isSameFiring = known && Math.abs(known.since - Date.parse(notice.since)) < SAME_START_MS;
    return isSameFiring ? known.deliveredAt : undefined;
  }

  /** These notices have just been delivered. */
  add(notices: readonly Notice[]): void {
    const { byAlert } = this;
    for (const notice of notices) {
      const { name, key, since, state } = notice;
      const deliveredAt = this.timeOf(notice) ?? Date.now();
      byAlert.delete(idOf(notice));
      if (state === 'firing') byAlert.set(idOf(notice), { name, key, since: Date.parse(since), deliveredAt });
    }
    for (const stalest of byAlert.keys()) {
      if (byAlert.size <= MAX_FIRINGS) break;
      byAlert.delete(stalest);
    }
  }

  save(): FirstDelivery[] {
    return [...this.byAlert.values()];
  }

  restore(saved: readonly FirstDelivery[]): void {
    for (const each of saved) this.byAlert.set(idOf(each), each);
  }
}

function idOf({ name, key }: Pick<Notice, 'name' | 'key'>): string {
  return JSON.stringify([name, key]);
}
