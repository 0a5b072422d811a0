import { createHmac } from 'node:crypto';
import { type Chat, packChat, sizeInJson } from '../packing';
import type { Service } from './service';

/** Three codes for "too fast", and -1 for "busy". */
const TRY_AGAIN: unknown[] = [130101, 410100, 660026, -1];
/** Of 20,000 bytes. Nobody is mentioned unless the body's `at` lists them, and it has none. */
const CHAT: Chat = { limit: 19_900, sizeOf: sizeInJson, escape: (text) => text };

export const dingtalk: Service = {
  keys: ['prefix', 'secret'],
  // One more, and it blocks for ten minutes.
  quotas: [[20, 60_000]],
  pace: { rate: 0.25, burst: 5 },
  pack: (pending, { prefix }) => packChat(pending, CHAT, prefix),
  request: (content, url, { secret }) => {
    if (secret) {
      const timestamp = String(Date.now());
      url.searchParams.set('timestamp', timestamp);
      url.searchParams.set(
        'sign',
        createHmac('sha256', secret).update(`${timestamp}\n${secret}`).digest('base64'),
      );
    }
    return { body: JSON.stringify({ msgtype: 'text', text: { content } }) };
  },
  judge: ({ status, json: { errcode } }) =>
    errcode === 0 && status < 300 ? 'delivered' : TRY_AGAIN.includes(errcode) ? 'retry' : 'refused',
};
