import { BLOCK_BYTES, FILTER_BLOCK_BYTES, type Lines } from '../input/block';
import type { Text } from '../input/text';
import type { Pattern } from '../pattern/parse';
import { CountingThread } from './counting-thread';
import type { Engine } from './engine';
import type { Hits } from './hits';
import type { LogLines } from './logs/log-lines';
import { MAX_LINES, type Matcher } from './matcher';
import { boundsOf, Picked } from './picked';
import type { Search, Selected, Span, Step } from './steps';

/** What is made for each hit makes the heap grow if it outlives a collection, so a step has about this many. */
const MANY_HITS = 8192;
const FEW_HITS = 4;

/** Something that can be true of a line. It keeps nothing of an input, so one serves a whole run. */
export interface LineTest {
  /** The first `most` of the lines for which it holds. */
  pick(scanner: LineScanner, lines: Lines, most: number): Promise<Hits>;
  /** Set if the test is no more than a match of this pattern. */
  readonly pattern?: Pattern;
  /** Of a unit of several lines, only the first is asked. */
  readonly isOfFirstLine?: boolean;
}

/** Selects the units in which each test of `all` holds for some line, and no test of `none` does. */
export interface Selector {
  readonly all: readonly LineTest[];
  /** These give their hits in the kernel's memory. */
  readonly none: readonly LineTest[];
}

/** The `Scanner` whose units are lines. It runs the tests, and they use it to get at the input and the engine. */
export class LineScanner {
  readonly lines = this;
  /** Set in a run that asks for times, records or fields. */
  log: LogLines | undefined;
  private thread: CountingThread | undefined;
  private reach = BLOCK_BYTES;

  constructor(
    readonly text: Text,
    readonly engine: Engine,
  ) {}

  async select(selector: Selector, from: number, limit: number): Promise<Selected | undefined> {
    const lines = await this.text.linesAt(from, limit, this.reach);
    if (!lines) return undefined;
    const hits = await this.pick(selector, lines);
    if (hits.length > 2 * MANY_HITS) this.reach = Math.ceil(this.reach / 2);
    else if (hits.length < MANY_HITS) this.reach = Math.min(this.reach * 2, FILTER_BLOCK_BYTES);
    if (hits.length < FEW_HITS || this.text.format.decode)
      return { bounds: boundsOf(lines.block, hits), offset: lines.end };
    return new PickedStep(new Picked(this.engine.kernel, lines.block, hits), lines.end);
  }

  async search(selector: Selector, from: number, limit: number, nth: number): Promise<Search | undefined> {
    // Only a plain pattern can stop after so many hits; the others look at every line that they are given.
    const pattern =
      selector.none.length === 0 && selector.all.length === 1 ? selector.all[0].pattern : undefined;
    const isPlain = pattern !== undefined && !pattern.confirmation;
    const ahead = isPlain ? this.threadFor(pattern, from)?.countedFrom(from, limit) : undefined;
    if (ahead?.start === from && ahead.end <= limit && ahead.count < nth)
      return { count: ahead.count, offset: ahead.end };
    const to = ahead && ahead.start > from ? Math.min(limit, ahead.start) : limit;
    const lines = await this.text.linesAt(from, to, isPlain ? Infinity : undefined);
    if (!lines) return undefined;
    const hits = await this.pick(selector, lines, nth);
    const count = hits.length / 2;
    const last = count === nth || count === MAX_LINES ? spanOf(lines, hits, count - 1) : undefined;
    if (count < nth) return { count, offset: last?.end ?? lines.end };
    this.stopThread();
    return { count, offset: lines.end, found: last };
  }

  async searchUp(selector: Selector, floor: number, end: number, nth: number): Promise<Span | undefined> {
    for (let offset = end, left = nth; offset > floor; ) {
      const lines = await this.text.linesBefore(offset, floor);
      const hits = await this.pick(selector, lines);
      if (hits.length / 2 >= left) return spanOf(lines, hits, hits.length / 2 - left);
      left -= hits.length / 2;
      offset = lines.start;
    }
    return undefined;
  }

  async skip(from: number, limit: number, count: number): Promise<Step | undefined> {
    const lines = await this.text.linesAt(from, limit);
    if (!lines) return undefined;
    const { call } = this.engine.kernel;
    const { eol } = this.text.format;
    const to = count < lines.to - lines.from ? call.skipLines(lines.from, lines.to, count, eol) : lines.to;
    return { count: to < lines.to ? count : this.countIn(lines), offset: lines.block.offsetOf(to) };
  }

