import { CR } from './characters';
import { Op, type Program } from './program';

/**
 * For each byte: 0 if no match can start at it, other than at the start of a line. The backtracker passes over
 * such bytes without trying them.
 */
export function startingBytes({ start, ops, nexts, args, sets, assertions }: Program): Uint8Array {
  const canStart = new Uint8Array(256).fill(1, 0x80);
  canStart[CR] = 1;
  const reached = new Set([start]);
  const firstSets = new Set<number>();
  for (const step of reached) {
    const op = ops[step];
    if (op === Op.Take) firstSets.add(args[step]);
    else if (op === Op.Fork) reached.add(nexts[step]).add(args[step]);
    else if (op === Op.Mark || op === Op.Capture) reached.add(nexts[step]);
    else if (op !== Op.Assert) return canStart.fill(1);
    else if (assertions[args[step]] !== 'lineStart') reached.add(nexts[step]);
  }
  for (const index of firstSets)
    for (let byte = 0; byte < 0x80; byte++) if (sets[index].has(byte)) canStart[byte] = 1;
  return canStart;
}
