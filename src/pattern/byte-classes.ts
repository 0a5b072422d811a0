import { CR, LF } from './characters';
import type { Nfa } from './nfa';

/** With more sets than this, telling bytes apart would take longer than the smaller table saves. */
const MAX_SETS_COMPARED = 2000;

/** The first byte of each stretch past ASCII whose bytes play the same part in UTF-8. */
const UTF8_ROLES = [0x80, 0x90, 0xa0, 0xc0, 0xc2, 0xe0, 0xe1, 0xed, 0xee, 0xf0, 0xf1, 0xf4, 0xf5];

export interface ByteClasses {
  /** The class of each byte. */
  readonly classes: Uint8Array;
  /** One byte of each class. */
  readonly examples: number[];
}

/** Groups the bytes that the pattern treats alike, so that the automaton's table needs one column for each group. */
export function classifyBytes(nfa: Nfa, eol: number): ByteClasses {
  const { sets } = nfa.program;
  const kindOf = (byte: number): string | number => {
    if (byte >= 0x80) return nfa.uniform ? (UTF8_ROLES.findLast((first) => first <= byte) ?? byte) : byte;
    if (byte === eol || byte === CR || byte === LF || sets.length > MAX_SETS_COMPARED) return byte;
    let kind = String(nfa.sideOf(byte));
    for (const set of sets) kind += set.has(byte) ? 'y' : 'n';
    return kind;
  };
  const classes = new Uint8Array(256);
  const examples: number[] = [];
  const known = new Map<string | number, number>();
  for (let byte = 0; byte < 256; byte++) {
    const kind = kindOf(byte);
    classes[byte] = known.get(kind) ?? examples.push(byte) - 1;
    known.set(kind, classes[byte]);
  }
  return { classes, examples };
}
