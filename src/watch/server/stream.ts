/** Admits sockets to `/api/stream`. A socket gets nothing until its first frame has shown the token. */
import { IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { WRONG_TOKEN } from '../page/protocol';
import type { Report } from '../types';
import { type Access, isForeign } from './access';
import { MAX_MESSAGE_BYTES, parseMessage } from './messages';
import type { Searcher } from './search/search';
import { Viewer } from './viewer/viewer';

const MAX_VIEWERS = 100;
const TOKEN_WAIT_MS = 10_000;
const BAD_FRAME = 1008;
const TRY_LATER = 1013;

/** Node takes any offer of an upgrade for one, and some clients offer HTTP/2 with every request. */
export class Incoming extends IncomingMessage {
  get upgrade(): boolean {
    return this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(_: boolean) {}
}

export class StreamServer {
  viewers = 0;
  private readonly server = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  private hasReportedOrigin = false;

  constructor(
    private readonly searcher: Searcher,
    private readonly access: Access,
    private readonly report: Report,
    private readonly onFault: (error: unknown) => void,
  ) {}

  upgrade(request: IncomingMessage, connection: Duplex, head: Buffer): void {
    const status = request.url?.split('?')[0] !== '/api/stream' ? 404 : isForeign(request) ? 403 : undefined;
    if (status === undefined) {
      this.server.handleUpgrade(request, connection, head, (socket) => this.admit(socket));
      return;
    }
    connection.on('error', () => connection.destroy());
    connection.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
      connection.destroy(),
    );
    // A browser does not tell the page why, and the usual cause is a proxy.
    if (status === 403 && !this.hasReportedOrigin)
      this.report('page', 'a socket from another origin was refused; a proxy has to pass on the Host header');
    this.hasReportedOrigin ||= status === 403;
  }

  close(): void {
    for (const socket of this.server.clients) socket.terminate();
  }

  private admit(socket: WebSocket): void {
    let viewer: Viewer | undefined;
    const deadline = setTimeout(() => socket.terminate(), TOKEN_WAIT_MS);
    // ws closes the socket itself, with the code that fits.
    socket.on('error', () => {});
    socket.on('close', () => {
      clearTimeout(deadline);
      if (viewer) this.viewers--;
    });
    socket.on('message', (data) => {
      if (socket.readyState !== socket.OPEN) return;
      try {
        const text = String(data);
        const message = viewer || text.startsWith('{') ? parseMessage(text) : { token: text };
        if (!viewer && !this.access.opensAll(message.token)) return socket.close(WRONG_TOKEN);
        if (!viewer && this.viewers >= MAX_VIEWERS) return socket.close(TRY_LATER);
        if (!viewer) this.viewers++;
        clearTimeout(deadline);
        viewer ??= new Viewer(socket, this.searcher, this.onFault);
        viewer.hear(message);
      } catch {
        socket.close(BAD_FRAME);
      }
    });
  }
}
