import { createHmac } from 'node:crypto';
import { packJson, packLines } from '../packing';
import type { Service } from './service';

export const webhook: Service = {
  keys: ['secret', 'format', 'samples'],
  pack: (pending, { format, samples = false }) =>
    format === 'text' ? packLines(pending, samples) : packJson(pending),
  request: (body, _url, { secret, format }) => ({
    body,
    headers: {
      ...(format === 'text' && { 'content-type': 'text/plain; charset=utf-8' }),
      ...(secret && { 'x-signature': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}` }),
    },
  }),
};
