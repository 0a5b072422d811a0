/**
 * A character is a Unicode code point, or one of two things that only input holds: a byte that is not
 * valid UTF-8, which gets the otherwise unused surrogate 0xDC00 + byte, and the CR of a CRLF.
 */

export const LF = 0x0a;
export const CR = 0x0d;
/** The CR of a CRLF. `$` holds before it, and only a CR that the pattern spells out matches it. */
export const FINAL_CR = 0x110000;
/** What lies before the first and after the last character of a line. */
export const EDGE = -1;

const INVALID_BASE = 0xdc00;

export function invalidByte(byte: number): number {
  return INVALID_BASE + byte;
}

export function isInvalidByte(character: number): boolean {
  return character >= INVALID_BASE + 0x80 && character <= INVALID_BASE + 0xff;
}

/** How many bytes the sequence that starts with `lead` has; 1 for a byte that starts none. */
export function sequenceLength(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** Whether `byte` may stand at `index` of a sequence: no overlong forms, surrogates or code points past the last. */
export function continues(lead: number, index: number, byte: number): boolean {
  if (byte < 0x80 || byte > 0xbf) return false;
  if (index > 1) return true;
  if (lead === 0xe0) return byte >= 0xa0;
  if (lead === 0xed) return byte < 0xa0;
  if (lead === 0xf0) return byte >= 0x90;
  return lead !== 0xf4 || byte < 0x90;
}

export function characterAt(bytes: ArrayLike<number>, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const length = sequenceLength(lead);
  if (length === 1 || at + length > end) return invalidByte(lead);
  let character = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    if (!continues(lead, index, bytes[at + index])) return invalidByte(lead);
    character = (character << 6) | (bytes[at + index] & 0x3f);
  }
  return character;
}

export function characterBefore(bytes: ArrayLike<number>, at: number, start: number): number {
  if (bytes[at - 1] < 0x80) return bytes[at - 1];
  for (let length = 2; length <= 4 && at - length >= start; length++) {
    const character = characterAt(bytes, at - length, at);
    if (byteLength(character) === length) return character;
  }
  return invalidByte(bytes[at - 1]);
}

export function byteLength(character: number): number {
  if (character < 0x80 || character === FINAL_CR || isInvalidByte(character)) return 1;
  if (character < 0x800) return 2;
  return character < 0x10000 ? 3 : 4;
}

export function bytesOf(character: number): number[] {
  if (character < 0x80) return [character];
  if (isInvalidByte(character)) return [character - INVALID_BASE];
  return [...Buffer.from(String.fromCodePoint(character))];
}

/** Decodes UTF-8 without loss, so that a pattern can hold invalid bytes. */
export function decodeExactly(bytes: Buffer): string {
  const plain = bytes.toString();
  if (!plain.includes('\ufffd')) return plain;
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, bytes.length);
    text += String.fromCodePoint(character);
    at += byteLength(character);
  }
  return text;
}

export function codeOf(text: string): number {
  return text.codePointAt(0) ?? EDGE;
}
