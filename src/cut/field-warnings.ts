/** The warnings of `--where`: a field that no line has, and removed lines whose level allor does not know. */
import type { LineScanner } from '../scan/line-scanner';
import type { FieldTest } from '../scan/logs/field-test';
import type { Listener } from './batch';

/** What the warnings need to know of an input's place in its run. */
export interface InputRole {
  readonly isInPlace: boolean;
  readonly isLast: boolean;
  readonly follows: boolean;
  /** A run with `--state` sees only the newest lines, which may well lack a field. */
  readonly hasState: boolean;
}

export type WarnOfFields = (scanner: LineScanner, role: InputRole) => (Listener | undefined)[];

/** Lines wait here only between being tested and being kept or removed. */
const MAX_PENDING = 10_000;
const MAX_SHOWN_LEVEL = 40;

export function fieldWarnings(test: FieldTest): WarnOfFields {
  return (scanner, role) => [
    role.hasState && !role.follows ? undefined : warnOfUnknownFields(test, scanner, role),
    role.isInPlace && test.ordersLevels ? warnOfUnknownLevels(test, scanner) : undefined,
  ];
}

/** Each file that is changed is judged by itself. Inputs that go to one destination are judged together. */
function warnOfUnknownFields({ census }: FieldTest, { text }: LineScanner, role: InputRole): Listener {
  if (role.isInPlace) census.startAgain();
  if (role.follows) census.onUnknown = (problem, input) => input.warnings.add('unknown-field', problem);
  return {
    end: () => {
      const problem = role.isInPlace || role.isLast || role.follows ? census.finishAsOne() : undefined;
      if (problem) text.warnings.add('unknown-field', problem);
    },
  };
}

/** Such a line fails the test, but it may still be kept, as context or by `--complement`. */
function warnOfUnknownLevels(test: FieldTest, scanner: LineScanner): Listener {
  const { text } = scanner;
  let pending: { offset: number; level: string }[] = [];
  let removed: (typeof pending)[number] | undefined;
  let decidedTo = text.start;
  test.onUnknownLevel(scanner, (offset, level) => {
    if (!removed && offset >= decidedTo && pending.length < MAX_PENDING) pending.push({ offset, level });
  });
  return {
    batch: (batch) => {
      if (pending.length > 0) {
        const { ranges } = batch;
        let next = 0;
        pending = pending
          .sort((one, other) => one.offset - other.offset)
          .filter(({ offset }) => {
            while (next < ranges.length && ranges[next].end <= offset) next++;
            return !(ranges[next]?.start <= offset);
          });
        if (pending[0]?.offset < batch.settled) [removed, pending] = [pending[0], []];
      }
      decidedTo = Math.max(decidedTo, batch.settled);
    },
    end: async ({ matched, fellBack }) => {
      const line = removed ?? pending[0];
      if (!line || !matched || fellBack) return;
      // A gzip file has been let go of by now, so its lines cannot be counted again.
      const number =
        text.source.knownSize === undefined ? undefined : (await scanner.count(text.start, line.offset)) + 1;
      const level = JSON.stringify(line.level.slice(0, MAX_SHOWN_LEVEL));
      text.warnings.add(
        'unknown-level',
        `the cut removes ${number ? `line ${number}` : 'a line'}, whose level ${level} allor does not know; to keep such lines, name the levels to remove, as in --where 'level<info' --complement`,
      );
    },
  };
}
