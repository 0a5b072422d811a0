/** The subject and the text of a mail. */
import { hostname } from 'node:os';
import { printable } from '../../../cli/print';
import { counted } from '../../../cli/units';
import { cutToFit } from '../../plain';
import { PLAIN_TEXT, packChat, showSource } from '../packing';
import type { Payload, Pending, Subject } from '../transport';

const MAX_SUBJECT_PART = 100;

export function packMail(pending: Pending, prefix = `[${hostname()}] `): Payload {
  const payload = packChat(pending, PLAIN_TEXT);
  const { text, hasLogText } = subjectOf(pending, payload);
  return { ...payload, subject: { text: printable(prefix + text), hasLogText } };
}

/** The names of files count as log text, since whoever writes a log may also choose its name. */
function subjectOf({ notices, records }: Pending, payload: Payload): Subject {
  const short = (text: string): string => cutToFit(text, MAX_SUBJECT_PART);
  const others = (count: number, noun: string): string =>
    count > 1 ? `, and ${counted(count - 1, noun)}` : '';
  if (payload.notices === 0) {
    const sources = [...new Set(records.slice(0, payload.records).map(({ source }) => showSource(source)))];
    const text = `${counted(payload.records, 'record')} from ${short(sources[0])}`;
    return { text: text + others(sources.length, 'other source'), hasLogText: true };
  }
  // What is wrong matters more than what is over.
  const packed = notices.slice(0, payload.notices);
  const { state, name, key } = packed.find((notice) => notice.state === 'firing') ?? packed[0];
  const text = `${state.toUpperCase()} ${short(name)}${key === null ? '' : `: ${short(key)}`}`;
  return { text: text + others(payload.notices, 'more notice'), hasLogText: key !== null };
}
