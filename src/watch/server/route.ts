/** What a route takes and gives. */
import type { Message } from './messages';

export const JSON_TYPE = 'application/json';

export interface RouteRequest {
  readonly parameters: URLSearchParams;
  /** The last part of the path, for a route that ends in NAME. */
  readonly name: string;
  /** Fires when the client leaves. */
  readonly signal: AbortSignal;
  body(): Promise<Message>;
}

export interface Answer {
  readonly type: string;
  readonly body: string | Buffer | AsyncIterable<string>;
}

export type RouteHandler = (request: RouteRequest) => Answer | Promise<Answer>;

/** By path, and then by method. */
export type Routes = Readonly<Record<string, Readonly<Record<string, RouteHandler>>>>;

export function json(value: unknown): Answer {
  return { type: JSON_TYPE, body: `${JSON.stringify(value)}\n` };
}
