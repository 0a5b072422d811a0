import { isTerminal } from '../../system/descriptors';
import type { DestinationConfig } from '../config/types';
import { pathIn } from '../config/values';
import { formatOf } from '../formats/formats';
import type { Plugins } from '../plugins';
import type { Report } from '../types';
import { Connections } from './connections';
import type { Destination } from './destination';
import { FirstDeliveries } from './first-deliveries';
import { httpSender } from './http';
import { type Kind, kindOf } from './kinds';
import { Limiter, type LimiterUser } from './limiter';
import { dryRunSender, dryRunText, execSender, pluginSender } from './local-transports';
import { packMail } from './mail/packing';
import { MAIL_INTERVAL_MS, mailSender } from './mail/sender';
import { Outbox, type Route } from './outbox';
import { PLAIN_TEXT, packChat, packJson } from './packing';
import { FileSink, type Sink, stdoutSink } from './sinks';
import type { Transport } from './transport';
import { Writer } from './writer';

/** What the destinations need to know of their run. */
export interface DestinationContext {
  readonly folder: string;
  readonly once: boolean;
  readonly dryRun: boolean;
  readonly report: Report;
  /** Takes what a dry run would have sent. */
  print(text: string): void;
  onStdoutError(error: Error): void;
  areSourcesSeveral(): boolean;
}

/** One destination of a config. */
export interface DestinationSpec {
  readonly name: string;
  readonly config: DestinationConfig;
  readonly kind: Kind;
}

export function specOf(name: string, config: DestinationConfig, plugins: Plugins): DestinationSpec {
  return { name, config, kind: kindOf(config.kind, plugins.names('destinations')) };
}

/** Makes destinations, and holds what they share: the connections, and one limiter for each URL. */
export class Factory {
  private connections: Connections | undefined;
  private readonly limiters = new Map<string, Limiter>();

  constructor(private readonly context: DestinationContext) {}

  destination(spec: DestinationSpec, plugins: Plugins): Destination {
    const { name, config, kind } = spec;
    const { report, once, areSourcesSeveral } = this.context;
    if (kind.way !== 'written') return new Outbox(name, config, report, this.route(spec, plugins), once);
    const isShown = config.kind === 'stdout' && isTerminal(1);
    const format = formatOf(config, { isTerminal: isShown, plugins, areSourcesSeveral });
    return new Writer(name, config, report, format, this.sink(spec), once);
  }

  /** @param earlier The route that this one replaces. It is left as it is, since the reload may yet fail. */
  route(spec: DestinationSpec, plugins: Plugins, earlier?: Route): Route {
    const { dryRun, print } = this.context;
    const { way, service } = spec.kind;
    const firstDeliveries = service?.forgetsAlerts
      ? (earlier?.firstDeliveries ?? new FirstDeliveries())
      : undefined;
    const pack = packerOf(spec, firstDeliveries);
    // A dry run waits for no rate limit.
    if (dryRun)
      return {
        transport: { pack, send: dryRunSender(spec.name, print) },
        limiter: new Limiter(),
        firstDeliveries,
      };
    const intervalMs = way === 'mail' ? MAIL_INTERVAL_MS : undefined;
    return {
      transport: { pack, send: this.sender(spec, plugins), intervalMs },
      limiter: this.limiter(spec),
      firstDeliveries,
    };
  }

  /** Gives each limiter the limits of all the destinations that share it. */
  configureLimiters(specs: readonly DestinationSpec[]): void {
    const users = new Map<Limiter, LimiterUser[]>();
    for (const spec of specs) {
      const { quotas, pace } = spec.kind.service ?? {};
      const { rate, burst } = spec.config;
      const limiter = this.limiter(spec);
      users.set(limiter, [...(users.get(limiter) ?? []), { quotas, pace, rate, burst }]);
    }
    for (const [limiter, sharing] of users) limiter.configure(sharing);
  }

  async close(): Promise<void> {
    await this.connections?.close();
  }

  private limiter({ name, config, kind }: DestinationSpec): Limiter {
    const key = kind.service ? `url ${config.url ?? config.target}` : `name ${name}`;
    const limiter = this.limiters.get(key) ?? new Limiter();
    this.limiters.set(key, limiter);
    return limiter;
  }

  private sender(spec: DestinationSpec, plugins: Plugins): Transport['send'] {
    const { name, config, kind } = spec;
    const { command = '', target = '' } = config;
    const { folder } = this.context;
    if (kind.way === 'exec') return execSender(command, folder);
    if (kind.way === 'mail') return mailSender(name, config, folder);
    if (!kind.service) return pluginSender(plugins.destination(config.kind, target), target);
    this.connections ??= new Connections();
    return httpSender(kind.service, config, this.limiter(spec), this.connections);
  }

  private sink({ name, config: { kind, path, rollBytes } }: DestinationSpec): Sink {
    const { dryRun, print, folder, onStdoutError } = this.context;
    if (kind === 'stdout') return stdoutSink(onStdoutError);
    if (!dryRun) return new FileSink(pathIn(folder, path as string), rollBytes);
    const write: Sink['write'] = ({ bytes }) => {
      if (bytes.length > 0) print(dryRunText(name, bytes.toString()));
      return bytes.length;
    };
    return { name, write, close: () => {} };
  }
}

function packerOf(
  { config, kind }: DestinationSpec,
  firstDeliveries: FirstDeliveries | undefined,
): Transport['pack'] {
  const { way, service } = kind;
  if (service) return (pending) => service.pack(pending, config, firstDeliveries);
  if (way === 'mail') return (pending) => packMail(pending, config.prefix);
  return config.format === 'text' ? (pending) => packChat(pending, PLAIN_TEXT, config.prefix) : packJson;
}
