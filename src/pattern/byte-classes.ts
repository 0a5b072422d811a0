import { CR, LF } from './characters';
import type { Nfa } from './nfa';

/** With more sets than this, telling bytes apart would take longer than it saves. */
const MAX_SETS_COMPARED = 2000;

/** The first byte of each stretch past ASCII whose bytes play the same part in UTF-8. */
const UTF8_ROLES = [0x80, 0x90, 0xa0, 0xc0, 0xc2, 0xe0, 0xe1, 0xed, 0xee, 0xf0, 0xf1, 0xf4, 0xf5];

/** For each byte, all the bytes that the pattern treats as it does that one. One transition serves them all. */
export function classifyBytes(nfa: Nfa, eol: number): number[][] {
  const { sets } = nfa.program;
  const kindOf = (byte: number): string | number => {
    if (byte >= 0x80) return nfa.uniform ? (UTF8_ROLES.findLast((first) => first <= byte) ?? byte) : byte;
    if (byte === eol || byte === CR || byte === LF || sets.length > MAX_SETS_COMPARED) return byte;
    let kind = String(nfa.sideOf(byte));
    for (const set of sets) kind += set.has(byte) ? 'y' : 'n';
    return kind;
  };
  const classes = new Map<string | number, number[]>();
  return Array.from({ length: 256 }, (_, byte) => {
    const kind = kindOf(byte);
    const members = classes.get(kind) ?? [];
    members.push(byte);
    classes.set(kind, members);
    return members;
  });
}
