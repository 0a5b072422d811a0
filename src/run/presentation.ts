import type { Lines } from '../input/block';
import { nameOf } from '../input/open';
import type { Input } from '../options/types';
import type { Decoration } from '../output/decorator';
import type { Scanner } from '../scan/scanner';
import { isTerminal } from '../system/descriptors';
import type { Run } from './context';

/** Whether the result goes where people read it, and so is decoded. */
export function showsText({ job: { destination }, listener }: Run): boolean {
  if (destination.kind === 'stream') return listener.wantsText ?? Object(destination.stream).isTTY === true;
  return destination.kind === 'stdout' && isTerminal(1);
}

/** How an input's lines are dressed. Undefined if they go out as they are stored. */
export function decorationOf(run: Run, input: Input, scanner: Scanner): Decoration | undefined {
  const { options, destination, highlights, follows, inputs } = run.job;
  if (destination.kind === 'none') return undefined;
  const asText = showsText(run);
  const suitsColour =
    asText && !run.listener.wantsText && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const colours = options.color === 'always' || (options.color !== 'never' && suitsColour);
  const findMatches = (lines: Lines, start: number, end: number): [number, number][] =>
    mergeSpans(highlights.flatMap((pattern) => scanner.matcherFor(pattern).spansIn(lines, start, end)));
  const fileName = follows && inputs.length > 1 ? nameOf(input) : undefined;
  const { lineNumber: numbers, timestamps } = options;
  const decodes = asText && scanner.text.format.decode !== undefined;
  if (!(numbers || timestamps || fileName || decodes || (colours && highlights.length > 0))) return undefined;
  return { fileName, timestamps, numbers, asText, findMatches: colours ? findMatches : undefined };
}

function mergeSpans(spans: [number, number][]): [number, number][] {
  const merged: [number, number][] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}
