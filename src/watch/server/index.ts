/** The server of `--serve`. It is a bundle of its own, which no other run loads. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { failedWith, reasonOf } from '../../system/errno';
import type { Report } from '../types';
import type { Watcher } from '../watcher';
import { Access } from './access';
import { Http } from './http';
import { Monitor } from './monitor';
import { routesOf } from './routes';
import { Searcher } from './search/search';
import { Incoming, StreamServer } from './stream';

const DEFAULT_HOST = '127.0.0.1';
const DEFAULT_PORT = 3080;
const MAX_CONNECTIONS = 500;
const REQUEST_MS = 30_000;
/** An answer that the client takes nothing of for this long is given up. */
const IDLE_MS = 120_000;

export interface Server {
  /** With the token. */
  readonly url: string;
  close(): void;
}

/** Call before the watcher runs. Rejects with an Error that says why it cannot serve. */
export async function serve(watcher: Watcher, report: Report): Promise<Server> {
  const { host, port = DEFAULT_PORT } = watcher.config.serve ?? {};
  const onFault = (error: unknown): void => report('page', `unexpected error: ${reasonOf(error)}`);
  const access = new Access();
  if (!/^[!-~]+$/.test(access.token))
    throw new Error('ALLOR_WATCH_TOKEN goes in a header, so it has to be ASCII without spaces');
  const monitor = new Monitor(watcher);
  const searcher = new Searcher(monitor, access.token);
  const stream = new StreamServer(searcher, access, report, onFault);
  const http = new Http(
    routesOf(searcher, () => stream.viewers),
    access,
    onFault,
  );
  const server = createServer({
    IncomingMessage: Incoming,
    requestTimeout: REQUEST_MS,
    headersTimeout: REQUEST_MS,
  });
  server.maxConnections = MAX_CONNECTIONS;
  server.timeout = IDLE_MS;
  server.on('request', (request, response) => http.handle(request, response).catch(onFault));
  server.on('upgrade', (request, connection, head) => stream.upgrade(request, connection, head));
  try {
    await once(server.listen(port, host || DEFAULT_HOST), 'listening');
  } catch (error) {
    const problem = failedWith(error, 'EADDRINUSE') ? 'it is in use; choose another --port' : reasonOf(error);
    throw new Error(`${authorityOf(host || DEFAULT_HOST, port)}: ${problem}`);
  }
  server.on('error', onFault);
  watcher.tap(monitor);

  const bound = server.address() as AddressInfo;
  if (!/^(::ffff:)?127\.|^::1$/.test(bound.address))
    report(host ?? '', 'there is no TLS, so the token and the logs cross the network in the clear');
  return {
    url: `http://${authorityOf(host || DEFAULT_HOST, bound.port)}/#token=${encodeURIComponent(access.token)}`,
    close: () => {
      stream.close();
      server.close().closeAllConnections();
    },
  };
}

function authorityOf(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
