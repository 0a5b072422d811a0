/** Keeps a viewer told of the most frequent values of a field. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Query } from '../search/query';
import { countValues, ValueCounter } from '../search/top';
import type { Channel } from './channel';

const SHOWN_VALUES = 50;
const PARTIAL_MS = 400;
/** They are counted again once records have arrived, after a wait of this many times the last count's duration. */
const REST = 20;
const MIN_REST_MS = 1000;

/** Runs until the signal fires. */
export async function sendTopValues(
  channel: Channel,
  query: Query,
  field: string,
  floor: number,
): Promise<void> {
  const { searcher, signal, serial } = channel;
  const { store } = searcher.monitor;
  for (let isFirst = true; ; isFirst = false) {
    const startedAt = performance.now();
    const { end } = store;
    const counter = await searcher.attempt(
      query,
      signal,
      async (search) => {
        const own = new ValueCounter();
        const counted = new AbortController();
        if (isFirst) sendPartial(channel, own, search.totalBytes, counted.signal).catch(() => {});
        return countValues(search, field, own).finally(() => counted.abort());
      },
      floor,
    );
    await channel.send({ type: 'top', serial, ...counter.top(SHOWN_VALUES) });
    await sleep((performance.now() - startedAt) * REST, undefined, { signal });
    do await sleep(MIN_REST_MS, undefined, { signal });
    while (store.end === end);
  }
}

/** It ends by rejecting, once the signal fires. */
async function sendPartial(
  channel: Channel,
  counter: ValueCounter,
  totalBytes: number,
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    await sleep(PARTIAL_MS, undefined, { signal });
    const progress = { doneBytes: counter.doneBytes, totalBytes: Math.max(totalBytes, 1) };
    await channel.send({ type: 'top', serial: channel.serial, ...counter.top(SHOWN_VALUES), progress });
  }
}
