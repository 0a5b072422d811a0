import type { Test, When } from '../../log';
import { DATED, datedSince } from '../../scan/logs/tests';
import type { LineTest, Selector } from '../../scan/selector';
import type { Period } from '../time-plan';
import { vouching } from '../vouch';

export interface PeriodOptions {
  readonly since: When | undefined;
  readonly before: When | undefined;
  /** The tests of `--where`, and the one test of a line that they make together. */
  readonly tests: readonly Test[];
  readonly fields: LineTest | undefined;
  readonly isSorted: boolean;
  readonly allowsEmpty: boolean;
  readonly complement: boolean;
}

export function planPeriod(options: PeriodOptions): Period {
  const { since, before, tests, fields, isSorted, allowsEmpty, complement } = options;
  const selector = (test: LineTest): Selector => ({ all: [test], none: [] });
  const byField = tests.some(({ when }) => when) ? fields : undefined;
  return {
    dated: selector(DATED),
    since: since && selector(datedSince(since)),
    before: before && selector(datedSince(before)),
    isSorted,
    allowsEmpty,
    vouch: vouching({ since, before, byField }, complement),
  };
}
