/** The lines that describe a W3C, IIS or Zeek log. Some hold a date, which is the time of no entry. */
import { hasAt, isLetter } from '../bytes';

export const HASH = 35;

const W3C = 'Version Fields Software Start-Date End-Date Date Remark GMT-Offset Log-type Log-Type';
const ZEEK = 'separator set_separator empty_field unset_field path open close fields types';
const PREFIXES = [
  ...[...W3C.split(' '), 'Time Format'].map((name) => `#${name}:`),
  ...ZEEK.split(' ').flatMap((name) => [`#${name} `, `#${name}\t`]),
].map((text) => Buffer.from(text));
const COLUMN_PREFIXES = ['#Fields:', '#fields\t', '#fields '].map((text) => Buffer.from(text));
const MAX_DIRECTIVE_BYTES = 4096;

export function isDirective(bytes: Buffer, at: number): boolean {
  return bytes[at] === HASH && PREFIXES.some((prefix) => hasAt(bytes, at, prefix));
}

/** The letters after the `#` of any line that starts with one. */
export function directiveName(bytes: Buffer, at: number): string | undefined {
  if (bytes[at] !== HASH) return undefined;
  let end = at + 1;
  while (isLetter(bytes[end])) end++;
  return bytes.toString('latin1', at + 1, end);
}

export function namesColumns(bytes: Buffer, at: number): boolean {
  return COLUMN_PREFIXES.some((prefix) => hasAt(bytes, at, prefix));
}

/** What a directive says of the zone of the entries. Only Windows Firewall departs from W3C's UTC, and says so. */
export function zoneByDirective(bytes: Buffer, at: number, end: number): 'UTC' | 'local' | undefined {
  const text = bytes.toString('latin1', at, Math.min(end, at + MAX_DIRECTIVE_BYTES));
  if (/^#Time Format:\s*Local/i.test(text)) return 'local';
  return /^#Fields:(.*\s)?date\s+time(\s|\0|$)/.test(text) ? 'UTC' : undefined;
}
