/** A terminal keeps a colour on over line ends. A row that is shown by itself has to be told of it. */
import { ESC } from '../../input/format';

/** A colour stays on for this many bytes at most. So a file need not be read further back than this. */
export const CARRY_BYTES = 8 << 10;
const MAX_SOURCES = 1000;
// biome-ignore lint/suspicious/noControlCharactersInRegex: it finds escape sequences
const COLOUR = /\x1b\[([\d;]*)m/g;
/** One setting of a sequence. A colour by its number, or by red, green and blue, has several parts. */
const SETTING = /[34]8;(?:5;\d+|2;\d+;\d+;\d+)|\d+/g;
/** The settings of which only one holds at a time, and the one that turns them off. */
const ATTRIBUTES: readonly (readonly [on: RegExp, off: string])[] = [
  [/^(3[0-7]|9[0-7]|38;.*)$/, '39'],
  [/^(4[0-7]|10[0-7]|48;.*)$/, '49'],
  [/^[12]$/, '22'],
  [/^3$/, '23'],
  [/^4$/, '24'],
  [/^9$/, '29'],
];

/** The escape sequence that sets what is left on after the text. Empty if nothing is. */
export function coloursAfter(text: string): string {
  let state: (string | undefined)[] = [];
  for (const [, settings] of text.matchAll(COLOUR)) {
    for (const written of settings.match(SETTING) ?? ['0']) {
      const setting = written.replace(/^0+(?=\d)/, '');
      if (setting === '0') state = [];
      for (const [index, [on, off]] of ATTRIBUTES.entries())
        if (setting === off || on.test(setting)) state[index] = setting === off ? undefined : setting;
    }
  }
  const settings = state.filter(Boolean).join(';');
  return settings && `\x1b[${settings}m`;
}

/** Follows the colours of each source as its records arrive. */
export class CarriedColours {
  private readonly open = new Map<string, { readonly colours: string; bytesLeft: number }>();

  /** Returns the colours that are on as the record begins. */
  passThrough(source: string, record: Uint8Array): string {
    const open = this.open.size > 0 ? this.open.get(source) : undefined;
    const before = open?.colours ?? '';
    if (record.includes(ESC)) {
      const text = Buffer.from(record.buffer, record.byteOffset, record.length).toString('latin1');
      const colours = coloursAfter(before + text.slice(Math.max(text.lastIndexOf('\x1b[0m'), 0)));
      this.forget(source);
      if (colours && this.open.size < MAX_SOURCES) this.open.set(source, { colours, bytesLeft: CARRY_BYTES });
    } else if (open) {
      open.bytesLeft -= record.length;
      if (open.bytesLeft < 0) this.forget(source);
    }
    return before;
  }

  forget(source: string): void {
    this.open.delete(source);
  }
}
