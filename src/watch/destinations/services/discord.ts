import { type Chat, packChat } from '../packing';
import type { Service } from './service';

const FENCE = '```';
const SUPPRESS_EMBEDS = 4;
const CHAT: Chat = {
  limit: 2000 - `\n${FENCE}`.length,
  escape: (text) => text.replace(/`(?=`)/g, '`\u200b'),
};

export const discord: Service = {
  keys: ['prefix'],
  pack: (pending, { prefix = '' }) => {
    const payload = packChat(pending, CHAT, `${prefix.slice(0, 400)}${FENCE}\n`);
    return { ...payload, content: `${payload.content}\n${FENCE}` };
  },
  request: (content, url) => {
    // Without it, a message that was not saved is answered with success too.
    url.searchParams.set('wait', 'true');
    return {
      body: JSON.stringify({ content, allowed_mentions: { parse: [] }, flags: SUPPRESS_EMBEDS }),
      headers: { 'user-agent': 'DiscordBot (allor-watch, 1)' },
    };
  },
  restOf: ({ status, headers, json }) => {
    if (status === 429) return Number(json.retry_after);
    return headers['x-ratelimit-remaining'] === '0' ? Number(headers['x-ratelimit-reset-after']) : 0;
  },
};
