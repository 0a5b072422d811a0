/** getopt's rules, over any table of flags. */
import { AllorError } from '../errors';
import { type Flag, longOf } from '../options/flags';

/** A row of either command's table. */
export type AnyFlag = Omit<Flag, 'name' | 'takes'> & {
  readonly name: string;
  readonly takes?: string | readonly string[];
};

export interface Grammar<F extends AnyFlag> {
  readonly flags: readonly F[];
  /** The letter to look up for this one, where that depends on what came before. */
  letterFor?(letter: string): string;
  /**
   * @param text Undefined for a flag that takes no value, or lacks its own.
   * @param isSeparate The value is a word of its own, and not attached to the flag.
   */
  set(flag: F, spelling: string, text: string | undefined, isSeparate: boolean): void;
  unknown(spelling: string): Error;
}

/** Hands each option to the grammar. Returns the operands, and apart from them the words after `--`. */
export function getopt<F extends AnyFlag>(
  argv: readonly string[],
  grammar: Grammar<F>,
): [operands: string[], afterDashes: string[]] {
  const operands: string[] = [];
  const rest = [...argv].reverse();
  for (let word = rest.pop(); word !== undefined && word !== '--'; word = rest.pop()) {
    if (word.startsWith('--')) readLong(word, rest, grammar);
    else if (word.startsWith('-') && word !== '-') readCluster(word, rest, grammar);
    else operands.push(word);
  }
  return [operands, rest.reverse()];
}

function readLong<F extends AnyFlag>(word: string, rest: string[], grammar: Grammar<F>): void {
  const equals = word.indexOf('=');
  const spelling = equals < 0 ? word : word.slice(0, equals);
  const flag = grammar.flags.find(
    ({ name, aliases }) => longOf(name) === spelling || aliases?.includes(spelling),
  );
  if (!flag) throw grammar.unknown(spelling);
  if (!flag.takes && equals >= 0) throw new AllorError('USAGE', spelling, 'it takes no value');
  const attached = equals < 0 ? undefined : word.slice(equals + 1);
  const own = attached ?? flag.implied;
  grammar.set(flag, spelling, flag.takes && (own ?? rest.pop()), own === undefined);
}

function readCluster<F extends AnyFlag>(word: string, rest: string[], grammar: Grammar<F>): void {
  const letters = [...word.slice(1)];
  for (const [index, letter] of letters.entries()) {
    const short = grammar.letterFor?.(letter) ?? letter;
    const flag = grammar.flags.find((known) => known.short === short);
    if (!flag) throw grammar.unknown(`-${letter}`);
    const attached = letters.slice(index + 1).join('');
    grammar.set(flag, `-${letter}`, flag.takes && (attached || rest.pop()), attached === '');
    if (flag.takes) return;
  }
}
