/**
 * `--partial`: a last line without a line end goes out after a pause, and yet counts only once. The line stays
 * unread in its input. When more of it comes, the rules that got the beginning get only the rest, and alerts
 * among them get nothing. The other rules judge the whole line.
 */
import { createHash } from 'node:crypto';
import { CR, type Format, LF } from '../../input/format';
import type { SourceRecord } from '../record';
import type { Rule } from '../rules/rule';
import type { LogRecord } from '../types';
import type { Place, Step } from './reader';

export const PARTIAL_QUIET_MS = 500;

/** The beginning of a line that has gone out. `--state` keeps it. */
export interface SentPart {
  /** In bytes of UTF-8. */
  readonly size: number;
  /** The log may have been truncated since, and another line may stand in that place. */
  readonly sha256: string;
  /** The names of the rules that got it. */
  readonly takers: readonly string[];
}

/** How far a stream has been handed over. */
export interface Progress extends Place {
  readonly partial?: SentPart;
}

/** Tells when an unfinished line has stayed the same for long enough. */
export class PauseTimer {
  private line: Buffer | undefined;
  private since = 0;
  private hasRunOut = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onPause: () => void) {}

  /** Call it whenever the input has nothing more for now. */
  time(line: Buffer | undefined): void {
    if (!line || !this.line?.equals(line)) this.since = performance.now();
    this.cancel();
    if (!line) return;
    this.line = Buffer.from(line);
    const runOut = (): void => {
      this.hasRunOut = true;
      this.onPause();
    };
    this.timer = setTimeout(runOut, Math.max(this.since + PARTIAL_QUIET_MS - performance.now(), 0));
  }

  isOverFor(line: Buffer | undefined): boolean {
    return this.hasRunOut && line !== undefined && this.line?.equals(line) === true;
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.line = undefined;
    this.hasRunOut = false;
  }
}

/**
 * What has gone out of an unfinished line, once the step that was made of that line alone is handed over.
 * @param earlier What went out of the line when it was shorter.
 */
export function sentPartOf(
  { records: [record], passed }: Step,
  earlier: SentPart | undefined,
): SentPart | undefined {
  if (!record) return earlier;
  const before = earlier && startsWith(record.bytes, earlier) ? earlier.takers : [];
  const takers = [...new Set([...before, ...passed.flat().map(({ name }) => name)])];
  return { size: record.size, sha256: hashOf(record.bytes), takers };
}

/** The step, less what has gone out already of the line at `lineStart`. */
export function withoutSentPart(step: Step, lineStart: number, sent: SentPart): Step {
  const hasGot = ({ name }: Rule): boolean => sent.takers.includes(name);
  const entries = step.records.flatMap((record, index): [LogRecord, readonly Rule[], number][] => {
    const rules = step.passed[index];
    const [start, end] = [step.bounds[index * 2], step.bounds[index * 2 + 1]];
    if (start > lineStart || end <= lineStart || (start === lineStart && !startsWith(record.bytes, sent)))
      return [[record, rules, index]];
    // A record that begins further up is new to these rules but for that line, so they get all of it.
    const rest = start < lineStart ? record : restOf(record as SourceRecord, sent.size);
    return [
      [record, rules.filter((rule) => !hasGot(rule)), index],
      [rest, rules.filter((rule) => hasGot(rule) && !rule.isAlert && rest.size > 0), index],
    ];
  });
  const kept = entries.filter(([, rules]) => rules.length > 0);
  return {
    ...step,
    records: kept.map(([record]) => record),
    passed: kept.map(([, rules]) => rules),
    placeAfter: (at) =>
      kept[at][2] === kept[at + 1]?.[2] ? { offset: lineStart } : step.placeAfter(kept[at][2]),
  };
}

/** Whether all of an unfinished line, given as UTF-8, has gone out. */
export function isSentWhole(line: Buffer, sent: SentPart | undefined): boolean {
  return sent?.size === line.length && startsWith(line, sent);
}

/** A writer may pause in the middle of a character. */
export function wholeCharacters(stored: Buffer, format: Format): Buffer {
  const decoded = (size: number): string => {
    const bytes = stored.subarray(0, size);
    return (format.decode?.(bytes) ?? bytes).subarray(-4).toString();
  };
  for (let size = stored.length; size >= Math.max(stored.length - 3, 0); size--)
    if (size % format.encoding.unitBytes === 0 && !decoded(size).endsWith('\uFFFD'))
      return stored.subarray(0, size);
  return stored;
}

/** A line end that directly follows the sent part is nothing new. */
function restOf(record: SourceRecord, sentBytes: number): LogRecord {
  const { bytes } = record;
  const afterCr = bytes[sentBytes] === CR ? sentBytes + 1 : sentBytes;
  return record.from(bytes[afterCr] === LF ? afterCr + 1 : sentBytes);
}

function startsWith(bytes: Uint8Array, { size, sha256 }: SentPart): boolean {
  return hashOf(bytes.subarray(0, size)) === sha256;
}

function hashOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}
