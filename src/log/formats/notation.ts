/**
 * The notation of formats. A notation has to fit the start of a line, and whatever follows it is let be.
 *
 * | Notation                 | Fits                                                       |
 * | ------------------------ | ---------------------------------------------------------- |
 * | `%{word}`                | A piece from `pieces.ts`                                   |
 * | `%{word:user}`           | The same, and names that part of the line                  |
 * | `(a|b)`, `(?<name>a|b)`  | The first alternative that fits. That choice is then final |
 * | `(a)?`                   | `a`, or else nothing                                       |
 * | Any other character      | Itself                                                     |
 */
import { NO_MATCH, PIECES, type Piece } from './pieces';

/** One step fits one byte, one piece, or one of several alternatives. */
interface NotationStep {
  readonly byte: number;
  readonly piece: Piece | undefined;
  readonly alternatives: readonly Notation[] | undefined;
  readonly name: string | undefined;
  /** The text stands in quotes, where a backslash starts an escape. */
  readonly isQuoted: boolean;
}

export type Notation = readonly NotationStep[];

const TOKEN = /%\{(\w+)(?::(\w+))?\}|\((?:\?<(\w+)>)?|\)\??|./gy;
const MAX_PARTS = 32;
const BLANK_STEP: NotationStep = {
  byte: -1,
  piece: undefined,
  alternatives: undefined,
  name: undefined,
  isQuoted: false,
};

export function compileNotation(text: string): Notation {
  const open: { name?: string; alternatives: NotationStep[][] }[] = [{ alternatives: [[]] }];
  const add = (step: Partial<NotationStep>): void => {
    open
      .at(-1)
      ?.alternatives.at(-1)
      ?.push({ ...BLANK_STEP, ...step });
  };
  for (const [token, piece, partName, groupName] of text.matchAll(TOKEN)) {
    if (piece) {
      if (!PIECES[piece]) throw new Error(`there is no piece named ${piece}`);
      add({ piece: PIECES[piece], name: partName, isQuoted: piece.startsWith('quoted') });
    } else if (token[0] === '(') open.push({ name: groupName, alternatives: [[]] });
    else if (token === '|') open.at(-1)?.alternatives.push([]);
    else if (token[0] === ')') {
      const { name, alternatives } = open.pop() as (typeof open)[number];
      add({ name, alternatives: token === ')?' ? [...alternatives, []] : alternatives });
    } else add({ byte: token.charCodeAt(0) });
  }
  return open[0].alternatives[0];
}

/** The named parts of the line that was last matched. */
export class NamedParts {
  count = 0;
  readonly steps: NotationStep[] = new Array(MAX_PARTS).fill(BLANK_STEP);
  readonly starts = new Uint32Array(MAX_PARTS);
  readonly ends = new Uint32Array(MAX_PARTS);

  match(notation: Notation, bytes: Buffer, from: number, end: number): boolean {
    this.count = 0;
    return this.fit(notation, bytes, from, end) !== NO_MATCH;
  }

  /** The index of the part with this name, or -1. */
  indexOf(name: string): number {
    for (let index = 0; index < this.count; index++) if (this.steps[index].name === name) return index;
    return -1;
  }

  private fit(notation: Notation, bytes: Buffer, from: number, end: number): number {
    let at = from;
    for (let index = 0; index < notation.length; index++) {
      const step = notation[index];
      if (step.byte >= 0) {
        if (bytes[at++] !== step.byte) return NO_MATCH;
        continue;
      }
      const start = at;
      at = step.piece ? step.piece(bytes, at, end) : this.fitAny(step.alternatives ?? [], bytes, at, end);
      if (at === NO_MATCH) return NO_MATCH;
      if (step.name === undefined) continue;
      this.steps[this.count] = step;
      this.starts[this.count] = start;
      this.ends[this.count++] = at;
    }
    return at;
  }

  private fitAny(alternatives: readonly Notation[], bytes: Buffer, from: number, end: number): number {
    const { count } = this;
    for (let index = 0; index < alternatives.length; index++) {
      const at = this.fit(alternatives[index], bytes, from, end);
      if (at !== NO_MATCH) return at;
      this.count = count;
    }
    return NO_MATCH;
  }
}
