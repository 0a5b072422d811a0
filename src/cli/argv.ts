import { readFileSync } from 'node:fs';
import { decodeExactly } from '../pattern/characters';
import { unless } from '../system/errno';

/**
 * The arguments without loss. Node turns bytes that are not UTF-8 into U+FFFD, which would make one name
 * into another. Here they become lone surrogates, which a pattern matches as bytes and a file name refuses.
 */
export function exactArguments(): string[] {
  const words = process.argv.slice(2);
  if (!words.some((word) => word.includes('\ufffd'))) return words;
  const line = unless(['ENOENT', 'EACCES'], () => readFileSync('/proc/self/cmdline'));
  // Without /proc a real U+FFFD cannot be told from an invalid byte, so it is taken for one.
  if (!line) return words.map((word) => word.replaceAll('\ufffd', '\udcff'));
  return decodeExactly(line)
    .split('\0')
    .slice(-1 - words.length, -1);
}
