import { OPEN_BRACE } from '../bytes';
import { Addresses, type Stretch } from '../memory';
import type { LogReader } from '../reader';
import { Check, type TestSetting } from './check';
import type { Test } from './parse';
import { Sieve } from './sieve';
import { type Search, Texts } from './texts';

type LevelHearer = (address: number, level: string) => void;

/** Selects the lines of one input for which all of some tests hold. The reader has to have entered the lines. */
export class Where {
  private readonly checks: Check[];
  private readonly texts: Texts[];
  private readonly sieve: Sieve | undefined;
  private readonly hits = new Addresses();

  /** @param searchFor Called once for each test whose operator is `~`. */
  constructor(
    private readonly reader: LogReader,
    tests: readonly Test[],
    setting: TestSetting,
    searchFor?: (test: Test) => Search,
  ) {
    const checks = tests.map((test) => new Check(test, reader, setting));
    this.sieve = Sieve.among(checks, reader);
    this.checks = checks.filter(({ test }) => test.operator !== '~');
    this.texts = checks
      .filter(({ test }) => test.operator === '~')
      .map(
        (check, index) =>
          new Texts(check, searchFor?.(check.test) as Search, reader.eol, `field texts ${index}`),
      );
  }

  /**
   * The start and end address of the first `most` such lines. Valid until it is asked again. Only one call at
   * a time may be under way in a memory.
   * @param onUnknownLevel Is told of each line that fails an order of levels because its own level is not known.
   */
  async select(lines: Stretch, most = Infinity, onUnknownLevel?: LevelHearer): Promise<Uint32Array> {
    const { hits, texts } = this;
    for (const each of texts) each.clear();
    this.gather(lines, texts.length === 0 ? most : Infinity, onUnknownLevel);
    if (texts.length === 0) return hits.view();

    const holds = new Uint8Array(hits.length / 2).fill(1);
    for (const each of texts) await each.judge(holds);
    hits.length = 0;
    for (let index = 0; index < holds.length && hits.length < most * 2; index++) {
      if (holds[index]) hits.pushLine(hits.items[index * 2], hits.items[index * 2 + 1]);
    }
    return hits.view();
  }

  /** Lists the lines that pass every test but the patterns, and lays out their texts for those. */
  private gather({ from, to }: Stretch, most: number, onUnknownLevel?: LevelHearer): void {
    const { reader, checks, texts, hits } = this;
    const { call } = reader.memory;
    const sieve = this.sieve?.prepare() ? this.sieve : undefined;
    hits.length = 0;
    for (let at = from, end = 0; at < to && hits.length < most * 2; at = end) {
      if (sieve && reader.memory.bytes[at] === OPEN_BRACE) {
        at = sieve.next(at, to);
        if (at === to) break;
        end = sieve.end;
      } else end = call.lineEnd(at, reader.eol);
      reader.moveTo(at, end);
      let passed = 0;
      while (passed < checks.length && checks[passed].holds()) passed++;
      if (passed < checks.length) {
        const level = onUnknownLevel && checks[passed].unknownLevel();
        if (level) onUnknownLevel(at, level);
        continue;
      }
      hits.pushLine(at, end);
      for (const each of texts) each.add();
    }
  }
}
