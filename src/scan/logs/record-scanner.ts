/**
 * The scanner whose units are records. It holds no record: it goes through one a block at a time, and keeps only
 * which tests have held so far.
 *
 * When following, a pause ends a record for the time being. Lines of it that come later are a step of their own,
 * which `continues`: it counts as no unit, unless it is only now that the record is selected.
 */
import type { Lines } from '../../input/block';
import type { Text } from '../../input/text';
import type { LineScanner } from '../line-scanner';
import { type Scanner, type Search, type Selected, type Span, type Step, selectAll } from '../scanner';
import { EVERY_UNIT, type LineTest, type Selector } from '../selector';
import type { RecordContext } from './record-context';
import { RecordJudge } from './record-judge';
import { type RecordStarts, recordStartsIn } from './record-starts';

export const QUIET_MS = 500;

type RecordStep = Selected & { readonly wasSelected: boolean };

export class RecordScanner implements Scanner {
  readonly text: Text;
  unfinished: Span | undefined;
  /** How long a pause has to be to end a record. */
  quietMs = QUIET_MS;
  private readonly judges = new Map<Selector, RecordJudge>();

  /** @param startTest Holds for a line that starts a record, where the user has said which do. */
  constructor(
    readonly lines: LineScanner,
    private readonly startTest: LineTest | undefined,
    private readonly follows: boolean,
  ) {
    this.text = lines.text;
  }

  /**
   * A first line may need the lines below it: its later parts, or the second line for its level. Where a stream
   * had not given those yet, the record is judged again once its end is known.
   */
  async select(
    selector: Selector,
    from: number,
    limit: number,
    most = Infinity,
  ): Promise<RecordStep | undefined> {
    const context = this.lines.log?.records as RecordContext;
    context.lackedLines = false;
    const step = await this.selectOnce(selector, from, limit, most, context);
    return step?.wasJudgedEarly ? this.selectOnce(selector, from, step.offset, most, context) : step;
  }

  private async selectOnce(
    selector: Selector,
    from: number,
    limit: number,
    most: number,
    context: RecordContext,
  ): Promise<(RecordStep & { readonly wasJudgedEarly?: boolean }) | undefined> {
    const { text, lines: scanner } = this;
    let lines = await text.linesAt(from, limit);
    if (!lines) return undefined;
    let starts = await this.startsIn(lines);
    const judge = this.judges.get(selector) ?? new RecordJudge(selector);
    this.judges.set(selector, judge);
    const continues = this.follows && from > text.start && starts.from(lines.from) !== lines.from;
    const isKnown = continues && judge.seenTo === from;
    const wasSelected = isKnown ? judge.isSelected : continues && selector.all.length === 0;
    if (!isKnown) judge.begin(from);
    const first = (offset: number): RecordStep => {
      if (wasSelected) return { bounds: [from, offset], offset, continues, wasSelected };
      return { bounds: judge.isSelected ? [judge.start, offset] : [], offset, continues, wasSelected };
    };

    let wasJudgedEarly = false;
    for (let next = starts.from(scanner.lineBelow(lines.from)); ; next = starts.from(lines.from)) {
      await judge.load(scanner, lines, starts);
      judge.see(lines, lines.from, next < 0 ? lines.to : next);
      const step = { ...first(judge.seenTo), wasJudgedEarly };
      if (next >= 0 && (continues || wasJudgedEarly || step.bounds.length >= most * 2)) return step;
      if (next >= 0) {
        const last = starts.before(lines.to);
        judge.collect(scanner, lines, starts, next, last, step.bounds, most);
        return { ...step, offset: step.bounds[most * 2 - 1] ?? lines.block.offsetOf(last) };
      }
      if (step.offset >= limit) return step;
      const hasMore = !this.follows || (await text.source.hasMore(step.offset, this.quietMs));
      lines = hasMore ? await text.linesAt(step.offset, limit) : undefined;
      if (!lines) {
        this.unfinished = { start: continues ? (this.unfinished?.start ?? from) : from, end: step.offset };
        return step;
      }
      wasJudgedEarly = context.lackedLines && !continues;
      starts = await this.startsIn(lines);
    }
  }

  async search(selector: Selector, from: number, limit: number, nth: number): Promise<Search | undefined> {
    const step = await this.select(selector, from, limit, nth);
    if (!step) return undefined;
    const { bounds, offset, wasSelected } = step;
    const count = wasSelected ? 0 : bounds.length / 2;
    return { count, offset, found: count === nth ? { start: bounds[nth * 2 - 2], end: offset } : undefined };
  }

  async searchUp(selector: Selector, floor: number, end: number, nth: number): Promise<Span | undefined> {
    for (let bottom = end, left = nth; bottom > floor; ) {
      const top = await this.startNear(floor, bottom);
      const bounds = await selectAll(this, selector, { start: top, end: bottom });
      const at = bounds.length - left * 2;
      if (at >= 0) return { start: bounds[at], end: bounds[at + 1] };
      left -= bounds.length / 2;
      bottom = top;
    }
    return undefined;
  }

  skip(from: number, limit: number, count: number): Promise<Step | undefined> {
    return this.search(EVERY_UNIT, from, limit, count);
  }

  async skipUp(floor: number, end: number, count: number): Promise<Step> {
    let step: Step = { count: 0, offset: end };
    for (let bottom = end; step.count < count && bottom > floor; ) {
      const lines = await this.text.linesBefore(bottom, floor);
      const starts = await this.startsIn(lines);
      for (let at = starts.before(lines.to); at >= 0; at = starts.before(at)) {
        step = { count: step.count + 1, offset: lines.block.offsetOf(at) };
        if (step.count === count) return step;
      }
      bottom = lines.start;
    }
    // The lines above the first start are one record.
    return step.count < count && step.offset > floor ? { count: step.count + 1, offset: floor } : step;
  }

  async endOfUnit(floor: number, inside: number, limit: number): Promise<number> {
    for (let offset = await this.lines.endOfUnit(floor, inside, limit); ; ) {
      const lines = await this.text.linesAt(offset, limit);
      if (!lines) return offset;
      const start = (await this.startsIn(lines)).from(lines.from);
      if (start >= 0) return lines.block.offsetOf(start);
      offset = lines.end;
    }
  }

  async restOfUnit(from: number, limit: number): Promise<number> {
    const lines = await this.text.linesAt(from, limit);
    if (!lines || (await this.startsIn(lines)).from(lines.from) === lines.from) return from;
    return (await this.skip(from, limit, 1))?.offset ?? from;
  }

  /** The start of a record about a block above `end`, or else the nearest above that. */
  private async startNear(floor: number, end: number): Promise<number> {
    const lines = await this.text.linesBefore(end, floor);
    const start = lines.start > floor ? (await this.startsIn(lines)).from(lines.from) : lines.from;
    return start >= 0 ? lines.block.offsetOf(start) : (await this.skipUp(floor, lines.start, 1)).offset;
  }

  private startsIn(lines: Lines): Promise<RecordStarts> {
    return recordStartsIn(this.lines, lines, this.startTest);
  }
}
