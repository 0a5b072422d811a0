/** The tests of `--where`, as one test of a line. */
import { type Search, type Test, Where } from '../../log';
import type { Pattern } from '../../pattern/parse';
import type { LineScanner } from '../line-scanner';
import type { LineTest } from '../selector';
import type { LogLines } from './log-lines';

export interface FieldTest extends LineTest {
  /** One of the tests is on a field that a line may take from the dated line above it. */
  readonly inherits: boolean;
}

/** @param patterns Of the tests whose operator is `~`. */
export function havingFields(tests: readonly Test[], patterns: ReadonlyMap<Test, Pattern>): FieldTest {
  const wheres = new WeakMap<LineScanner, Where>();
  const whereFor = (scanner: LineScanner): Where => {
    const log = scanner.log as LogLines;
    const searchFor = (test: Test): Search => {
      const matcher = scanner.engine.matcherFor(patterns.get(test) as Pattern, {
        eol: scanner.text.format.eol,
        crlf: false,
      });
      const texts = {
        name: scanner.text.name,
        start: 0,
        end: 0,
        unterminated: false,
        block: { offsetOf: (): number => 0 },
      };
      return (stretch) => matcher.select({ ...texts, ...stretch }, Infinity, scanner.text.task);
    };
    const where = new Where(log.reader, tests, log.setting, searchFor);
    wheres.set(scanner, where);
    return where;
  };
  return {
    isOfFirstLine: true,
    inherits: tests.some(({ field }) => field === 'time' || field === 'level'),
    pick: async (scanner, lines, most) => {
      const log = scanner.log as LogLines;
      const where = wheres.get(scanner) ?? whereFor(scanner);
      log.readerOf(lines);
      return where.select(lines, where.needsHeritage ? await log.heritageAt(lines.start) : undefined, most);
    },
  };
}
