// The cut rules, written naively over an array of lines. Patterns are plain substrings.

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what escape sequences are made of
const ESCAPE = /\x1b\[[\d;]*[a-z]|\x1b\][^\x07]*\x07/g;

/** The function tells whether a line has a pattern, or with `earlier`, whether it has one after that other. */
function matcherOf(lines, { ignoreColor }) {
  return (index, pattern, earlier = '') => {
    const line = ignoreColor ? lines[index].replace(ESCAPE, '') : lines[index];
    return line.includes(pattern, line.indexOf(earlier) + earlier.length);
  };
}

/**
 * Step 2, among the lines `region`. Each range has its `first` and `last` line, and `hasLostMarker`.
 * Without any range, `missed` says why. `isUnended` tells that the last start has no end.
 */
function rangesOf(lines, options, region) {
  const has = matcherOf(lines, options);
  const { invertMatch: inverted = false, nth = 1, within = Infinity, each } = options;
  const start = options.from ?? options.after ?? options.at;
  const end = options.until ?? options.through;
  const isStart = (index) => has(index, start) !== inverted;
  const isEnd = (index) => has(index, end) !== (inverted && start === undefined);
  const pick = (indexes, count) => indexes.at(count > 0 ? count - 1 : count);
  const near = nth > 0 ? region.slice(0, within) : region.slice(Math.max(0, region.length - within));

  const ranges = [];
  let isUnended = false;
  let startLine = start === undefined ? -1 : pick(near.filter(isStart), nth);
  if (startLine === undefined) return { ranges, missed: 'start' };
  while (startLine !== undefined) {
    const below = (start === undefined ? near : region).filter((index) => index > startLine);
    const endNth = options.endNth ?? (start === undefined ? nth : 1);
    const own = options.at || (options.sameLine && has(startLine, end, start)) ? [startLine] : [];
    const endLine = pick([...own, ...below.filter((index) => end !== undefined && isEnd(index))], endNth);
    isUnended = end !== undefined && endLine === undefined && !options.openEnd;
    if (isUnended) break;
    const last = (endLine ?? Infinity) - Number('until' in options);
    const between = below.filter((index) => index < (endLine ?? Infinity));
    const hasLostMarker = Boolean(start && end) && between.some(isStart);
    ranges.push({ first: startLine + Number('after' in options), last, hasLostMarker });
    startLine = each ? region.find((index) => index > last && isStart(index)) : undefined;
  }
  return { ranges, isUnended, missed: ranges.length === 0 ? 'end' : undefined };
}

/** The first lines of `indexes`: so many, or as many as fit in a size such as `10B`. */
function take(indexes, amount, sizes) {
  if (typeof amount === 'number') return indexes.slice(0, amount);
  const sizeOf = (some) => some.reduce((sum, index) => sum + sizes[index], 0);
  return indexes.filter((_, at) => sizeOf(indexes.slice(0, at + 1)) <= Number.parseInt(amount, 10));
}

/** Where `--since` with this time starts among the lines `region`, as an index into that. */
function placeOf(time, region, times) {
  const first = region.findIndex((index) => times[index] >= time);
  if (first === region.findIndex((index) => times[index] !== undefined)) return 0;
  return first < 0 ? region.length : first;
}

/**
 * Returns whether there is a match, and the indexes of the lines that go to stdout, with context marked.
 * @param facts For each line its size, and for a log its time and whether it passes `where`.
 */
function model(lines, options, { sizes, times, passes }) {
  const has = matcherOf(lines, options);
  const everything = lines.map((_, index) => index);
  const [header, body] = [everything.slice(0, options.header ?? 0), everything.slice(options.header ?? 0)];
  const only = options.only ?? options.where;
  const { since, exclude, context, beforeContext: before = context, afterContext: after = context } = options;
  const left = body.slice(options.dropFirst ?? 0, Math.max(0, body.length - (options.dropLast ?? 0)));
  const region = left.slice(...[since, options.before].map((time) => time && placeOf(time, left, times)));
  const { ranges, missed } = rangesOf(lines, options, region);
  const hasLostMarker = Boolean(options.each) && ranges.some((range) => range.hasLostMarker);
  const miss = (keepsAll) => ({
    matched: false,
    kept: keepsAll && options.or !== 'none' ? everything : [],
    hasLostMarker,
  });
  if ((since ?? options.before) && region.length === 0) return miss(options.complement);
  if (missed) return { ...miss(true), fellBack: true };

  const [up, down] = [before ?? 0, after ?? 0];
  const hasStart = (options.from ?? options.after ?? options.at) !== undefined;
  const inRanges = region.filter((index) =>
    ranges.some(({ first, last }) =>
      only ? index >= first && index <= last : (!hasStart || index >= first - up) && index <= last + down,
    ),
  );
  const selected = inRanges.filter(
    (index) =>
      (!options.only || has(index, only)) &&
      (!options.where || passes[index]) &&
      !(exclude && has(index, exclude)),
  );
  if (only && selected.length === 0) return miss(options.complement);
  const isNear = (at, hit) => at >= inRanges.indexOf(hit) - up && at <= inRanges.indexOf(hit) + down;
  let kept = only ? inRanges.filter((_, at) => selected.some((hit) => isNear(at, hit))) : selected;
  if ('head' in options) kept = take(kept, options.head, sizes);
  if ('tail' in options) kept = take(kept.toReversed(), options.tail, sizes).toReversed();
  if (options.complement)
    return { matched: true, kept: everything.filter((index) => !kept.includes(index)), hasLostMarker };
  return {
    matched: true,
    kept: [...header, ...kept],
    separates: Boolean(only) && !options.noGroupSeparator && (before ?? after) !== undefined,
    context: kept.filter((index) => !selected.includes(index)),
    hasLostMarker,
  };
}

module.exports = { matcherOf, model, rangesOf };
