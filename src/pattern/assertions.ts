import { EDGE, FINAL_CR, LF } from './characters';
import { ASCII_WORD, WORD } from './classes';

/** All that an assertion needs to know of the character on one side of it. */
export enum Side {
  Edge,
  FinalCr,
  Newline,
  AsciiWord,
  OtherWord,
  Other,
}

export type Assertion = keyof typeof RULES;

type Rule = (before: Side, after: Side) => boolean;

const isWord = (side: Side): boolean => side === Side.AsciiWord || side === Side.OtherWord;
const isAsciiWord = (side: Side): boolean => side === Side.AsciiWord;
const isEnd = (side: Side): boolean => side === Side.Edge || side === Side.FinalCr;

export const RULES = {
  lineStart: (before) => before === Side.Edge,
  lineEnd: (_, after) => isEnd(after),
  // A line holds newlines of its own only with -z.
  innerStart: (before, after) => before === Side.Edge || (before === Side.Newline && after !== Side.Edge),
  innerEnd: (_, after) => isEnd(after) || after === Side.Newline,
  wordStart: (before, after) => !isWord(before) && isWord(after),
  wordEnd: (before, after) => isWord(before) && !isWord(after),
  wordEdge: (before, after) => isWord(before) !== isWord(after),
  notWordEdge: (before, after) => isWord(before) === isWord(after),
  noWordBefore: (before) => !isWord(before),
  noWordAfter: (_, after) => !isWord(after),
  asciiEdge: (before, after) => isAsciiWord(before) !== isAsciiWord(after),
  notAsciiEdge: (before, after) => isAsciiWord(before) === isAsciiWord(after),
  noAsciiWordBefore: (before) => !isAsciiWord(before),
  noAsciiWordAfter: (_, after) => !isAsciiWord(after),
} satisfies Record<string, Rule>;

export function sideOf(character: number): Side {
  if (character === EDGE) return Side.Edge;
  if (character === FINAL_CR) return Side.FinalCr;
  if (character === LF) return Side.Newline;
  if (character < 0x80) return ASCII_WORD.has(character) ? Side.AsciiWord : Side.Other;
  return WORD.has(character) ? Side.OtherWord : Side.Other;
}

/** Whether the assertion treats `side` as it does any other character. */
export function isBlindTo(assertion: Assertion, side: Side): boolean {
  const rule: Rule = RULES[assertion];
  return [Side.Edge, Side.AsciiWord, Side.Other].every(
    (other) => rule(side, other) === rule(Side.Other, other) && rule(other, side) === rule(other, Side.Other),
  );
}
