import {
  GLANCE_END,
  GLANCE_IS_OWN,
  GLANCE_KIND,
  GLANCE_NAME,
  GLANCE_START,
  MISSING,
  UNSURE,
} from '../fields/layout';
import { DERIVED_FIELDS } from '../line-reader';
import type { LogReader } from '../reader';
import type { Check } from './check';

/** Passes over the lines of JSON that one test rules out at a glance, as `kernel/glance.ts` explains. */
export class Sieve {
  /** The end of the line that `next` returned. */
  end = 0;

  private constructor(
    private readonly check: Check,
    private readonly name: Buffer,
    private readonly reader: LogReader,
  ) {}

  /** For the first test that allows one. Its name must have no way to be escaped but `\u`. */
  static among(checks: readonly Check[], reader: LogReader): Sieve | undefined {
    for (const check of checks) {
      const { field, isNegated } = check.test;
      const name = /(?:^|\.)([\w@$-]+)$/.exec(field)?.[1];
      const isUnderKey =
        check.subject === 'level' || (check.subject === 'field' && !DERIVED_FIELDS.includes(field));
      if (name && !isNegated && isUnderKey && !reader.captured?.has(field))
        return new Sieve(check, Buffer.from(name), reader);
    }
    return undefined;
  }

  /** Call before the first `next` in each block. Returns false where an object may have fields besides its keys. */
  prepare(): boolean {
    const { memory, fields, habits, surroundings } = this.reader;
    this.name.copy(memory.bytes, fields.home + GLANCE_NAME);
    return !habits.hasReorderedKeys && !habits.hasDirectives && !surroundings.columns;
  }

  /** The start of the first line that may pass the test, or `to`. */
  next(from: number, to: number): number {
    const { check } = this;
    const { fields, eol } = this.reader;
    const { call, home } = fields;
    const { bytes, words } = fields.memory;
    const { length } = this.name;
    const cells = home >>> 2;
    // A level may come from other keys, so only the line's own `level` settles it.
    const needsOwn = check.subject === 'level';
    for (let at = from, end = 0; at < to; at = end) {
      end = call.glance(home, at, eol, home + GLANCE_NAME, length);
      const kind = words[cells + (GLANCE_KIND >> 2)];
      if (kind !== UNSURE && (!needsOwn || words[cells + (GLANCE_IS_OWN >> 2)] === 1)) {
        if (kind === MISSING) continue;
        if (!check.mayHoldFor(bytes, words[cells + (GLANCE_START >> 2)], words[cells + (GLANCE_END >> 2)]))
          continue;
      }
      this.end = end;
      return at;
    }
    return to;
  }
}
