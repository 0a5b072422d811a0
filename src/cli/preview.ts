import type { Batch, Listener, Outcome } from '../cut/batch';
import type { Plan } from '../cut/plan';
import type { LineScanner } from '../scan/line-scanner';
import type { Span } from '../scan/scanner';

const MOST_STRETCHES = 5;
const QUOTED_BYTES = 200;

export interface Quote {
  readonly role: 'start' | 'end' | 'match';
  readonly number: number;
  readonly text: string;
}

/** The facts about a cut that a dry run tells. */
export class Preview implements Listener {
  readonly needsWholeLines = true;
  readonly needsWholeInput = true;
  missed: Outcome['missed'];
  totalLines = 0;
  keptLines = 0;
  /** How times were understood: a label and a text each. */
  times: [string, string][] = [];
  /** The start line, the end line and the first few lines that `--only` selects. */
  readonly quotes: Quote[] = [];
  /** The first and last line number of the first few kept stretches. */
  readonly stretches: [number, number][] = [];
  /** How often a replacement goes in, and its bytes in all. */
  readonly inserted = { times: 0, bytes: 0 };
  /** There are further kept stretches. */
  hasMore = false;
  private readonly spans: Span[] = [];
  private readonly matches: number[] = [];

  constructor(
    private readonly scanner: LineScanner,
    readonly plan: Plan,
  ) {}

  async batch({ ranges }: Batch): Promise<void> {
    for (const { start, end, isContext, isHeader, inserted } of ranges) {
      if (inserted) {
        this.inserted.times += Number(inserted.source !== undefined);
        this.inserted.bytes += inserted.size;
        continue;
      }
      const last = this.spans.at(-1);
      if (last?.end === start) last.end = end;
      else if (this.spans.length < MOST_STRETCHES) this.spans.push({ start, end });
      else this.hasMore = true;
      if (!isContext && !isHeader && this.matches.length < MOST_STRETCHES) this.matches.push(start);
      this.keptLines += await this.scanner.count(start, end);
    }
  }

  async end({ missed, matched, startMatch, endMatch }: Readonly<Outcome>): Promise<void> {
    const { scanner, plan } = this;
    const { text } = scanner;
    this.missed = missed;
    if (scanner.log) this.times = (await import('./dry-run-times')).describeTimes(scanner.log);
    const showsMatches = matched && plan.filter?.selector.all.length && !plan.complement;
    const quoted: [Quote['role'], number | undefined][] = [
      ['start', startMatch?.start],
      ...(showsMatches ? this.matches : []).map((offset): [Quote['role'], number] => ['match', offset]),
      ['end', endMatch?.start],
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
      this.totalLines += await scanner.count(counted, offset);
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
