import type { Cut } from '../cut/cut';
import { splitAfter } from '../cut/head';
import type { Findings, Range } from '../cut/plan';
import type { Scanner, Span } from '../scan/scanner';

const MOST_STRETCHES = 5;
const QUOTED_BYTES = 200;

export interface Quote {
  readonly role: 'start' | 'end' | 'match';
  readonly number: number;
  readonly text: string;
}

/** The facts about a cut that a dry run tells. */
export class Preview {
  missed: Findings['missed'];
  totalLines = 0;
  keptLines = 0;
  /** The start line, the end line and the first few lines that `--only` selects. */
  readonly quotes: Quote[] = [];
  /** The first and last line number of the first few kept stretches. */
  readonly stretches: [number, number][] = [];
  /** There are further kept stretches. */
  hasMore = false;
  private readonly spans: Span[] = [];
  private readonly matches: number[] = [];

  constructor(private readonly scanner: Scanner) {}

  async add(ranges: readonly Range[]): Promise<void> {
    for (const { start, end, isContext } of ranges) {
      const last = this.spans.at(-1);
      if (last?.end === start) last.end = end;
      else if (this.spans.length < MOST_STRETCHES) this.spans.push({ start, end });
      else this.hasMore = true;
      if (!isContext && this.matches.length < MOST_STRETCHES) this.matches.push(start);
    }
    this.keptLines += (await splitAfter(this.scanner, ranges, Infinity)).lines;
  }

  async finish({ findings, plan, matched }: Cut): Promise<void> {
    const { scanner } = this;
    const { text } = scanner;
    this.missed = findings.missed;
    const showsMatches = matched && plan.filter?.selection.include && !plan.complement;
    const quoted: [Quote['role'], number | undefined][] = [
      ['start', findings.startLine?.start],
      ...(showsMatches ? this.matches : []).map((offset): [Quote['role'], number] => ['match', offset]),
      ['end', findings.endLine?.start],
    ];
    const size = await text.source.size();
    const offsets = [
      size,
      ...this.spans.flatMap(({ start, end }) => [start, end]),
      ...quoted.map(([, at]) => at ?? size),
    ];
    const linesAbove = new Map<number, number>();
    let counted = text.start;
    for (const offset of offsets.sort((a, b) => a - b)) {
      this.totalLines += await scanner.countLines(counted, offset);
      linesAbove.set(offset, this.totalLines);
      counted = Math.max(counted, offset);
    }
    const above = (offset: number): number => linesAbove.get(offset) ?? 0;
    for (const { start, end } of this.spans) this.stretches.push([above(start) + 1, above(end)]);
    for (const [role, start] of quoted) {
      if (start !== undefined)
        this.quotes.push({ role, number: above(start) + 1, text: await text.quote(start, QUOTED_BYTES) });
    }
  }
}
