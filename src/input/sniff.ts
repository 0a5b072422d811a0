/** Tells what an input is from its first bytes. */
import { AllorError } from '../errors';
import { compressionOf } from './compression';
import { type Encoding, UTF8, UTF16BE, UTF16LE } from './encodings';
import { CR, Format, LF, NUL } from './format';

/** What the user said about the input. */
export interface Reading {
  /** Whether to detect anything at all. */
  readonly detect: boolean;
  readonly nullData: boolean;
  readonly encoding?: Encoding;
}

export const SAMPLE_BYTES = 4096;
const TAR_HEADER_BYTES = 512;

const ZIP = /^504b(0304|0506|0708)/;

const MARKS: [Encoding, Buffer][] = [
  [UTF8, Buffer.from([0xef, 0xbb, 0xbf])],
  [UTF16LE, Buffer.from([0xff, 0xfe])],
  [UTF16BE, Buffer.from([0xfe, 0xff])],
];

/** Whether `head` is enough to go by. A pipe may send one line and then wait for it to be acted on. */
export function isEnough(head: Buffer, { nullData }: Reading): boolean {
  if (head.length >= SAMPLE_BYTES || compressionOf(head)) return true;
  if (nullData) return head.includes(NUL);
  const mayBeHalfAUnit = head.length % 2 === 1 && head.at(-1) === LF && (head[1] === NUL || head[0] === 0xff);
  // A first line of UTF-16 that is not mostly ASCII says nothing yet about the rest.
  const isInDoubt =
    head[0] < 0xfe && /^(..)*?(\n\0|\0\n)/s.test(head.toString('latin1')) && !guessUtf16(head);
  return head.includes(LF) && !mayBeHalfAUnit && !isInDoubt;
}

/** The format, taking lines to end in LF unless the user said NUL. Throws for what allor does not cut. */
export function sniff(head: Buffer, reading: Reading, name: string): Format {
  const terminator = reading.nullData ? NUL : LF;
  if (!reading.detect) return new Format(reading.encoding ?? UTF8, terminator, false);
  refuseUnreadable(head, reading, name);
  const [marked, mark] = MARKS.find(([, bytes]) => bytes.equals(head.subarray(0, bytes.length))) ?? [];
  const guessed = reading.nullData || !head.includes(NUL) ? undefined : guessUtf16(head);
  return new Format(marked ?? reading.encoding ?? guessed ?? UTF8, terminator, !reading.nullData, mark);
}

function refuseUnreadable(head: Buffer, { nullData }: Reading, name: string): void {
  const start = head.toString('hex', 0, 10);
  // One layer of compression has been taken off by now, wherever that is possible.
  const packed = compressionOf(head)?.name;
  const [kind, command] = isTar(head)
    ? ['tar', 'tar -xOf']
    : ZIP.test(start)
      ? ['zip', 'unzip -p']
      : [packed, `${packed} -dc`];
  if (kind)
    throw new AllorError(
      'FORMAT',
      name,
      `this is ${kind} data, which is not cut here; pipe it through ${command}`,
    );
  if (/^(fffe0000|0000feff)/.test(start) || (!nullData && isUnmarkedUtf32(head))) {
    throw new AllorError('FORMAT', name, 'UTF-32 is not supported; convert it with iconv -f UTF-32 -t UTF-8');
  }
}

/** A tar header holds the sum of its own bytes, with the field for the sum counted as spaces. */
function isTar(head: Buffer): boolean {
  if (head.length < TAR_HEADER_BYTES || !head.includes(NUL)) return false;
  const sum = (from: number, to: number): number =>
    head.subarray(from, to).reduce((total, byte) => total + byte, 0);
  return (
    Number.parseInt(head.toString('latin1', 148, 156), 8) ===
    sum(0, 148) + 8 * 0x20 + sum(156, TAR_HEADER_BYTES)
  );
}

function isUnmarkedUtf32(head: Buffer): boolean {
  if (head[2] !== NUL && head[1] !== NUL) return false;
  return [head.readUInt32LE, head.readUInt32BE].some((read) => {
    const units = Array.from({ length: head.length >> 2 }, (_, index) => read.call(head, index * 4));
    return units.length > 1 && units.every((unit) => unit > 0 && unit <= 0x10ffff) && isMostlyAscii(units);
  });
}

/** UTF-16 that is mostly ASCII, as against UTF-8 with NULs in it, whose LF bytes fall anywhere in a unit. */
function guessUtf16(head: Buffer): Encoding | undefined {
  const lfBytes = head.filter((byte) => byte === LF).length;
  return [UTF16LE, UTF16BE].find((encoding) => {
    const read = encoding === UTF16LE ? head.readUInt16LE : head.readUInt16BE;
    const units = Array.from({ length: head.length >> 1 }, (_, index) => read.call(head, index * 2));
    const strayLfs = lfBytes - units.filter((unit) => unit === LF).length;
    const hasLineEnd = units.includes(LF) || units.includes(CR);
    const isWhole = head.length % 2 === 0 || hasLineEnd;
    return isWhole && isMostlyAscii(units) && (strayLfs === 0 || (hasLineEnd && strayLfs * 3 < units.length));
  });
}

function isMostlyAscii(units: readonly number[]): boolean {
  return units.filter((unit) => unit >= 0x09 && unit < 0x7f).length * 2 > units.length;
}
