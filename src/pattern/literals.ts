import type { Fold } from './case';
import { setOf, withCases } from './char-set';
import { codeOf } from './characters';
import { type Node, one, sequence } from './tree';

/** No character below this one combines with the one before it. */
const FIRST_COMBINING = 0x300;

/** Makes the nodes for literal text. Equal text gets the same node, which keeps long word lists small. */
export class Literals {
  private readonly made = new Map<Fold | undefined, Map<string, Node>>();

  /** @param accents Whether composed and decomposed spellings match each other. */
  constructor(private readonly accents: boolean) {}

  /** Whether `next` is an accent of `letter`, or with Korean a further part of its syllable. */
  joins(letter: string, next: string): boolean {
    if (!this.accents || codeOf(next) < FIRST_COMBINING) return false;
    const apart = letter.normalize('NFC') + next.normalize('NFC');
    return (letter + next).normalize('NFC') !== apart;
  }

  /** The node for one letter with its accents. */
  of(letter: string, fold: Fold | undefined): Node {
    const made = this.made.get(fold) ?? new Map<string, Node>();
    const node = made.get(letter) ?? this.spellings(letter, fold);
    this.made.set(fold, made.set(letter, node));
    return node;
  }

  private spellings(letter: string, fold: Fold | undefined): Node {
    const spellings = new Set([letter]);
    if (this.accents && letter > '\x7f' && letter.normalize('NFC') !== letter.normalize('NFD')) {
      spellings.add(letter.normalize('NFC')).add(letter.normalize('NFD'));
    }
    const spell = (character: string): Node => {
      const set = setOf([codeOf(character)]);
      return one(fold ? withCases(set, fold) : set);
    };
    const items = [...spellings].map((spelling) => sequence([...spelling].map(spell)));
    return items.length === 1 ? items[0] : { kind: 'choice', items, spellings: true };
  }
}
