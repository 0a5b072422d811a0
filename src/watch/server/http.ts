/** What every request goes through: the headers, the page's own files, the origin, the token and the caps. */
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Access, bearerOf, isForeign } from './access';
import { HttpError, httpErrorOf } from './http-error';
import { MAX_MESSAGE_BYTES, type Message, parseMessage } from './messages';
import { type Answer, json, type Routes } from './route';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];
const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};
const FILES = {
  '/': ['index.html', 'text/html'],
  '/page.js': ['page.js', 'text/javascript'],
  '/page.css': ['page.css', 'text/css'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
  '/licences.txt': ['licences.txt', 'text/plain'],
};
/** Each may hold a scanner and a chunk's worth of answer. */
const MAX_OPEN_REQUESTS = 32;

export class Http {
  /** Read at the start, so that an upgrade of the package cannot pair this server with another page. */
  private readonly files = new Map<string, Answer>(
    Object.entries(FILES).map(([path, [name, type]]) => [
      path,
      { type, body: readFileSync(join(__dirname, 'page', name)) },
    ]),
  );
  private open = 0;

  constructor(
    private readonly routes: Routes,
    private readonly access: Access,
    private readonly onFault: (error: unknown) => void,
  ) {}

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const left = new AbortController();
    response.on('close', () => left.abort());
    try {
      await reply(response, 200, await this.answer(request, left.signal));
    } catch (error) {
      const refused = httpErrorOf(error);
      if (!refused && !left.signal.aborted) this.onFault(error);
      if (response.headersSent || left.signal.aborted) return void response.destroy();
      const body = json({ error: refused?.message ?? 'unexpected error' });
      await reply(response, refused?.status ?? 500, body, refused?.headers);
    }
  }

  private answer(request: IncomingMessage, signal: AbortSignal): Answer | Promise<Answer> {
    const [, path, query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') as RegExpExecArray;
    const method = request.method === 'HEAD' ? 'GET' : (request.method ?? '');
    const file = this.files.get(path);
    if (file && method === 'GET') return file;

    if (isForeign(request)) throw new HttpError(403, 'the request comes from another origin');
    const token = bearerOf(request);
    if (!(path === '/metrics' ? this.access.opensMetrics(token) : this.access.opensAll(token)))
      throw new HttpError(401, 'send the token as Authorization: Bearer TOKEN', {
        'WWW-Authenticate': 'Bearer',
      });
    const name = /^\/api\/rules\/(.+)/.exec(path)?.[1];
    const key = name === undefined ? path : '/api/rules/NAME';
    if (!Object.hasOwn(this.routes, key)) throw new HttpError(404, 'there is no such route');
    const methods = this.routes[key];
    const allowed = Object.keys(methods).join(', ');
    if (!Object.hasOwn(methods, method)) throw new HttpError(405, `it takes ${allowed}`, { Allow: allowed });
    if (this.open >= MAX_OPEN_REQUESTS)
      throw new HttpError(503, 'too many requests are open', { 'Retry-After': '1' });
    this.open++;
    signal.addEventListener('abort', () => this.open--);
    const parameters = new URLSearchParams(query);
    return methods[method]({ parameters, name: decoded(name ?? ''), signal, body: () => bodyOf(request) });
  }
}

async function reply(
  response: ServerResponse,
  status: number,
  { type, body }: Answer,
  headers = {},
): Promise<void> {
  response.writeHead(status, { ...HEADERS, ...headers, 'Content-Type': `${type}; charset=utf-8` });
  if (typeof body === 'string' || Buffer.isBuffer(body)) response.end(body);
  else await pipeline(body, response);
}

async function bodyOf(request: IncomingMessage): Promise<Message> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_MESSAGE_BYTES)
      throw new HttpError(413, `a body has at most ${MAX_MESSAGE_BYTES >> 10} KiB`, { Connection: 'close' });
    chunks.push(chunk);
  }
  return parseMessage(Buffer.concat(chunks).toString());
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    throw new HttpError(400, 'the name is not well encoded');
  }
}
