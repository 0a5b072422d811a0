/** The page's side of the server: the token, the socket, the requests, and what the server says of its run. */
import { keepToken } from './address';
import { Connection } from './connection';
import type { Frame, More, Status, Subscription, TopRequest } from './protocol';

export interface ClientListener {
  /** The socket is open, for the first time or again, and waits for a subscription. */
  connected(): void;
  /** The server that answers is another run than before. */
  restarted(): void;
  /** An answer to a subscription or to a request for top values. */
  heard(frame: Extract<Frame, { serial: number }>): void;
  changed(): void;
}

export class Client {
  state: 'connecting' | 'connected' | 'reconnecting' | 'denied' | 'locked' = 'locked';
  status: Status | undefined;
  /** The server lets the page change rules. */
  manage = false;
  run: string | undefined;
  private token: string | undefined;
  private readonly connection = new Connection({
    opened: () => this.listener.connected(),
    heard: (frame) => {
      this.hear(frame);
      this.listener.changed();
    },
    closed: (isDenied) => {
      this.state = isDenied ? 'denied' : 'reconnecting';
      this.listener.changed();
    },
  });

  constructor(private readonly listener: ClientListener) {}

  /** Without a token, it tries the one that this tab has kept. */
  unlock(token: string | undefined): void {
    this.token = keepToken(token);
    if (!this.token) return;
    this.state = 'connecting';
    this.connection.open();
    this.listener.changed();
  }

  subscribe(subscription: Subscription): void {
    this.connection.send({ ...subscription, token: this.token });
  }

  /** Before the first subscription has shown the token, nothing else may be sent. */
  send(message: More | TopRequest): void {
    this.connection.send(message);
  }

  /** Rejects with the server's own words. */
  async ask(method: string, path: string, body?: unknown, signal?: AbortSignal): Promise<Response> {
    const headers = { Authorization: `Bearer ${this.token}`, 'Content-Type': 'application/json' };
    const response = await fetch(`api/${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
      signal,
    }).catch(() => {
      throw new Error('allor-watch does not answer');
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw new Error(error ?? `the server answered ${response.status}`);
  }

  private hear(frame: Frame): void {
    if (frame.type === 'status') this.status = frame;
    else if (frame.type !== 'hello') this.listener.heard(frame);
    else {
      if (this.run !== undefined && this.run !== frame.run) this.listener.restarted();
      ({ run: this.run, manage: this.manage } = frame);
      this.state = 'connected';
    }
  }
}
