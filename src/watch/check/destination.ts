import type { Blame } from '../config/origin';
import type { DestinationConfig } from '../config/types';
import { KIND_NAMES, type Kind, kindOf } from '../destinations/kinds';
import { isAddress, recipientsOf, senderOf, smtpUrlOf } from '../destinations/mail/settings';
import type { Service } from '../destinations/services/service';
import { SMTP_VARIABLE } from '../environment';
import { FORMATS } from '../formats/formats';
import type { Plugins } from '../plugins';
import { checkDurations, checkNames } from './names';

export function checkDestination(destination: DestinationConfig, plugins: Plugins, blame: Blame): void {
  const pluginNames = plugins.names('destinations');
  checkNames(destination.kind, [...KIND_NAMES, ...pluginNames], 'kind', blame);
  const kind = kindOf(destination.kind, pluginNames);
  checkKeys(destination, kind, blame);
  if (kind.service) checkHttp(destination, kind.service, blame);
  if (kind.way === 'mail') checkMail(destination, blame);
  checkDurations(destination, blame);
  const { format } = destination;
  const formats = kind.way === 'written' ? [...FORMATS, ...plugins.names('formats')] : ['json', 'text'];
  checkNames(format, formats, 'format', blame);
  const needs = (key: keyof DestinationConfig, wanted: string): void => {
    if (destination[key] !== undefined && format !== wanted)
      throw blame([key], `it needs the format ${wanted}`);
  };
  needs('columns', 'csv');
  needs('every', 'rate');
  needs('samples', 'text');
  if (kind.way === 'exec') needs('prefix', 'text');
}

function checkKeys(destination: DestinationConfig, { way, targetKeys, otherKeys }: Kind, blame: Blame): void {
  const { kind } = destination;
  const target = targetKeys.find((key) => destination[key]) ?? targetKeys[0];
  if (target && way !== 'plugin' && !destination[target])
    throw blame([], `${kind} needs ${way === 'mail' ? 'an address as its target' : `a ${target}`}`);
  for (const [key, value] of Object.entries(destination)) {
    if (value !== undefined && !['kind', target, ...otherKeys].includes(key))
      throw blame([key], `it has nothing to act on in the kind ${kind}`);
  }
}

function checkHttp(
  { url, target = '', headers = {} }: DestinationConfig,
  service: Service,
  blame: Blame,
): void {
  const parsed = parseUrl(url ?? target, /^https?:$/);
  const problem = parsed
    ? service.checkUrl?.(parsed)
    : 'the URL must start with http:// or https://, and have a host';
  if (problem) throw blame([url ? 'url' : 'target'], problem);
  for (const [name, value] of Object.entries(headers)) {
    const isValid = /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~\x80-\xff]*$/.test(value);
    if (!isValid) throw blame(['headers', name], 'it has a character that HTTP does not allow');
  }
}

function checkMail(destination: DestinationConfig, blame: Blame): void {
  const example = 'an address such as ops@example.org or root';
  // It is not quoted, since it may be an SMTP URL with its password.
  if (!recipientsOf(destination).every(isAddress)) throw blame(['target'], `mail needs ${example}`);
  if (destination.from && !isAddress(senderOf(destination).address))
    throw blame(['from'], `it must be ${example}`);
  const url = smtpUrlOf(destination);
  if (url === undefined || parseUrl(url, /^smtps?:$/)) return;
  const problem =
    'must be a URL such as smtp://USER:PASSWORD@HOST:587, with any / ? or # in the password as %XX';
  throw destination.smtp ? blame(['smtp'], `it ${problem}`) : blame([], `${SMTP_VARIABLE} ${problem}`);
}

function parseUrl(text: string, protocol: RegExp): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.hostname && protocol.test(url.protocol) ? url : undefined;
}
