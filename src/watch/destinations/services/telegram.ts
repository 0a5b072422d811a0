import { type Chat, packChat } from '../packing';
import type { Service } from './service';

/** Without a `parse_mode`, Telegram takes the text as it is. */
const CHAT: Chat = { limit: 4096, escape: (text) => text };

export const telegram: Service = {
  keys: ['prefix'],
  quotas: [
    [1, 1000],
    [20, 60_000],
  ],
  pace: { rate: 0.25, burst: 5 },
  checkUrl: (url) =>
    url.searchParams.get('chat_id')
      ? undefined
      : 'the URL needs a chat_id, as in https://api.telegram.org/botTOKEN/sendMessage?chat_id=ID',
  pack: (pending, { prefix }) => packChat(pending, CHAT, prefix),
  request: (text, url) => ({
    body: JSON.stringify({
      chat_id: url.searchParams.get('chat_id'),
      text,
      link_preview_options: { is_disabled: true },
    }),
  }),
  judge: ({ json }) => (json.ok === true ? 'delivered' : json.error_code === 429 ? 'retry' : 'refused'),
  restOf: ({ json }) => Number(Object(json.parameters).retry_after),
};
