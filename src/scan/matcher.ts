import { AllorError } from '../errors';
import { type Block, type Lines as BlockLines, FILTER_BLOCK_BYTES } from '../input/block';
import { Backtracker, type Line, type Verdict } from '../pattern/backtracker';
import { CR } from '../pattern/characters';
import type { LineEnds } from '../pattern/dfa';
import { MAX_BACKTRACKING } from '../pattern/limits';
import type { Pattern } from '../pattern/parse';
import type { Node } from '../pattern/tree';
import type { Task } from '../system/task';
import { Filter, type FilterMode } from './filter';
import type { Hits } from './hits';
import type { Kernel } from './kernel';
import { CACHE_BYTES, Table } from './table';

/** They need not lie in a block, as long as their offsets can be told. */
type Lines = Omit<BlockLines, 'block'> & { readonly block: Pick<Block, 'offsetOf'> };

/** Settings that change the speed and never the result. */
export interface Tuning {
  readonly blockBytes?: number;
  readonly filter?: FilterMode;
  readonly cacheBytes?: number;
  readonly threads?: boolean;
}

/** No more lines than this are given at a time, except to a search, which then gets only this many hits. */
export const MAX_LINES = FILTER_BLOCK_BYTES + 2;
const FEW_LINES = 8192;
const MOVES_BETWEEN_BREATHS = 200_000;

/** Says which lines of a block match a pattern: by needles, then the automaton, then if need be the backtracker. */
export class Matcher {
  private readonly table: Table;
  private readonly filter: Filter;
  /** A list of lines, with room for `capacity`. */
  private hits = 0;
  private capacity = 0;
  private confirmer: Backtracker | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly pattern: Pattern,
    private readonly ends: LineEnds,
    tuning: Tuning,
  ) {
    this.table = new Table(kernel, pattern.tree, ends, tuning.cacheBytes ?? CACHE_BYTES);
    this.filter = new Filter(kernel, pattern.tree, ends.eol, tuning.filter ?? 'auto');
  }

  /** The first `most` lines that match. */
  async select(lines: Lines, most: number, task: Task): Promise<Hits> {
    const { confirmation } = this.pattern;
    const hits = await this.candidates(lines, task, confirmation ? Infinity : most);
    return confirmation
      ? this.first(await this.confirm(confirmation, lines, hits.length / 2, most, task))
      : hits;
  }

  /** The first `most` lines that the automaton accepts: those that match, and for some patterns a few more. */
  async candidates(lines: Lines, task: Task, most = Infinity): Promise<Hits> {
    if (this.capacity < Math.min(lines.to - lines.from, MAX_LINES)) {
      this.capacity = Math.min(
        Math.max(2 * (lines.to - lines.from), FEW_LINES, 4 * this.capacity),
        MAX_LINES,
      );
      this.hits = this.kernel.reserve(this.capacity * 8);
    }
    return this.first(await this.scan(lines, Math.min(most, this.capacity), task));
  }

  lineOf(lines: Lines, start: number, end: number): Line {
    const { bytes } = this.kernel;
    const terminated = !(lines.unterminated && end === lines.to);
    const hasCrlf = this.ends.crlf && terminated && end - 2 >= start && bytes[end - 2] === CR;
    return { bytes, start, end: end - 1, finalCr: hasCrlf ? end - 2 : -1 };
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
  private async confirm(tree: Node, lines: Lines, count: number, room: number, task: Task): Promise<number> {
    this.confirmer ??= new Backtracker(tree, false, false);
    const { confirmer, kernel } = this;
    const { backtracks } = this.pattern;
    let kept = 0;
    for (let index = 0; index < count && kept < room; index++) {
      const start = kernel.words[this.hits / 4 + index * 2];
      const end = kernel.words[this.hits / 4 + index * 2 + 1];
      // A pattern that is promised linear time gets a linear budget, and past that the automaton's word stands.
      const budget = backtracks ? MAX_BACKTRACKING : linearBudget(end - start);
      confirmer.begin(this.lineOf(lines, start, end), start);
      let verdict: Verdict = 'unfinished';
      for (let left = budget; verdict === 'unfinished' && left > 0; left -= MOVES_BETWEEN_BREATHS) {
        if (left < budget || index % 8 === 7) await task.breathe();
        verdict = confirmer.run(Math.min(left, MOVES_BETWEEN_BREATHS));
      }
      if (backtracks && verdict !== 'match' && verdict !== 'none') throw tooSlow(lines, start);
      if (verdict !== 'none') this.store(kept++, start, end);
    }
    return kept;
  }

  private first(count: number): Hits {
    return this.kernel.words.subarray(this.hits / 4, this.hits / 4 + count * 2);
  }

  private store(index: number, start: number, end: number): void {
    this.kernel.words[this.hits / 4 + index * 2] = start;
    this.kernel.words[this.hits / 4 + index * 2 + 1] = end;
  }
}

function linearBudget(lineBytes: number): number {
  return 5000 + 200 * lineBytes;
}

function tooSlow(lines: Lines, start: number): AllorError {
  const problem = `the line at byte ${lines.block.offsetOf(start)} is past the limit on backtracking`;
  return new AllorError('LIMIT', lines.name, `${problem}; use fewer back-references or look-arounds`);
}
