import type { Source } from '../input/source';
import type { Scanner, Span } from '../scan/scanner';
import type { Selector } from '../scan/selector';
import type { Batches, Edit, Outcome } from './batch';
import type { Period } from './time-plan';

/** Where a cut starts or ends. */
export interface Anchor {
  readonly selector: Selector;
  /** Which of the selected units. A negative number counts from the bottom. */
  readonly nth: number;
  readonly keepsUnit: boolean;
  /** How many units further out the cut lies. */
  readonly shift: number;
  /** The match has to lie in this many units from the top, or for a negative count from the bottom. */
  readonly within?: number;
  /** For an end that may lie in the unit that starts the range: whether it does. */
  readonly isInStart?: (scanner: Scanner, start: Span) => Promise<boolean>;
}

export interface Amount {
  readonly count: number;
  readonly of: 'units' | 'bytes';
}

export interface Filter {
  readonly selector: Selector;
  /** Units of context. Where there is any, even of 0 units, groups are set apart by `--`. */
  readonly context?: { readonly before: number; readonly after: number };
}

/** The content of `--replace-with` or `--insert`, once it has been read. */
export interface NewContent {
  /** The result for one input. */
  in(cutting: Cutting, wholeLines: boolean): Batches;
  /** Whether a second run would find the content, or its markers, and lengthen the input again. */
  growsAgain(cutting: Cutting, edit: Edit): Promise<boolean>;
  close(): void;
}

/** What to keep. The steps apply in the order of the fields. */
export interface Plan {
  readonly header: number;
  readonly dropFirst: number;
  readonly dropLast: number;
  readonly period?: Period;
  readonly start?: Anchor;
  readonly end?: Anchor;
  readonly openEnd: boolean;
  readonly each: boolean;
  /** A start that matches again inside a range is an error. */
  readonly guardsMarkers: boolean;
  readonly filter?: Filter;
  readonly head?: Amount;
  readonly tail?: Amount;
  readonly complement: boolean;
  /** Whether a start or end that is not found leaves the whole input, or nothing. */
  readonly orAll: boolean;
  /** It takes the place of steps 3 to 5. The options leave it out, since it has to be read. */
  readonly replacement?: NewContent;
  /** The content goes in at the start, and replaces nothing. */
  readonly inserts: boolean;
  /** Where the content is added if the start is not found. */
  readonly orAdd?: 'append' | 'prepend';
  readonly failOn?: Selector;
  /** The removed lines are wanted too, so none may be let go before it is known that they are removed. */
  readonly savesRemoved: boolean;
  /** The result goes over the input, or would without a dry run. What the cut leaves out is then lost. */
  readonly isInPlace?: boolean;
  /** Nobody will look at the result, so the cut can stop once it is sure to match. */
  readonly wantsOnlyMatched?: boolean;
}

/** What the steps of one cut share. */
export interface Cutting {
  readonly scanner: Scanner;
  readonly plan: Plan;
  readonly outcome: Outcome;
  /** When following: the end of what was there at first. */
  readonly horizon: number | undefined;
  /** A scanner of the same units, over other bytes in the same format. Only the latest one may be used. */
  scannerOver(source: Source): Promise<Scanner>;
  /** Is told of each range of `--each`, with the units that match its start and its end. */
  onRange?(start: Span, end: Span | undefined): Promise<void>;
}
