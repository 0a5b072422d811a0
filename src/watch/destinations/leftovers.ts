/** What a run has left in its queues, as `--state` keeps it for the next run. */
import { isDeepStrictEqual } from 'node:util';
import { SourceRecord } from '../record';
import type { LogRecord, Notice } from '../types';

interface SavedRecord extends Pick<LogRecord, 'source' | 'time' | 'level'> {
  readonly base64: string;
  /** Only if the bytes alone do not give them, as with `--fields` or the columns of a header. */
  readonly fields?: LogRecord['fields'];
}

export interface SavedQueue {
  readonly notices: readonly Notice[];
  readonly records: readonly SavedRecord[];
}

/** By the name of the destination. */
export type SavedQueues = Readonly<Record<string, SavedQueue>>;

export function saveRecord({ source, time, level, bytes, fields }: LogRecord): SavedRecord {
  const saved = { source, time, level, base64: Buffer.from(bytes).toString('base64') };
  return isDeepStrictEqual(restoreRecord(saved).fields, fields) ? saved : { ...saved, fields };
}

export function restoreRecord({ source, time, level, base64, fields }: SavedRecord): LogRecord {
  const bytes = Buffer.from(base64, 'base64');
  const provenance = { source, origin: '', arrival: time };
  const record = new SourceRecord(provenance, bytes, 0, bytes.length, undefined, level).keep();
  return fields ? Object.defineProperty(record, 'fields', { value: fields }) : record;
}
