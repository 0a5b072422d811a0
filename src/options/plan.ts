import type { Anchor, LineFilter, Plan } from '../cut/plan';
import { type Pattern, type PatternStyle, parsePatterns } from '../pattern/parse';
import type { Task } from '../system/task';
import { longOf, type OptionName } from './flags';
import { follows } from './modes';
import { readPatternFile } from './pattern-file';
import type { Options, Patterns } from './types';
import { listOf } from './values';

export interface Planned {
  readonly plan: Plan;
  /** The patterns whose matches are shown in colour. */
  readonly highlights: readonly Pattern[];
  /** An empty pattern matches every line, and is usually an unset variable. */
  readonly hasEmptyPattern: boolean;
  /** Whether a pattern that has to match has characters past ASCII. */
  readonly seeksNonAscii: boolean;
}

/** Reads and parses the patterns, and puts the options about where to cut in the terms of the cut rules. */
export async function planCut(options: Options, task: Task): Promise<Planned> {
  const style = styleOf(options);
  const fromFiles: string[][] = [];
  for (const path of listOf(options.file)) fromFiles.push(await readPatternFile(path, !options.binary, task));
  let hasEmptyPattern = false;
  const parse = (...names: OptionName[]): Pattern | undefined => {
    const given = names.filter((name) => options[name] !== undefined);
    const sources = given.flatMap((name) =>
      name === 'file' ? fromFiles.flat() : listOf(options[name] as Patterns),
    );
    hasEmptyPattern ||= sources.some((source) =>
      typeof source === 'string' ? source.split('\n').includes('') : source.source === '(?:)',
    );
    return given.length === 0 ? undefined : parsePatterns(sources, style, `patterns of ${longOf(given[0])}`);
  };
  const start = parse('from', 'regexp', 'file', 'after', 'wait');
  const end = parse('until', 'through');
  const only = parse('only');
  const exclude = parse('exclude');
  const failOn = parse('failOn');

  const { context, beforeContext: before = context, afterContext: after = context } = options;
  const counted = start ?? end;
  const nth = options.nth ?? options.maxCount ?? (options.last ? -1 : 1);
  const anchor = (pattern: Pattern, count: number, keepsLine: boolean, shift = 0): Anchor => ({
    selection: options.invertMatch && pattern === counted ? { exclude: pattern } : { include: pattern },
    nth: count,
    keepsLine,
    shift: only ? 0 : shift,
  });
  const filter: LineFilter = {
    selection: { include: only, exclude },
    context: only && (before ?? after) !== undefined ? { before: before ?? 0, after: after ?? 0 } : undefined,
  };
  const plan: Plan = {
    dropFirst: options.dropFirst ?? 0,
    dropLast: options.dropLast ?? 0,
    start: start && anchor(start, nth, options.after === undefined, before),
    end: end && anchor(end, options.endNth ?? (start ? 1 : nth), options.until === undefined, after),
    openEnd: options.openEnd ?? false,
    filter: only || exclude ? filter : undefined,
    head: options.wait === undefined ? options.head : 1,
    tail: options.tail,
    complement: options.complement ?? false,
    orAll: options.or !== 'none' && !follows(options),
    failOn: failOn && { include: failOn },
    savesRemoved: options.saveRemoved !== undefined,
  };
  const sought = [start, end, only].filter((pattern) => pattern !== undefined);
  return {
    plan,
    highlights: sought.filter((pattern) => !(options.invertMatch && pattern === counted)),
    hasEmptyPattern,
    seeksNonAscii: sought.some((pattern) => !pattern.isAscii),
  };
}

function styleOf(options: Options): PatternStyle {
  const { extendedRegexp, fixedStrings, perlRegexp } = options;
  return {
    syntax: extendedRegexp ? 'extended' : fixedStrings ? 'fixed' : perlRegexp ? 'perl' : 'basic',
    ignoreCase: options.ignoreCase ?? false,
    extent: options.lineRegexp ? 'line' : options.wordRegexp ? 'word' : 'part',
    accents: !options.binary,
  };
}
