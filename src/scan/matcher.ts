import { AllorError } from '../errors';
import { BLOCK_BYTES, type Lines } from '../input/block';
import { Backtracker, type Line } from '../pattern/backtracker';
import { CR } from '../pattern/characters';
import type { LineEnds } from '../pattern/dfa';
import { MAX_BACKTRACKING } from '../pattern/limits';
import type { Pattern } from '../pattern/parse';
import type { Task } from '../system/task';
import { Filter, type FilterMode } from './filter';
import type { Kernel } from './kernel';
import { CACHE_BYTES, Table } from './table';

/** The start and end address of each line, in order. Valid until the same matcher is asked again. */
export type Hits = Uint32Array;

/** Settings that change the speed and never the result. */
export interface Tuning {
  readonly blockBytes?: number;
  readonly filter?: FilterMode;
  readonly cacheBytes?: number;
}

/** A block has at most as many lines as one read has bytes, and one long line. */
const MAX_LINES = BLOCK_BYTES + 2;
const MOVES_BETWEEN_BREATHS = 200_000;
const HIGHLIGHT_MOVES = 2_000_000;

/** Says which lines of a block match a pattern: by needles, then the automaton, then if need be the backtracker. */
export class Matcher {
  private readonly table: Table;
  private readonly filter: Filter;
  private readonly hits: number;
  private readonly others: number;
  private confirmer: Backtracker | undefined;
  private highlighter: Backtracker | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly pattern: Pattern,
    private readonly ends: LineEnds,
    tuning: Tuning,
  ) {
    this.table = new Table(kernel, pattern.tree, ends, tuning.cacheBytes ?? CACHE_BYTES);
    this.filter = new Filter(kernel, pattern.tree, ends.eol, tuning.filter ?? 'auto');
    this.hits = kernel.reserve(MAX_LINES * 8);
    this.others = kernel.reserve(MAX_LINES * 8);
  }

  /** The first `most` lines that match, or with `invert` that do not. */
  async select(lines: Lines, most: number, invert: boolean, task: Task): Promise<Hits> {
    const { kernel } = this;
    const room = Math.min(most, MAX_LINES);
    const wanted = invert ? MAX_LINES : room;
    let count = await this.scan(lines, this.pattern.backtracks ? MAX_LINES : wanted, task);
    if (this.pattern.backtracks) count = await this.confirm(lines, count, wanted, task);
    if (invert)
      count = kernel.call.otherLines(
        lines.from,
        lines.to,
        this.hits,
        count,
        this.others,
        room,
        this.ends.eol,
      );
    const first = (invert ? this.others : this.hits) / 4;
    return kernel.words.subarray(first, first + count * 2);
  }

  /** The start and end of each match within one line. A line that takes too long gets no more of them. */
  spansIn(lines: Lines, start: number, end: number): [number, number][] {
    this.highlighter ??= new Backtracker(this.pattern.tree, this.pattern.prefersLongest);
    const { highlighter } = this;
    const line = this.lineOf(lines, start, end);
    const spans: [number, number][] = [];
    for (let from = start; from < line.end; ) {
      highlighter.begin(line, from);
      highlighter.run(HIGHLIGHT_MOVES + 20 * (end - start));
      const { matchStart, matchEnd } = highlighter;
      if (matchEnd < 0) break;
      if (matchEnd > matchStart) spans.push([matchStart, matchEnd]);
      from = Math.max(matchEnd, matchStart + 1);
      while (matchEnd === matchStart && (line.bytes[from] & 0xc0) === 0x80) from++;
    }
    return spans;
  }

  private async scan(lines: Lines, room: number, task: Task): Promise<number> {
    const { kernel, table, filter } = this;
    const { call } = kernel;
    const { eol } = this.ends;
    // To the kernel, the terminator added to an unfinished last line would turn a CR before it into a CRLF.
    const endsInBareCr =
      lines.unterminated && lines.to - 2 >= lines.from && kernel.bytes[lines.to - 2] === CR;
    const to = endsInBareCr ? call.lineStart(lines.from, lines.to - 1, eol) : lines.to;
    filter.use(lines.from, to);
    table.use();
    let count = 0;
    let walked = 0;
    for (let at = lines.from; at < lines.to && count < room; ) {
      count += call.selectLines(at, to, this.hits + count * 8, room - count, eol);
      walked += call.bytesWalked();
      at = call.stoppedAt();
      if (at === lines.to || count === room) break;
      const end = call.lineEnd(at, eol);
      if (await table.test(at, at < to ? end : end - 1, at < to, task)) this.store(count++, at, end);
      at = end;
    }
    filter.charge(call.probeMisses(), walked);
    return count;
  }

  /** Keeps those of the automaton's `count` lines that really match. */
  private async confirm(lines: Lines, count: number, room: number, task: Task): Promise<number> {
    this.confirmer ??= new Backtracker(this.pattern.tree, false);
    const { confirmer, kernel } = this;
    let kept = 0;
    for (let index = 0; index < count && kept < room; index++) {
      const start = kernel.words[this.hits / 4 + index * 2];
      const end = kernel.words[this.hits / 4 + index * 2 + 1];
      confirmer.begin(this.lineOf(lines, start, end), start);
      let verdict = confirmer.run(MOVES_BETWEEN_BREATHS);
      for (
        let moves = 0;
        verdict === 'unfinished' && moves < MAX_BACKTRACKING;
        moves += MOVES_BETWEEN_BREATHS
      ) {
        await task.breathe();
        verdict = confirmer.run(MOVES_BETWEEN_BREATHS);
      }
      if (verdict === 'match') this.store(kept++, start, end);
      else if (verdict !== 'none') throw tooSlow(lines, start);
      if (index % 8 === 7) await task.breathe();
    }
    return kept;
  }

  private lineOf(lines: Lines, start: number, end: number): Line {
    const { bytes } = this.kernel;
    const terminated = !(lines.unterminated && end === lines.to);
    const hasCrlf = this.ends.crlf && terminated && end - 2 >= start && bytes[end - 2] === CR;
    return { bytes, start, end: end - 1, finalCr: hasCrlf ? end - 2 : -1 };
  }

  private store(index: number, start: number, end: number): void {
    this.kernel.words[this.hits / 4 + index * 2] = start;
    this.kernel.words[this.hits / 4 + index * 2 + 1] = end;
  }
}

function tooSlow(lines: Lines, start: number): AllorError {
  const problem = `the line at byte ${lines.block.offsetOf(start)} is past the limit on backtracking`;
  return new AllorError('LIMIT', lines.name, `${problem}; use fewer back-references or look-arounds`);
}
