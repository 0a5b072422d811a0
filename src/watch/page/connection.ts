/** The socket, opened again whenever it closes or falls silent. */
import { type Frame, type More, type Subscription, type TopRequest, WRONG_TOKEN } from './protocol';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;
/** The server sends its figures twice a second. */
const SILENCE_MS = 15_000;

export interface ConnectionListener {
  opened(): void;
  heard(frame: Frame): void;
  closed(isDenied: boolean): void;
}

export class Connection {
  private socket: WebSocket | undefined;
  private timer: number | undefined;
  private retryMs = FIRST_RETRY_MS;

  constructor(private readonly listener: ConnectionListener) {}

  open(): void {
    this.drop();
    const url = new URL('api/stream', location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    const socket = new WebSocket(url);
    this.socket = socket;
    socket.onopen = () => this.listener.opened();
    socket.onclose = ({ code }) => this.lose(code === WRONG_TOKEN);
    socket.onmessage = ({ data }) => {
      this.retryMs = FIRST_RETRY_MS;
      this.expectFrame();
      this.listener.heard(JSON.parse(data));
    };
    this.expectFrame();
  }

  send(message: Subscription | More | TopRequest): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  private expectFrame(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.lose(false), SILENCE_MS);
  }

  private lose(isDenied: boolean): void {
    this.drop();
    if (!isDenied) this.timer = setTimeout(() => this.open(), this.retryMs);
    this.retryMs = Math.min(this.retryMs * 2, LAST_RETRY_MS);
    this.listener.closed(isDenied);
  }

  private drop(): void {
    clearTimeout(this.timer);
    if (this.socket) Object.assign(this.socket, { onopen: null, onclose: null, onmessage: null }).close();
    this.socket = undefined;
  }
}
