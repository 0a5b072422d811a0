/** Sends a service's requests, and judges the replies that mean the same for every service. */
import type { DestinationConfig } from '../config/types';
import { within } from '../waiting';
import { type Connections, HTTP_TIMEOUT_MS, loginHeader } from './connections';
import type { Limiter } from './limiter';
import { describeNetworkError } from './network-errors';
import { proxyFor } from './proxies';
import { redactor } from './redact';
import type { Reply, Service } from './services/service';
import { DELIVERED, type Failure, type Outcome, type Transport } from './transport';

const MAX_REPLY_BYTES = 64 << 10;
const MAX_REST_MS = 3_600_000;
/** Any other status below 500 is the service's to judge. 407 is a proxy's, so the service has seen nothing. */
const VERDICTS: Record<number, Failure['verdict'] | undefined> = {
  401: 'denied',
  403: 'denied',
  404: 'denied',
  407: 'retry',
  408: 'retry',
  413: 'too large',
  429: 'retry',
};

export function httpSender(
  service: Service,
  config: DestinationConfig,
  limiter: Limiter,
  connections: Connections,
): Transport['send'] {
  const address = (config.url ?? config.target) as string;
  const proxy = proxyFor(new URL(address), process.env);
  const redact = redactor(config);
  const given = Object.entries(config.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);

  const post = async (content: string, url: URL, signal: AbortSignal): Promise<Reply> => {
    const request = service.request(content, url, config);
    const headers = {
      'content-type': 'application/json; charset=utf-8',
      'user-agent': 'allor-watch',
      ...loginHeader('authorization', url),
      ...request.headers,
      ...Object.fromEntries(given),
    };
    const response = await connections.post(url, proxy, { headers, body: request.body, signal });
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > MAX_REPLY_BYTES) break;
    }
    const text = bytes.toString();
    return { status: response.statusCode, headers: response.headers, text, json: parseObject(text) };
  };

  return async ({ content }, abandoned) => {
    const url = new URL(address);
    const outcome = await within(HTTP_TIMEOUT_MS, abandoned, (signal) => post(content, url, signal)).then(
      (reply) => ({ ...judge(service, reply, limiter), status: reply.status }),
      (error): Outcome => ({ verdict: 'retry', problem: describeNetworkError(error) }),
    );
    if (outcome.verdict === 'delivered') return outcome;
    return { ...outcome, problem: `${url.origin}: ${redact(outcome.problem, url)}` };
  };
}

function judge(service: Service, reply: Reply, limiter: Limiter): Outcome {
  const { status, text, headers } = reply;
  const restMs = Math.min((service.restOf?.(reply) || 0) * 1000, MAX_REST_MS);
  // An error page, such as a proxy's, starts with markup and styles that say nothing.
  const words = /^\s*<.*?<title>([^<]+)</is.exec(text)?.[1] ?? text;
  const problem = `HTTP ${status}${words.trim() && `: ${words}`}`;
  const verdict = status >= 500 ? 'retry' : VERDICTS[status];
  if (verdict === 'retry')
    return { verdict, problem, afterMs: restMs || retryAfterMs(String(headers['retry-after'])) };
  limiter.pause(restMs);
  if (verdict) return { verdict, problem };
  if (status >= 300 && status < 400)
    return { verdict: 'refused', problem: `HTTP ${status}: redirects are not followed` };
  const own = service.judge?.(reply) ?? (status < 300 ? 'delivered' : 'refused');
  return own === 'delivered' ? DELIVERED : { verdict: own, problem };
}

/** The header holds seconds or a date. A date is in UTC, also in asctime's form, which does not say so. */
export function retryAfterMs(header: string): number {
  const date = header.replace(/(:\d\d \d{4})$/, '$1 GMT');
  const ms = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(date) - Date.now();
  return ms > 0 ? Math.min(ms, MAX_REST_MS) : 0;
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
