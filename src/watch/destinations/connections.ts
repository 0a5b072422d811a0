/** The HTTP connections of a run: direct, through a proxy, or through a proxy's tunnel. */
import { isIP, type Socket } from 'node:net';
import { unescape as unescapeUrl } from 'node:querystring';
import type { Agent, Dispatcher } from 'undici';
import { reasonOf } from '../../system/errno';
import { bareHost } from './proxies';

export const HTTP_TIMEOUT_MS = 10_000;

export interface Post {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly signal: AbortSignal;
}

export class Connections {
  private readonly undici: typeof import('undici') = require('undici');
  private readonly direct = new this.undici.Agent();
  /** By the proxy's URL. */
  private readonly tunnelling = new Map<string, Agent>();

  /** Only HTTPS is tunnelled, since Squid by default allows CONNECT to port 443 alone. */
  post(url: URL, proxy: URL | undefined, post: Post): Promise<Dispatcher.ResponseData> {
    const request = { ...post, method: 'POST', origin: url.origin, path: url.pathname + url.search } as const;
    if (!proxy) return this.direct.request(request);
    if (url.protocol === 'https:') return this.tunnellingAgent(proxy).request(request);
    return this.direct.request({
      ...request,
      ...addressOf(proxy),
      path: url.origin + request.path,
      headers: { host: url.host, ...loginHeader('proxy-authorization', proxy), ...post.headers },
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.direct, ...this.tunnelling.values()].map((agent) => agent.destroy()));
  }

  private tunnellingAgent(proxy: URL): Agent {
    const { Agent, buildConnector } = this.undici;
    const known = this.tunnelling.get(proxy.href);
    if (known) return known;
    const startTls = buildConnector({});
    const agent = new Agent({
      connect: (options, callback) => {
        this.openTunnel(proxy, `${options.host?.replace(/:\d+$/, '')}:${options.port || 443}`).then(
          (httpSocket) => startTls({ ...options, httpSocket }, callback),
          // A new error has no code. After one of its own socket errors, undici would connect again at once.
          (error) =>
            callback(new Error(`the proxy opened no tunnel: ${reasonOf(error)}`, { cause: error }), null),
        );
      },
    });
    this.tunnelling.set(proxy.href, agent);
    return agent;
  }

  private async openTunnel(proxy: URL, hostAndPort: string): Promise<Socket> {
    const { socket, statusCode } = await this.direct.connect({
      ...addressOf(proxy),
      path: hostAndPort,
      headers: { host: hostAndPort, ...loginHeader('proxy-authorization', proxy) },
      signal: AbortSignal.timeout(HTTP_TIMEOUT_MS),
    });
    if (statusCode === 200) return socket as Socket;
    socket.on('error', () => {}).destroy();
    throw new Error(`HTTP ${statusCode}`);
  }
}

/** The header for Basic authentication, if the URL has a user or a password. */
export function loginHeader(name: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const login = `${unescapeUrl(username)}:${unescapeUrl(password)}`;
  return { [name]: `Basic ${Buffer.from(login).toString('base64')}` };
}

/** undici would check an HTTPS proxy's certificate against the `host` header, which names the destination. */
function addressOf({ origin, hostname, protocol }: URL): { origin: string; servername?: string } {
  return protocol === 'https:' && !isIP(bareHost(hostname)) ? { origin, servername: hostname } : { origin };
}
