import type { DestinationConfig } from '../../config/types';
import type { FirstDeliveries } from '../first-deliveries';
import type { Limits } from '../limiter';
import type { Payload, Pending } from '../transport';

export interface ServiceRequest {
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly text: string;
  /** The text as JSON, or an empty object. */
  readonly json: Readonly<Record<string, unknown>>;
}

/** What is particular to one HTTP service: its limits, its request, and what its replies mean. */
export interface Service extends Limits {
  /** Keys of the config that it takes, beyond those that every service does. */
  readonly keys: readonly (keyof DestinationConfig)[];
  /** It takes only alerts, and has to be told again and again which are firing. */
  readonly forgetsAlerts?: boolean;
  /** Says what is wrong with a URL, without quoting it. */
  checkUrl?(url: URL): string | undefined;
  /** @param firstDeliveries They are kept for a service that forgets alerts. */
  pack(pending: Pending, config: DestinationConfig, firstDeliveries?: FirstDeliveries): Payload;
  /** It may change `url`, which is its own copy. */
  request(content: string, url: URL, config: DestinationConfig): ServiceRequest;
  /** For a service whose errors come as a code in the body. By default any 2xx is a success. */
  judge?(reply: Reply): 'delivered' | 'retry' | 'refused';
  /** How long the reply asks to be left alone, in seconds. It goes before `Retry-After`. */
  restOf?(reply: Reply): number;
}
