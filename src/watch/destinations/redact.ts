import { unescape as unescapeUrl } from 'node:querystring';
import type { DestinationConfig } from '../config/types';
import { cutToFit } from '../plain';

/** Hiding a shorter part of a URL would garble ordinary words, and it is no secret on its own. */
const SHORTEST_PART = 5;
const MAX_LENGTH = 300;

/** Makes a service's own words fit to show. An error page often quotes the request. */
export function redactor({
  secret,
  headers = {},
}: Pick<DestinationConfig, 'secret' | 'headers'>): (words: string, url?: URL) => string {
  return (words, url) => {
    const { pathname = '', search = '', username = '', password = '' } = url ?? {};
    const wholes = [pathname + search, pathname, search.slice(1)].filter((each) => each.length > 1);
    const parts = [
      ...pathname.split('/'),
      ...search.split(/[?&]/).map((pair) => pair.slice(pair.indexOf('=') + 1)),
      ...Object.values(headers).flatMap((value) => [value, ...value.split(' ')]),
      username,
    ].filter((part) => part.length >= SHORTEST_PART);
    const hidden = [...wholes, ...parts, password, secret ?? '']
      .flatMap((each) => [each, unescapeUrl(each), encodeURIComponent(Buffer.from(each).toString())])
      .filter(Boolean)
      .sort((a, b) => b.length - a.length);
    const shown = hidden.reduce((text, each) => text.replaceAll(each, '…'), words);
    return cutToFit(shown.replace(/\s+/g, ' ').trim(), MAX_LENGTH);
  };
}
