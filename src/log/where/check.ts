import { hasAt } from '../bytes';
import { Decimal } from '../decimal';
import type { Field, Fields } from '../fields/fields';
import { ESCAPED_TEXT, TEXT } from '../fields/layout';
import { LEVELS, NO_RANK, rankOfValue } from '../level/levels';
import { PlainLevel } from '../level/plain';
import type { LogReader } from '../reader';
import { Dating } from '../time/dating';
import { compareMoments, type Moment } from '../time/moment';
import type { Setting } from '../time/when';
import type { Operator, Test } from './parse';

// How a line's value compares with the test's.
const NO_ORDER = 0;
const LESS = 1;
const EQUAL = 2;
const GREATER = 4;
const ANY = LESS | EQUAL | GREATER;

const ACCEPTS: Readonly<Record<Operator, number>> = {
  '<': LESS,
  '<=': LESS | EQUAL,
  '=': EQUAL,
  '>=': EQUAL | GREATER,
  '>': GREATER,
  '~': ANY,
  exists: ANY,
};

/** Text with escapes that is longer than this is no number. */
const MAX_ESCAPED_NUMBER = 4096;

export interface TestSetting extends Setting {
  /** The value of `@source`. Without it, that is a field like any other. */
  readonly source?: string;
}

/** One test, applied to a reader's current line. */
export class Check {
  readonly subject: 'time' | 'level' | 'source' | 'field';
  private readonly accepts: number;
  private readonly field: Field;
  private readonly value: Buffer;
  private readonly moment: Moment | undefined;
  private readonly number = new Decimal();

  constructor(
    readonly test: Test,
    private readonly reader: LogReader,
    private readonly setting: TestSetting,
  ) {
    const { field, operator, value, when } = test;
    this.accepts = ACCEPTS[operator];
    this.field = reader.fields.field(field);
    this.value = Buffer.from(value);
    this.moment = when?.(setting);
    if (field === '@source' && setting.source !== undefined) this.subject = 'source';
    else this.subject = field === 'level' || (field === 'time' && operator !== '~') ? field : 'field';
  }

  /** For any operator but `~`. */
  holds(): boolean {
    const { subject } = this;
    const order =
      subject === 'level'
        ? this.compareLevel()
        : subject === 'time'
          ? this.compareTime()
          : this.compareValue();
    return ((order & this.accepts) !== 0) !== this.test.isNegated;
  }

  /** Whether the test, without any `!`, could hold for a line whose field or first key for a level is written so. */
  mayHoldFor(bytes: Buffer, start: number, end: number): boolean {
    const { rank } = this.test;
    if (rank === undefined) return (this.compareText(bytes, start, end) & this.accepts) !== 0;
    // After a level that is not known, another key may have one that is.
    const written = rankOfValue(bytes, start, end);
    return written === NO_RANK || (orderOf(written - rank) & this.accepts) !== 0;
  }

  /** If this test puts levels in order, and the line has a level that has no place there: that level. */
  unknownLevel(): string | undefined {
    const { test, reader } = this;
    if (test.rank === undefined || test.operator === '=') return undefined;
    return reader.levelInContext().rank === NO_RANK ? this.locate()?.text() : undefined;
  }

  /** Finds the field's text, and returns the `Fields` that holds it. */
  locate(): Fields | undefined {
    const { reader, subject } = this;
    const { fields } = reader;
    if (subject === 'field')
      return this.test.operator === 'exists' ? reader.find(this.field) : reader.value(this.field);
    if (subject === 'source') return fields.holdText(this.setting.source as string);
    const level = reader.levelInContext();
    if (level instanceof PlainLevel && level.end > 0) return fields.hold(TEXT, level.start, level.end);
    // An access log's level is written nowhere, and goes by its name.
    const text = (level instanceof PlainLevel ? '' : level.level) || LEVELS[level.rank];
    return text ? fields.holdText(text) : undefined;
  }

  private compareTime(): number {
    const { reader, moment } = this;
    if (reader.dating() >= Dating.Dated) {
      if (!moment) return EQUAL;
      if (reader.dating() === Dating.Ambiguous) throw reader.ambiguity();
      const order = orderOf(compareMoments(reader.moment, moment));
      // A record that spans the time counts as the newer, so that no new line is lost with it.
      const maySpan = order !== GREATER && (this.accepts & GREATER) !== 0;
      return maySpan ? orderOf(compareMoments(reader.latestMomentOfRecord(), moment)) : order;
    }
    const above = reader.inherits() ? reader.heritage() : undefined;
    if (above && !moment) return EQUAL;
    return above?.moment && moment ? orderOf(compareMoments(above.moment, moment)) : NO_ORDER;
  }

  private compareLevel(): number {
    const wanted = this.test.rank;
    if (wanted === undefined) return this.compareValue();
    const { rank } = this.reader.levelInContext();
    return rank === NO_RANK ? NO_ORDER : orderOf(rank - wanted);
  }

  private compareValue(): number {
    const found = this.locate();
    if (!found) return NO_ORDER;
    if (this.accepts === ANY) return EQUAL;
    // An escape is at most six bytes for one, so a long text need not be decoded to differ.
    const longest = Math.max(this.value.length * 6, MAX_ESCAPED_NUMBER);
    if (found.kind === ESCAPED_TEXT && found.end - found.start > longest) return NO_ORDER;
    found.decode();
    const { start, end, wholeEnd, memory } = found;
    const order = this.compareText(memory.bytes, start, end);
    // Both `dn=cn=ann` and `dn=cn=ann,dc=example` hold for the latter.
    return wholeEnd > 0 ? order | this.compareText(memory.bytes, start, wholeEnd) : order;
  }

  private compareText(bytes: Buffer, start: number, end: number): number {
    const { test, number, value } = this;
    if (this.accepts === ANY) return EQUAL;
    if (test.number) return number.read(bytes, start, end) ? orderOf(number.compare(test.number)) : NO_ORDER;
    return end - start === value.length && hasAt(bytes, start, value) ? EQUAL : NO_ORDER;
  }
}

function orderOf(difference: number): number {
  return difference < 0 ? LESS : difference > 0 ? GREATER : EQUAL;
}