  async skipUp(floor: number, end: number, count: number): Promise<Step> {
    const { call } = this.engine.kernel;
    let offset = end;
    let passed = 0;
    while (passed < count && offset > floor) {
      const lines = await this.text.linesBefore(offset, floor);
      let at = lines.to;
      for (; passed < count && at > lines.from; passed++)
        at = call.lineStart(lines.from, at - 1, this.text.format.eol);
      offset = lines.block.offsetOf(at);
    }
    return { count: passed, offset };
  }

  async endOfUnit(floor: number, inside: number, limit: number): Promise<number> {
    const { format } = this.text;
    const { unitBytes } = format.encoding;
    for (let at = inside - ((inside - floor) % unitBytes); at < limit; ) {
      const bytes = await this.text.bytesAt(at, limit);
      const end = format.firstLineEnd(bytes);
      if (end > 0) return at + end;
      if (bytes.length < unitBytes) break;
      at += bytes.length - (bytes.length % unitBytes);
    }
    return limit;
  }

  async restOfUnit(from: number): Promise<number> {
    return from;
  }

  async count(from: number, limit: number): Promise<number> {
    let count = 0;
    for (
      let lines = await this.text.linesAt(from, limit);
      lines;
      lines = await this.text.linesAt(lines.end, limit)
    )
      count += this.countIn(lines);
    return count;
  }

  countIn({ from, to }: Lines): number {
    return this.engine.kernel.call.countLines(from, to, this.text.format.eol);
  }

  /** Within the current block: the address after the line that starts at `address`. */
  lineBelow(address: number): number {
    return this.engine.kernel.call.lineEnd(address, this.text.format.eol);
  }

  /** The first `most` selected lines among `lines`. */
  async pick({ all, none }: Selector, lines: Lines, most = Infinity): Promise<Hits> {
    if (all.length === 1 && none.length === 0) return all[0].pick(this, lines, most);
    const { kernel } = this.engine;
    const address = kernel.area('selected', Math.min(lines.to - lines.from, MAX_LINES) * 8);
    // A test may grow the kernel's memory, which voids a view of it.
    const selected = (count: number): Hits => kernel.words.subarray(address / 4, address / 4 + count * 2);
    let count = 0;
    for (const [index, test] of [...all, ...none].entries()) {
      const hits = await test.pick(this, lines, Infinity);
      const isWanted = index < all.length;
      if (index > 0) count = retain(selected(count), hits, isWanted);
      else count = isWanted ? hits.length / 2 : this.storeOthers(lines, hits, address);
      if (index === 0 && isWanted) selected(count).set(hits);
      if (count === 0) break;
    }
    if (all.length + none.length === 0) count = this.storeOthers(lines, selected(0), address);
    return selected(Math.min(count, most));
  }

  matcherFor(pattern: Pattern): Matcher {
    return this.engine.matcherFor(pattern, this.text.format);
  }

  /** Call before the input is closed. */
  stopThread(): void {
    this.thread?.stop();
    this.thread = undefined;
  }

  private storeOthers({ from, to }: Lines, hits: Hits, address: number): number {
    const { call } = this.engine.kernel;
    return call.otherLines(from, to, hits.byteOffset, hits.length / 2, address, this.text.format.eol);
  }

  private threadFor(pattern: Pattern, from: number): CountingThread | undefined {
    if (this.thread?.pattern !== pattern) this.stopThread();
    if (this.engine.tuning.threads !== false) this.thread ??= new CountingThread(this.text, pattern, from);
    return this.thread;
  }
}

class PickedStep implements Selected {
  private made: number[] | undefined;

  constructor(
    readonly picked: Picked,
    readonly offset: number,
  ) {}

  get bounds(): number[] {
    this.made ??= this.picked.bounds();
    return this.made;
  }
}

function spanOf({ block }: Lines, hits: Hits, index: number): Span {
  return { start: block.offsetOf(hits[index * 2]), end: block.offsetOf(hits[index * 2 + 1]) };
}

/** Keeps, in place, the lines that are among `others`, or those that are not. Returns how many. */
function retain(hits: Hits, others: Hits, ifAmong: boolean): number {
  let kept = 0;
  for (let at = 0, other = 0; at < hits.length; at += 2) {
    while (other < others.length && others[other] < hits[at]) other += 2;
    if ((other < others.length && others[other] === hits[at]) !== ifAmong) continue;
    hits[kept++] = hits[at];
    hits[kept++] = hits[at + 1];
  }
  return kept / 2;
}
