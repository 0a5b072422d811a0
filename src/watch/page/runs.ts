/** Splits text into runs of one look. Nothing here makes markup: a run becomes a text node. */
import type { Screen, TextStyle } from './terminal';

/** What would be invisible, or turn the text after it round. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: it is about control characters
const HIDDEN = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)/g;

export interface TextRun extends TextStyle {
  readonly text: string;
  readonly isMatch: boolean;
}

export function runsOf({ text, styles, marks }: Screen, from: number, to: number): TextRun[] {
  const runs: TextRun[] = [];
  for (let at = from, style = 0, mark = 0; at < to; ) {
    while (styles[style]?.end <= at) style++;
    while (marks[mark] <= at) mark++;
    const next = styles.at(style);
    const isInside = next !== undefined && next.start <= at;
    const end = Math.min(to, marks[mark] ?? to, isInside ? next.end : (next?.start ?? to));
    runs.push({ ...(isInside && next), text: visible(text.slice(at, end)), isMatch: mark % 2 === 1 });
    at = end;
  }
  return runs;
}

export function visible(text: string): string {
  return text.replace(HIDDEN, (hidden) =>
    hidden < ' ' ? String.fromCharCode(0x2400 + hidden.charCodeAt(0)) : '\ufffd',
  );
}
