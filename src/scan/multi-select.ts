/** Runs several selectors over the same stretch of an input, behind one filter that they all share. */
import { type Scanner, type Span, selectAll } from './scanner';
import { EVERY_UNIT, NO_UNIT, type Selector } from './selector';
import { selectAmong } from './subset';

/** A selector, and the caller's name for it. */
export interface TaggedSelector<Tag> {
  readonly tag: Tag;
  readonly selector: Selector;
  /** The selector has a test of fields, and not only patterns. */
  readonly testsFields: boolean;
}

export interface MultiSelector<Tag> {
  /** A unit has to pass the filter before any selector can select it. */
  readonly filter: Selector;
  readonly selectors: readonly TaggedSelector<Tag>[];
}

export interface MultiSelection<Tag> {
  /** The start and the end of each unit that some selector selects. */
  readonly bounds: number[];
  /** For each of those units, the selectors that select it. Units may share a list. */
  readonly tags: (readonly Tag[])[];
}

/** The selector with which to step through an input: the filter, or the first selector if there is no filter. */
export function leadOf<Tag>({ filter, selectors }: MultiSelector<Tag>): Selector {
  if (selectors.length === 0) return NO_UNIT;
  return filter === EVERY_UNIT ? selectors[0].selector : filter;
}

/** @param leadBounds What `leadOf` selects in the span. It is not sought again. */
export async function selectEach<Tag>(
  units: Scanner,
  multi: MultiSelector<Tag>,
  span: Span,
  leadBounds: number[],
): Promise<MultiSelection<Tag>> {
  const { filter, selectors } = multi;
  const filtered = filter === EVERY_UNIT ? undefined : leadBounds;
  if (filtered?.length === 0) return { bounds: [], tags: [] };
  const found = new Map([[leadOf(multi), leadBounds]]);
  if (filtered) found.set(EVERY_UNIT, filtered);
  const pending = selectors.filter(({ selector }) => !found.has(selector));
  const testsFields = pending.some((each) => each.testsFields);
  const select =
    (filtered && pending.length > 0 && (await selectAmong(units, span, filtered, testsFields))) ||
    ((selector: Selector) => selectAll(units, selector, span));
  for (const { selector } of pending) if (!found.has(selector)) found.set(selector, await select(selector));
  return combine(
    selectors.map(({ tag }) => tag),
    selectors.map(({ selector }) => found.get(selector) as number[]),
    filtered,
  );
}

/** @param lists The bounds that each tag's selector selects. They count only where `filtered` has them too. */
function combine<Tag>(tags: Tag[], lists: number[][], filtered: number[] | undefined): MultiSelection<Tag> {
  if (tags.length === 1 && (!filtered || filtered === lists[0]))
    return { bounds: lists[0], tags: new Array(lists[0].length / 2).fill(tags) };
  const selection: MultiSelection<Tag> = { bounds: [], tags: [] };
  const cursors = lists.map(() => 0);
  for (let inFiltered = 0; ; ) {
    let start = Infinity;
    for (let each = 0; each < lists.length; each++)
      if (cursors[each] < lists[each].length) start = Math.min(start, lists[each][cursors[each]]);
    if (start === Infinity) return selection;
    const matching: Tag[] = [];
    let end = start;
    for (let each = 0; each < lists.length; each++) {
      if (cursors[each] === lists[each].length || lists[each][cursors[each]] !== start) continue;
      end = lists[each][cursors[each] + 1];
      cursors[each] += 2;
      matching.push(tags[each]);
    }
    while (filtered && inFiltered < filtered.length && filtered[inFiltered] < start) inFiltered += 2;
    if (filtered && filtered[inFiltered] !== start) continue;
    selection.bounds.push(start, end);
    selection.tags.push(matching);
  }
}
