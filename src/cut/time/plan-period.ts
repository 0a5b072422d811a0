import type { Test } from '../../log';
import type { LineTest } from '../../scan/selector';
import type { Period } from '../time-plan';

export interface PeriodOptions extends Omit<Period, 'vouch'> {
  /** The tests of `--where`, and the one test of a line that they make together. */
  readonly tests: readonly Test[];
  readonly fields: LineTest | undefined;
}

export function planPeriod({ since, before, isSorted, allowsEmpty, tests, fields }: PeriodOptions): Period {
  const timeTests = tests.filter(({ when }) => when);
  const vouch = { timeTests, where: timeTests.length > 0 ? fields : undefined };
  return { since, before, isSorted, allowsEmpty, vouch };
}
