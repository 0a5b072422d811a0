import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../config/types';
import type { Plugins } from '../plugins';
import type { Destination, DestinationHealth } from './destination';
import { type DestinationContext, Factory, specOf } from './factory';
import type { FirstDeliveries, SavedFirstDeliveries } from './first-deliveries';
import type { SavedQueues } from './leftovers';
import { Outbox } from './outbox';

/** A change that is ready, and can no longer fail. */
export interface DestinationChange {
  readonly byName: ReadonlyMap<string, Destination>;
  apply(): void;
  discard(): void;
}

/** All the destinations of a run, through its reloads. */
export class Destinations {
  byName = new Map<string, Destination>();
  /** Those that a reload removed, while they deliver what they still had. */
  private readonly retiring = new Map<Destination, Promise<void>>();
  private hasRetiredLosses = false;
  private readonly factory: Factory;

  constructor(private readonly context: DestinationContext) {
    this.factory = new Factory(context);
  }

  /** A destination that keeps its name keeps its queue. Nothing that runs is changed before `apply`. */
  prepare({ destinations = {} }: Config, plugins: Plugins): DestinationChange {
    const specs = Object.entries(destinations).map(([name, config]) => specOf(name, config, plugins));
    const next = new Map<string, Destination>();
    const steps = [() => this.factory.configureLimiters(specs)];
    const discard = (): void => {
      for (const [name, each] of next) if (each !== this.byName.get(name)) each.abandon();
    };
    try {
      for (const spec of specs) {
        const { name, config, kind } = spec;
        const old = this.byName.get(name);
        const takesRecords = !kind.service?.forgetsAlerts;
        if (old && isDeepStrictEqual(old.config, config)) next.set(name, old);
        else if (old instanceof Outbox && kind.way !== 'written' && (takesRecords || old.forgetsAlerts)) {
          const route = this.factory.route(spec, plugins, old.route);
          next.set(name, old);
          steps.push(
            () => old.configure(config),
            () => old.reroute(route),
          );
        } else {
          const made = this.factory.destination(spec, plugins);
          next.set(name, made);
          steps.push(() => made.configure(config));
        }
      }
    } catch (error) {
      discard();
      throw error;
    }
    const apply = (): void => {
      for (const step of steps) step();
      for (const [name, old] of this.byName) if (next.get(name) !== old) this.retire(old);
      this.byName = next;
    };
    return { byName: next, apply, discard };
  }

  /** Gives what the reading has to wait for. */
  flush(isBacklog: boolean): Promise<void>[] {
    return [...this.byName.values()].flatMap((destination) => destination.flush(isBacklog) ?? []);
  }

  /** Gives a test of whether all that was offered until now is delivered or counted as dropped. */
  barrier(): () => boolean {
    const tests = this.all().map((destination) => {
      const isPassed = destination.barrier();
      return () => isPassed() || !this.all().includes(destination);
    });
    return () => tests.every((isPassed) => isPassed());
  }

  health(): DestinationHealth[] {
    return [...this.byName.values()].map((destination) => destination.health());
  }

  abandon(): void {
    for (const destination of this.all()) destination.abandon();
  }

  async drain(): Promise<void> {
    await Promise.all([...[...this.byName.values()].map((each) => each.drain()), ...this.retiring.values()]);
    await this.factory.close();
  }

  /** All that is undelivered at the end. Undefined if that is nothing, or more than the queues hold. */
  leftovers(): SavedQueues | undefined {
    const behind = [...this.byName.values()].filter((each) => each.health().undelivered > 0);
    const queues = behind.map((each) => [each.name, each instanceof Outbox && each.saveQueue()] as const);
    return queues.length > 0 && queues.every(([, queue]) => queue)
      ? (Object.fromEntries(queues) as SavedQueues)
      : undefined;
  }

  /** Queues what an earlier run left. Returns false, and queues nothing, if some of it has nowhere to go. */
  takeOver(queues: SavedQueues): boolean {
    const pairs = Object.entries(queues).map(([name, queue]) => ({ outbox: this.byName.get(name), queue }));
    const allFit = pairs.every(
      ({ outbox, queue }) => outbox instanceof Outbox && !(outbox.forgetsAlerts && queue.records.length > 0),
    );
    if (allFit) for (const { outbox, queue } of pairs) (outbox as Outbox).restoreQueue(queue);
    return allFit;
  }

  saveFirstDeliveries(): SavedFirstDeliveries {
    return Object.fromEntries(this.firstDeliveries().map(([name, deliveries]) => [name, deliveries.save()]));
  }

  /** It has to come before `takeOver`, which may send the end of a firing at once. */
  restoreFirstDeliveries(saved: SavedFirstDeliveries): void {
    for (const [name, deliveries] of this.firstDeliveries())
      if (Object.hasOwn(saved, name)) deliveries.restore(saved[name]);
  }

  /** Tells of what was given up on, and returns whether anything was lost at all. */
  reportLosses(isKept: boolean, isReaderGone: boolean): boolean {
    const healths = this.health().filter(({ kind }) => !(isReaderGone && kind === 'stdout'));
    const rest = isKept
      ? `, and left for the next run${this.leftovers() ? '' : ' where they came from a file'}`
      : '';
    for (const { name, undelivered, problem = 'it was too slow' } of healths) {
      if (undelivered === 0) continue;
      this.context.report(name, `${undelivered} undelivered${rest}: ${problem}`);
    }
    return this.hasRetiredLosses || healths.some(({ dropped, undelivered }) => dropped + undelivered > 0);
  }

  private firstDeliveries(): [name: string, FirstDeliveries][] {
    return [...this.byName].flatMap(([name, each]) =>
      each instanceof Outbox && each.route.firstDeliveries ? [[name, each.route.firstDeliveries]] : [],
    );
  }

  private all(): Destination[] {
    return [...this.byName.values(), ...this.retiring.keys()];
  }

  /** No later run would send what it cannot deliver, so that counts as dropped. */
  private retire(destination: Destination): void {
    const drained = destination.drain().then(() => {
      const { name, dropped, undelivered } = destination.health();
      if (undelivered > 0) this.context.report(name, `dropped ${undelivered}: a reload removed it`);
      this.hasRetiredLosses ||= dropped + undelivered > 0;
      this.retiring.delete(destination);
    });
    this.retiring.set(destination, drained);
  }
}
