/** Chooses the proxy for a URL from the environment, by curl's rules. */
import { BlockList, isIP } from 'node:net';
import { AllorError } from '../../errors';

const CURL_PROXY_PORT = '1080';

/** Undefined if the request goes direct. Throws if the variable that applies is no proxy's URL. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const nameOf = (name: string): string => (env[name] === undefined ? name.toUpperCase() : name);
  const candidates = url.protocol === 'https:' ? ['https_proxy', 'http_proxy'] : ['http_proxy'];
  const name = candidates.map(nameOf).find((each) => env[each]);
  const exceptions = (env[nameOf('no_proxy')] ?? '').toLowerCase().split(/[\s,]+/);
  if (!name || exceptions.some((exception) => covers(exception, url))) return undefined;
  const proxy = parseProxy(env[name] as string);
  // The value is not quoted, since it may hold a password.
  if (!proxy) throw new AllorError('USAGE', name, 'it is no proxy such as HOST:PORT or http://HOST:PORT');
  return proxy;
}

function parseProxy(text: string): URL | undefined {
  const hasScheme = text.includes('://');
  const whole = hasScheme ? text : `http://${text}`;
  const proxy = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!proxy || !/^https?:$/.test(proxy.protocol)) return undefined;
  if (!hasScheme && !/:\d+\/?$/.test(text)) proxy.port = CURL_PROXY_PORT;
  return proxy;
}

/**
 * Whether an entry of `no_proxy` covers a URL. The entry is `*`, a range such as `10.0.0.0/8`, an address, or
 * a domain with its subdomains. An address or a domain may have a port.
 */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const host = bareHost(url.hostname);
  const [, written = exception, port] = isIP(exception) ? [] : (/^(.+):(\d+)$/.exec(exception) ?? []);
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const [name, bits] = written.split('/');
  if (isIP(host)) return isInRange(host, bareHost(name), bits);
  const domain = bareHost(name).replace(/^\*?\./, '');
  return domain !== '' && (host === domain || host.endsWith(`.${domain}`));
}

/** Without the brackets of an IPv6 address, or the last dot of a full name. */
export function bareHost(host: string): string {
  return host.replace(/^\[|[\].]$/g, '');
}

/** @param bits By default the range is that one address. */
export function isInRange(address: string, start: string, bits?: string): boolean {
  const version = isIP(address);
  const [family, allBits] = version === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  if (version === 0 || isIP(start) !== version) return false;
  if (bits !== undefined && !(/^\d+$/.test(bits) && Number(bits) <= allBits)) return false;
  const range = new BlockList();
  range.addSubnet(start, Number(bits ?? allBits), family);
  return range.check(address, family);
}
