import { AllorError } from '../errors';

export interface Encoding {
  /** Its name in the WHATWG Encoding Standard. */
  readonly name: string;
  readonly unitBytes: 1 | 2;
  /** Undefined for UTF-8. What cannot be decoded becomes U+FFFD, and line ends are never swallowed. */
  readonly toUtf8?: (stored: Buffer) => Buffer;
  /** For a legacy code page. Gives undefined if it lacks a character of the text. */
  readonly fromText?: (text: string) => Buffer | undefined;
}

export const UTF8: Encoding = { name: 'utf-8', unitBytes: 1 };
export const UTF16LE: Encoding = {
  name: 'utf-16le',
  unitBytes: 2,
  toUtf8: (stored) => fromUtf16(stored, false),
};
export const UTF16BE: Encoding = {
  name: 'utf-16be',
  unitBytes: 2,
  toUtf8: (stored) => fromUtf16(stored, true),
};

/** Encodings that iconv-lite knows by another name. */
const ICONV_NAMES: Record<string, string> = {
  'iso-8859-8-i': 'iso-8859-8',
  'x-mac-cyrillic': 'macukraine',
  gbk: 'gb18030',
};

export function encodingNamed(label: string): Encoding {
  const name = canonicalName(label);
  const unicode = [UTF8, UTF16LE, UTF16BE].find((encoding) => encoding.name === name);
  if (unicode) return unicode;
  if (name === 'x-user-defined') return legacy(name, decodeUserDefined);
  if (name === 'iso-2022-jp') return legacy(name, decodeEachLine(new TextDecoder(name)));
  // Node's own TextDecoder reads windows-1252 as Latin-1, which loses €, “ and their neighbours.
  const iconv: typeof import('iconv-lite') = require('iconv-lite');
  const known = ICONV_NAMES[name] ?? name;
  const encode = (text: string): Buffer => iconv.encode(text, name === 'gbk' ? name : known);
  return legacy(name, (stored) => iconv.decode(stored, known, { stripBOM: false }), encode);
}

/** The refusal to add text to UTF-16 that has an odd number of bytes. */
export function halfCharacter(name: string): AllorError {
  const problem = 'it ends in half a UTF-16 character, so added lines would be garbled';
  return new AllorError('FORMAT', name, `${problem}; remove that byte with truncate -s -1`);
}

function canonicalName(label: string): string {
  const plain = label.trim().toLowerCase();
  if (plain === 'iso-8859-16' || plain === 'x-user-defined') return plain;
  try {
    return new TextDecoder(plain).encoding;
  } catch (error) {
    const problem = `there is no encoding '${label}'; use a WHATWG label, such as windows-1252 or shift_jis`;
    throw new AllorError('USAGE', '--encoding', problem, error);
  }
}

/** @param encode Without one, only ASCII can be written. */
function legacy(
  name: string,
  decode: (stored: Buffer) => string,
  encode = (text: string): Buffer => Buffer.from(text),
): Encoding {
  const fromText = (text: string): Buffer | undefined => {
    const stored = encode(text);
    return decode(stored) === text ? stored : undefined;
  };
  return { name, unitBytes: 1, toUtf8: (stored) => Buffer.from(decode(stored)), fromText };
}

function fromUtf16(stored: Buffer, bigEndian: boolean): Buffer {
  const whole = stored.subarray(0, stored.length - (stored.length % 2));
  const text = (bigEndian ? Buffer.from(whole).swap16() : whole).toString('utf16le');
  return Buffer.from(whole.length < stored.length ? `${text}\ufffd` : text);
}

function decodeUserDefined(stored: Buffer): string {
  return stored
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (high) => String.fromCharCode(0xf700 + high.charCodeAt(0)));
}

/** For an encoding with shift states, in which a damaged line could otherwise swallow its line end. */
function decodeEachLine(decoder: { decode(bytes: Buffer): string }): (stored: Buffer) => string {
  return (stored) =>
    stored.toString('latin1').replace(/[^\0\n\r]+/g, (line) => decoder.decode(Buffer.from(line, 'latin1')));
}
