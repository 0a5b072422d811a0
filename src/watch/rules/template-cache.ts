import { LF } from '../../input/format';
import type { LogRecord } from '../types';

const MAX_ENTRIES = 4096;
const [LETTER, DIGIT, SEPARATOR] = [0, 1, 2];
const CLASSES = new Uint8Array(256).fill(LETTER).fill(SEPARATOR, 0, 33).fill(DIGIT, 48, 58);
for (const byte of Buffer.from('=,;:|()[]{}<>"\'`')) CLASSES[byte] = SEPARATOR;
const FNV_PRIME = 16_777_619;

/**
 * Gives the templates by which samples are chosen. Working one out costs several times as much as counting its
 * record, so records that differ only in words with a digit share the template of the first of them. A hash
 * may collide, so this is not exact enough for `by=template`.
 */
export class TemplateCache {
  private readonly byShape = new Map<number, unknown>();

  of(record: LogRecord): unknown {
    const { byShape } = this;
    const shape = shapeOf(record.bytes);
    const known = byShape.get(shape);
    if (known !== undefined) return known;
    if (byShape.size >= MAX_ENTRIES) byShape.clear();
    const template = record.field('template') ?? null;
    byShape.set(shape, template);
    return template;
  }
}

/** A hash of the first line, without the words that have a digit. */
function shapeOf(bytes: Uint8Array): number {
  let hash = 1;
  let hashBeforeWord = hash;
  let hasDigit = false;
  for (let at = 0; at < bytes.length && bytes[at] !== LF; at++) {
    const kind = CLASSES[bytes[at]];
    if (kind === DIGIT) hasDigit = true;
    if (hasDigit) hash = hashBeforeWord;
    if (hasDigit && kind !== SEPARATOR) continue;
    hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
    if (kind !== SEPARATOR) continue;
    hashBeforeWord = hash;
    hasDigit = false;
  }
  // V8 keeps an integer of 31 bits without allocating.
  return hash >> 1;
}
