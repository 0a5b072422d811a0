import type { Checkpoints } from './checkpoints';
import type { Destinations } from './destinations/destinations';
import type { Router } from './rules/router';
import type { Sources } from './sources/sources';

const TICK_MS = 200;
const SOURCES_MS = 1000;
const CHECKPOINT_MS = 500;
/** Alertmanager resolves what it has not heard of for five minutes. */
const REFRESH_MS = 60_000;

/** What a run does because time passes: alerts resolve and remind, and the state is saved. */
export class Ticker {
  private readonly timers: NodeJS.Timeout[];
  private savedChanges = 0;
  /** Undefined until the sources are open. */
  private sourcesCheckedAt: number | undefined;
  /** What an earlier run left firing may have been forgotten by now. */
  private refreshedAt: number;

  constructor(
    private readonly router: Router,
    private readonly destinations: Destinations,
    private readonly sources: Sources,
    private readonly checkpoints: Checkpoints | undefined,
    private readonly isHeldBack: () => boolean,
  ) {
    const hasState = router.alerts.some(({ keys }) => keys > 0) || router.sourceAlert.firing().length > 0;
    this.refreshedAt = hasState ? Number.NEGATIVE_INFINITY : performance.now();
    this.timers = [setInterval(() => this.tick(), TICK_MS)];
    if (checkpoints) this.timers.push(setInterval(() => this.save(), CHECKPOINT_MS));
  }

  /** The sources know what they read, and have not handed over a record yet. A reload calls it again. */
  opened(): Promise<void> {
    this.checkSources(false);
    // A notice has to be queued before a checkpoint that has forgotten its cause.
    if (this.router.announce()) this.destinations.flush(false);
    this.router.changes++;
    return this.save();
  }

  /**
   * Ends a run from cron, whose clock stopped at the last record. What is absent is judged by the wall. Other
   * alerts get the time that has passed since a run last saw a record, so that a window can span two runs.
   */
  catchUpWithWall(): void {
    const { router } = this;
    this.checkSources(true);
    for (const alert of router.alerts) alert.advance(alert.isAbsence ? Date.now() : router.clock.projected());
    router.announce();
    this.refresh();
    this.destinations.flush(true);
  }

  /** Delivers what is left, and saves as much as was. */
  async finish(): Promise<void> {
    clearInterval(this.timers[0]);
    this.savedChanges = -1;
    this.save();
    await this.destinations.drain();
    clearInterval(this.timers[1]);
    await this.checkpoints?.finish(this.destinations.leftovers());
  }

  private tick(): void {
    const { router } = this;
    if (performance.now() - (this.sourcesCheckedAt ?? Infinity) >= SOURCES_MS) this.checkSources(false);
    // While the reading is held back, silence says nothing about the logs.
    const isTimePassing = router.clock.isLive && !this.isHeldBack();
    if (isTimePassing) router.advance(router.clock.now());
    const isDue = isTimePassing && performance.now() - this.refreshedAt >= REFRESH_MS;
    const hasNews = router.announce();
    if (isDue) this.refresh();
    if (hasNews || isDue) this.destinations.flush(false);
  }

  private checkSources(isLast: boolean): void {
    const { router, sources } = this;
    this.sourcesCheckedAt = performance.now();
    router.noteFailures(sources.failures(), isLast);
    router.expectRecords(() => sources.inputs());
  }

  private refresh(): void {
    this.refreshedAt = performance.now();
    this.router.refresh();
  }

  private async save(): Promise<void> {
    const { router, checkpoints } = this;
    if (checkpoints && router.changes !== this.savedChanges) {
      this.savedChanges = router.changes;
      checkpoints.add({ ...router.save(), sources: this.sources.save() }, this.destinations.barrier());
    }
    await checkpoints?.commit();
  }
}
