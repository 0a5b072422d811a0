/** Changed lines as the hunks of a unified diff. */
import { holdContent, piecesOf } from '../../input/content';
import { LineCounter } from '../../scan/line-counter';
import type { LineScanner } from '../../scan/line-scanner';
import { skipDown } from '../../scan/scanner';
import type { LineChange, Piece } from './changes';

const CONTEXT_LINES = 3;
const NO_NEWLINE = '\n\\ No newline at end of file\n';

type Sign = ' ' | '-' | '+';

/** The colours of GNU diff. */
const COLOURS = { header: '1', range: '36', '-': '31', '+': '32', ' ': undefined };

export function painted(text: string, part: keyof typeof COLOURS, isColoured: boolean): string {
  return isColoured && COLOURS[part] ? `\x1b[${COLOURS[part]}m${text}\x1b[0m` : text;
}

export class Hunks {
  private next: LineChange | undefined;
  /** The lines before this offset are in a hunk, or will not be in one. */
  private shownTo: number;
  /** The lines of the current hunk, by their sign. */
  private counts = { ' ': 0, '-': 0, '+': 0 };

  constructor(
    private readonly scanner: LineScanner,
    private readonly changes: AsyncIterator<LineChange>,
    private readonly isColoured: boolean,
  ) {
    this.shownTo = scanner.text.start;
  }

  /** A hunk's first line counts the lines that follow it, so each is held until it is whole: a large one in TMPDIR. */
  async *bytes(): AsyncGenerator<Buffer> {
    const { scanner } = this;
    const { name, task } = scanner.text;
    const counter = new LineCounter(scanner);
    let gainedLines = 0;
    for (await this.advance(); this.next; ) {
      this.shownTo = (await scanner.skipUp(this.shownTo, this.next.removed.start, CONTEXT_LINES)).offset;
      this.counts = { ' ': 0, '-': 0, '+': 0 };
      const line = await counter.numberAt(this.shownTo);
      const body = await holdContent(name, this.body(), task);
      try {
        const { ' ': same, '-': removed, '+': added } = this.counts;
        const ranges = `@@ -${rangeOf(line, same + removed)} +${rangeOf(line + gainedLines, same + added)} @@`;
        gainedLines += added - removed;
        yield Buffer.from(`${painted(ranges, 'range', this.isColoured)}\n`);
        yield* piecesOf(body);
      } finally {
        body.source.close();
      }
    }
  }

  /** Takes changes for as long as their context touches. */
  private async *body(): AsyncGenerator<Buffer> {
    const { scanner } = this;
    while (this.next) {
      const { removed, added } = this.next;
      yield* this.lines(' ', [{ start: this.shownTo, end: removed.start }]);
      yield* this.lines('-', [removed]);
      yield* this.lines('+', added);
      this.shownTo = removed.end;
      const following = await this.advance();
      const reach = await skipDown(scanner, removed.end, following ?? removed.end, 2 * CONTEXT_LINES);
      if (reach.offset !== following) break;
    }
    const start = this.shownTo;
    this.shownTo = (await skipDown(scanner, start, Infinity, CONTEXT_LINES)).offset;
    yield* this.lines(' ', [{ start, end: this.shownTo }]);
  }

  /** Returns where the next change starts. */
  private async advance(): Promise<number | undefined> {
    this.next = (await this.changes.next()).value;
    return this.next?.removed.start;
  }

  private async *lines(sign: Sign, pieces: readonly Piece[]): AsyncGenerator<Buffer> {
    let isOpen = false;
    const signed = (line: string): string => {
      const prefix = isOpen ? '' : sign;
      this.counts[sign] += Number(!isOpen);
      isOpen = !line.endsWith('\n');
      return (
        painted(prefix + (isOpen ? line : line.slice(0, -1)), sign, this.isColoured) + (isOpen ? '' : '\n')
      );
    };
    for (const piece of pieces) {
      for await (const bytes of this.textOf(piece))
        yield Buffer.from(bytes.toString('latin1').replace(/[^\n]*\n|[^\n]+/g, signed), 'latin1');
    }
    if (isOpen) yield Buffer.from(NO_NEWLINE);
  }

  /** Decoded, if the diff shows text. Only whole lines are decoded, so that no character is split. */
  private async *textOf(piece: Piece): AsyncGenerator<Buffer> {
    const { format } = this.scanner.text;
    let unfinished = Buffer.alloc(0);
    for await (const bytes of piece.inserted ? piecesOf(piece.inserted) : this.stored(piece)) {
      if (!format.decode) {
        yield bytes;
        continue;
      }
      const stored = Buffer.concat([unfinished, bytes]);
      const whole = format.lastLineEnd(stored);
      unfinished = stored.subarray(whole);
      yield format.decode(stored.subarray(0, whole));
    }
    if (format.decode) yield format.decode(unfinished);
  }

  private async *stored({ start, end }: Piece): AsyncGenerator<Buffer> {
    for (let offset = start; offset < end; ) {
      const bytes = await this.scanner.text.bytesAt(offset, end);
      offset += bytes.length;
      yield bytes;
    }
  }
}

/** `7,3` is three lines from line 7. A count of 1 is left out, and no lines at all are said to follow the line above. */
function rangeOf(line: number, count: number): string {
  return count === 1 ? String(line) : `${count === 0 ? line - 1 : line},${count}`;
}
