import { type Chat, packChat } from '../packing';
import type { Service } from './service';

const CHAT: Chat = {
  limit: 4000,
  escape: (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
};

export const slack: Service = {
  keys: ['prefix'],
  quotas: [[1, 1000]],
  pack: (pending, { prefix }) => packChat(pending, CHAT, prefix),
  request: (text) => ({
    body: JSON.stringify({ text, mrkdwn: false, unfurl_links: false, unfurl_media: false }),
  }),
};
