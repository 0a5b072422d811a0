/**
 * One socket that has shown the token. It has up to three requests under way, each of which replaces the last of
 * its kind: for rows, for counts, and for top values.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { reasonOf } from '../../../system/errno';
import type { Frame } from '../../page/protocol';
import { isChange } from '../disk/file-version';
import { httpErrorOf } from '../http-error';
import { fieldOf, floorOf, type Message, recordRangeOf, viewOf } from '../messages';
import { queryOfView } from '../search/query';
import type { Searcher } from '../search/search';
import type { Channel } from './channel';
import { ViewerSubscription } from './subscription';
import { sendTopValues } from './top';

const STATUS_MS = 500;
/** A viewer that takes no frame for this long is let go. It can come back to its place. */
const STALL_MS = 60_000;

type Kind = 'rows' | 'counts' | 'top';

export class Viewer {
  private readonly closed = new AbortController();
  private readonly requests = new Map<Kind, AbortController>();
  private subscription: ViewerSubscription | undefined;
  /** Settles once the last answer has left. */
  private sent = Promise.resolve();

  constructor(
    private readonly socket: WebSocket,
    private readonly searcher: Searcher,
    private readonly onFault: (error: unknown) => void,
  ) {
    const { run, watcher } = searcher.monitor;
    socket.on('close', () => {
      for (const controller of [this.closed, ...this.requests.values()]) controller.abort();
    });
    this.send({ type: 'hello', run, manage: watcher.config.serve?.manage === true });
    this.sendStatuses().catch(onFault);
  }

  hear(message: Message): void {
    const { fill, more, top, count } = message;
    if (fill !== undefined) this.subscription?.fill(recordRangeOf(fill, this.searcher.monitor.store.end));
    else if (more !== undefined) this.subscription?.more(more === 'later' ? more : 'earlier');
    else if (top !== undefined) {
      const channel = this.begin('top', message);
      if (top === null) return;
      channel.start(() =>
        sendTopValues(channel, queryOfView(viewOf(message.view)), fieldOf(top), floorOf(message)),
      );
    } else {
      const counts = count === undefined ? undefined : this.begin('counts', message);
      this.subscription = new ViewerSubscription(message, this.begin('rows', message), counts);
    }
  }

  private begin(kind: Kind, message: Message): Channel {
    const controller = new AbortController();
    const { signal } = controller;
    const serial = Number(message.serial) || 0;
    this.requests.get(kind)?.abort();
    this.requests.set(kind, controller);
    const send = async (frame: Frame): Promise<void> => {
      signal.throwIfAborted();
      this.sent = this.send(frame);
      await this.sent;
    };
    const start = async (work: () => Promise<void>): Promise<void> => {
      // Of requests that come faster than they can be answered, only the last costs anything.
      await this.sent;
      if (!signal.aborted) await this.searcher.scheduler.next();
      try {
        if (!signal.aborted) await work();
      } catch (error) {
        if (!signal.aborted) this.sent = this.send(this.failureOf(error, serial));
      }
    };
    return { searcher: this.searcher, signal, serial, send, start };
  }

  private failureOf(error: unknown, serial: number): Frame {
    if (isChange(error)) return { type: 'changed', serial };
    const known = httpErrorOf(error);
    if (!known) this.onFault(error);
    const problem = known?.status === 400 ? known.problem : (known?.message ?? reasonOf(error));
    return { type: 'problem', serial, problem };
  }

  /** Apart from the answers, so that the figures go on while a search takes its time. */
  private async sendStatuses(): Promise<void> {
    const { scheduler, monitor } = this.searcher;
    for (await scheduler.next(); !this.closed.signal.aborted; await scheduler.next()) {
      const histogram = monitor.tally.histogram(this.subscription?.view?.period);
      await this.send({
        type: 'status',
        now: Date.now(),
        stats: monitor.stats(),
        histogram,
        exits: monitor.exits,
      });
      await sleep(STATUS_MS);
    }
  }

  /** Resolves once the frame has left, or the socket has closed. */
  private send(frame: Frame): Promise<void> {
    const stall = setTimeout(() => this.socket.terminate(), STALL_MS);
    return new Promise((resolve) =>
      this.socket.send(JSON.stringify(frame), () => {
        clearTimeout(stall);
        resolve();
      }),
    );
  }
}
