// The cut rules, written naively over an array of lines. Patterns are plain substrings.

/** Returns whether there is a match, and the indexes of the lines that go to stdout, with context marked. */
function model(lines, options) {
  const everything = lines.map((_, index) => index);
  const has = (index, pattern) => lines[index].includes(pattern);
  const pick = (indexes, pattern, nth, inverted) =>
    indexes.filter((index) => has(index, pattern) !== inverted).at(nth > 0 ? nth - 1 : nth);
  const { only, exclude, context, beforeContext: before = context, afterContext: after = context } = options;
  const miss = (keepsAll) => ({ matched: false, kept: keepsAll && options.or !== 'none' ? everything : [] });

  let kept = everything.slice(options.dropFirst ?? 0, Math.max(0, lines.length - (options.dropLast ?? 0)));
  const start = options.from ?? options.after;
  const end = options.until ?? options.through;
  const inverted = options.invertMatch ?? false;
  let startLine = -1;
  let [first, last] = [0, Infinity];
  if (start !== undefined) {
    startLine = pick(kept, start, options.nth ?? 1, inverted);
    if (startLine === undefined) return { ...miss(true), fellBack: true };
    first = startLine + Number('after' in options) - (only ? 0 : (before ?? 0));
  }
  if (end !== undefined) {
    const nth = options.endNth ?? (start === undefined ? (options.nth ?? 1) : 1);
    const endLine = pick(
      kept.filter((index) => index > startLine),
      end,
      nth,
      inverted && start === undefined,
    );
    if (endLine === undefined && !options.openEnd) return { ...miss(true), fellBack: true };
    last = (endLine ?? Infinity) - Number('until' in options) + (only ? 0 : (after ?? 0));
  }
  kept = kept.filter((index) => index >= first && index <= last);

  const selected = kept.filter((index) => (!only || has(index, only)) && !(exclude && has(index, exclude)));
  if (only && selected.length === 0) return miss(options.complement);
  const [up, down] = only ? [before ?? 0, after ?? 0] : [0, 0];
  kept = kept.filter((index) => selected.some((hit) => index >= hit - up && index <= hit + down));
  if ('head' in options) kept = kept.slice(0, options.head);
  if ('tail' in options) kept = kept.slice(Math.max(0, kept.length - options.tail));
  if (options.complement) return { matched: true, kept: everything.filter((index) => !kept.includes(index)) };
  const separates = Boolean(only) && (before ?? after) !== undefined;
  return { matched: true, kept, separates, context: kept.filter((index) => !selected.includes(index)) };
}

module.exports = { model };
