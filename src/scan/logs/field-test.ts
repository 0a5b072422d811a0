/** The tests of `--where`, as one test of a line. */
import type { Lines } from '../../input/block';
import { type LogReader, type Search, type Test, Where } from '../../log';
import type { Pattern } from '../../pattern/parse';
import type { LineScanner } from '../line-scanner';
import type { LineTest } from '../selector';
import { FieldCensus } from './field-census';
import type { LogLines } from './log-lines';

export interface FieldTest extends LineTest {
  /** One of the tests is on a field that a line may take from the dated line above it. */
  readonly inherits: boolean;
  /** One of the tests is such as `level>=warn`. */
  readonly ordersLevels: boolean;
  /** Notes which of the compared fields the tested lines have, over all inputs. */
  readonly census: FieldCensus;
  /** Has `hear` called for each line of this input that an order of levels cannot place, such as one with `SUCCESS`. */
  onUnknownLevel(scanner: LineScanner, hear: (offset: number, level: string) => void): void;
}

const NO_HITS = new Uint32Array();

/** @param patterns Of the tests whose operator is `~`. */
export function havingFields(tests: readonly Test[], patterns: ReadonlyMap<Test, Pattern>): FieldTest {
  const wheres = new WeakMap<LineScanner, Where>();
  const hearers = new WeakMap<LineScanner, (offset: number, level: string) => void>();
  const census = new FieldCensus(tests);
  const whereFor = (scanner: LineScanner, { reader, setting, options }: LogLines): Where => {
    const searchFor = (test: Test): Search => searchOf(scanner, patterns.get(test) as Pattern);
    const where = new Where(reader, tests, { ...setting, source: options.source }, searchFor);
    wheres.set(scanner, where);
    return where;
  };
  return {
    isOfFirstLine: true,
    inherits: tests.some(({ field }) => field === 'time' || field === 'level'),
    ordersLevels: tests.some(({ rank, operator }) => rank !== undefined && operator !== '='),
    census,
    onUnknownLevel: (scanner, hear) => hearers.set(scanner, hear),
    pick: async (scanner, lines, most) => {
      const log = scanner.log as LogLines;
      const where = wheres.get(scanner) ?? whereFor(scanner, log);
      await screen(scanner, await log.readerAt(lines), lines);
      const hear = hearers.get(scanner);
      if (!(await census.take(log, lines, scanner.text)) && !hear) return NO_HITS;
      return where.select(
        lines,
        most,
        hear && ((address, level) => hear(lines.block.offsetOf(address), level)),
      );
    },
  };
}

/** The automaton rules out most lines for the patterns of `--fields`, and far sooner than the backtracker. */
async function screen(scanner: LineScanner, { captured, options }: LogReader, lines: Lines): Promise<void> {
  const candidates: Uint32Array[] = [];
  for (const { pattern } of options.capturers ?? [])
    candidates.push((await scanner.matcherFor(pattern).candidates(lines, scanner.text.task)).slice());
  if (captured) captured.screening = { lines, candidates };
}

function searchOf({ engine, text }: LineScanner, pattern: Pattern): Search {
  const matcher = engine.matcherFor(pattern, { eol: text.format.eol, crlf: false });
  const texts = {
    name: text.name,
    start: 0,
    end: 0,
    unterminated: false,
    block: { offsetOf: (): number => 0 },
  };
  return (stretch) => matcher.select({ ...texts, ...stretch }, Infinity, text.task);
}
