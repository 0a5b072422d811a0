import { createHmac } from 'node:crypto';
import { type Chat, packChat, sizeInJson } from '../packing';
import type { Service } from './service';

const TOO_FAST: unknown[] = [11232, 11233];
/** Lark gives this code for a malformed request too, so only its message tells that it means "too fast". */
const BAD_REQUEST = 9499;
/** Of 20 KB. `<at` and a few other tags are live in plain text. */
const CHAT: Chat = {
  limit: 19_800,
  sizeOf: sizeInJson,
  escape: (text) => text.replace(/<(?=\s{0,9}\/?(?:at|[abius]\b))/gi, '<\u200b'),
};

export const lark: Service = {
  keys: ['prefix', 'secret'],
  quotas: [
    [5, 1000],
    [100, 60_000],
  ],
  pace: { rate: 1.5, burst: 10 },
  pack: (pending, { prefix }) => packChat(pending, CHAT, prefix),
  request: (text, _url, { secret }) => {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = secret && {
      timestamp,
      sign: createHmac('sha256', `${timestamp}\n${secret}`).digest('base64'),
    };
    return { body: JSON.stringify({ ...signature, msg_type: 'text', content: { text } }) };
  },
  judge: ({ status, json }) => {
    // Older bots answer with `StatusCode` alone.
    const code = json.code ?? json.StatusCode;
    if (code === 0 && status < 300) return 'delivered';
    const isTooFast = TOO_FAST.includes(code) || (code === BAD_REQUEST && /too many/i.test(String(json.msg)));
    return isTooFast ? 'retry' : 'refused';
  },
};
