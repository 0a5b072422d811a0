import { AllorError } from '../errors';
import type { Fold } from './case';
import { codeOf } from './characters';
import { MAX_DEPTH, MAX_REPEAT } from './limits';
import type { Literals } from './literals';
import type { Node } from './tree';

const SHOWN_LENGTH = 60;

function patternSubject(source: string): string {
  return `pattern '${source.length > SHOWN_LENGTH ? `${source.slice(0, SHOWN_LENGTH)}...` : source}'`;
}

/** A position in the text of a pattern, with what every syntax needs to read on from there. */
export class Cursor {
  at = 0;

  constructor(
    readonly source: string,
    private readonly literals: Literals,
  ) {}

  get done(): boolean {
    return this.at >= this.source.length;
  }

  sees(text: string): boolean {
    return this.source.startsWith(text, this.at);
  }

  /** The next character, or '' at the end. */
  peek(): string {
    return this.done ? '' : String.fromCodePoint(this.source.codePointAt(this.at) ?? 0);
  }

  next(): string {
    const character = this.peek();
    this.at += character.length;
    return character;
  }

  take(text: string): boolean {
    const found = this.sees(text);
    if (found) this.at += text.length;
    return found;
  }

  /** Takes what a sticky expression matches here. */
  match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.source);
    if (found) this.at += found[0].length;
    return found;
  }

  /** The node for `first`, which was just taken, together with any accents that follow it. */
  literal(first: string, fold: Fold | undefined): Node {
    let letter = first;
    while (codeOf(this.peek()) > 0x7f && this.literals.joins(letter, this.peek())) letter += this.next();
    return this.literals.of(letter, fold);
  }

  checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.failLimit(`groups and repeats nest deeper than the limit of ${MAX_DEPTH}`);
  }

  count(digits: string): number {
    if (Number(digits) > MAX_REPEAT) this.failLimit(`a repeat count is over the limit of ${MAX_REPEAT}`);
    return Number(digits);
  }

  fail(problem: string): never {
    throw new AllorError('PATTERN', patternSubject(this.source), problem);
  }

  private failLimit(problem: string): never {
    throw new AllorError('LIMIT', patternSubject(this.source), problem);
  }
}
