/** Warns, once, of a field that a test compares or an alert counts by, and that no record has. */
import { type FieldCensus, RECORDS_BEFORE_WARNING, unknownFieldProblem } from '../scan/logs/field-census';
import type { Batch } from './rules/router';
import type { Rule } from './rules/rule';
import type { LogRecord, Report } from './types';

/** The fields that the log does have are gathered from so many records. */
const SAMPLED_RECORDS = 20;

/** The records that an alert has counted without its `by` field. */
interface Misses {
  readonly alert: string;
  readonly field: string;
  count: number;
  readonly otherFields: Set<string>;
  /** A record had the field, or the warning has been given. */
  isSettled: boolean;
}

export class UnknownFields {
  private censuses: readonly FieldCensus[] = [];
  private byRule = new Map<Rule, Misses>();

  constructor(private readonly report: Report) {}

  /** At the start and after each reload. An alert that keeps its name and its `by` is not warned of again. */
  replace(rules: readonly Rule[], censuses: readonly FieldCensus[]): void {
    this.censuses = censuses;
    for (const census of censuses) census.onUnknown = (problem) => this.report('--where', problem);
    const earlier = [...this.byRule.values()];
    this.byRule = new Map();
    for (const rule of rules) {
      const { by: field } = rule.filter;
      if (field === undefined || field === 'source') continue;
      const misses = earlier.find((each) => each.alert === rule.name && each.field === field);
      this.byRule.set(
        rule,
        misses ?? { alert: rule.name, field, count: 0, otherFields: new Set(), isSettled: false },
      );
    }
  }

  see({ records, passed }: Batch): void {
    for (const [rule, misses] of this.byRule) {
      for (let index = 0; index < records.length && !misses.isSettled; index++)
        if (passed[index].includes(rule)) this.count(records[index], misses);
    }
  }

  /** Call it when the inputs have ended by themselves. */
  finish(): void {
    for (const problem of this.censuses.flatMap((census) => census.finish())) this.report('--where', problem);
    for (const misses of this.byRule.values()) if (!misses.isSettled && misses.count > 0) this.warn(misses);
  }

  private count(record: LogRecord, misses: Misses): void {
    misses.isSettled = record.field(misses.field) !== undefined;
    if (misses.isSettled) return;
    if (misses.count < SAMPLED_RECORDS)
      for (const name of Object.keys(record.fields)) misses.otherFields.add(name);
    if (++misses.count === RECORDS_BEFORE_WARNING) this.warn(misses);
  }

  private warn(misses: Misses): void {
    misses.isSettled = true;
    this.report(misses.alert, unknownFieldProblem(misses.field, [...misses.otherFields], 'by'));
  }
}
