/** What an outbox needs from a service. Queueing, limiting, batching and retrying are the outbox's job. */
import type { LogRecord, Notice } from '../types';

/** What waits in an outbox, oldest first. */
export interface Pending {
  readonly notices: readonly Notice[];
  readonly records: readonly LogRecord[];
  /** How many were dropped since the last message. */
  readonly dropped: number;
}

/** One message, before it is signed, and how many of the pending notices and records it stands for. */
export interface Payload {
  readonly content: string;
  /** Only a mail has one. */
  readonly subject?: Subject;
  readonly notices: number;
  readonly records: number;
}

export interface Subject {
  readonly text: string;
  readonly hasLogText: boolean;
}

export type Outcome = { readonly verdict: 'delivered' } | Failure;

export interface Failure {
  /**
   * - `retry`: the same message may succeed later.
   * - `refused`: this message will never be accepted, but the next one may.
   * - `denied`: the address or the credentials are wrong, so the next message will probably fail too.
   * - `too large`: a smaller message may be accepted.
   */
  readonly verdict: 'retry' | 'refused' | 'denied' | 'too large';
  /** It holds no secret. */
  readonly problem: string;
  /** The HTTP status, exit status or SMTP reply code, which a destination's `retry` may list. */
  readonly status?: number;
  /** How long the service asks to be left alone before a retry. */
  readonly afterMs?: number;
  /** How often a message is tried again after this kind of failure. By default there is no limit. */
  readonly maxRetries?: number;
}

export const DELIVERED: Outcome = { verdict: 'delivered' };

export interface Transport {
  /** The least time from one accepted message to the next, except at the end of a run. */
  readonly intervalMs?: number;
  /** Takes from the front, notices first, and at least one thing. */
  pack(pending: Pending): Payload;
  /** It never rejects. */
  send(payload: Payload, signal: AbortSignal): Promise<Outcome>;
}
