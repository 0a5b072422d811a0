/**
 * A template is a message with its variable parts masked as `*`, so that `user 17 left` and `user 4096 left`
 * fall together. It depends on nothing but the message.
 *
 * The message is split into words at blanks and punctuation, and each word is judged by its shape. Then
 * neighbouring masks are merged, so that a list, a date or a size with its unit is one `*` at any length.
 */

/** A word runs up to a blank or a separator. A URL, a path with a query and one after a drive letter keep theirs. */
const WORD =
  /(?:[a-z][a-z+]{1,15}:\/\/|[a-z]:\\|\/[\w/.%~-]{0,200}\?)[^\s"'<>()[\]{}]*|[^\s=,;:|()[\]{}<>"'`]+/gi;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with ESC.
const COLOUR = /\x1b\[[\d;]*[a-z]/gi;
/** Anything but single spaces between printable characters. */
const UNTIDY = /[^ -~]| {2}/;
/** The start of a longer message says enough, and its words take no great amount of memory. */
const MAX_MESSAGE_LENGTH = 16_384;
const FULL_STOPS = '.!?';

const VARIABLE = new RegExp(
  [
    // Numbers, and the ids, versions and addresses that have a digit.
    /\d/,
    // Paths and URLs, but not `I/O` or `and/or`.
    /^(?:~|\.{1,2})?\/.|\/.*\/|\\.*\\|^[A-Za-z]:\\/,
    // Mail addresses, and `ann@web`.
    /.@./,
    // Hexadecimal ids that happen to have no digit.
    /^(?:[a-f]{8,}|[A-F]{8,})$/,
    /^(?:true|false|True|False)$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
/** A host's name. `java.io.IOException` has capitals, and stays. */
const DOTTED_NAME = /^[a-z][a-z_-]*\.(?:[a-z_-]+\.[a-z._-]+|com|net|org|io|local|example|internal)$/;
/** Most words are these, and need no other test. */
const ORDINARY = /^(?![Tt]rue|[Ff]alse)[A-Za-z]+$/;
const MIN_HEX_LENGTH = 8;
/** Longer words are ids of some kind. The limit also bounds the work of the patterns above. */
const MAX_WORD_LENGTH = 200;

/** These are variable next to a number: the names in a date, and units. */
const BEFORE_NUMBER = /^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)$/;
const AFTER_NUMBER =
  /^(?:[kKMGT]i?[Bb]|B|bytes?|[nu\u00b5m]?s|m?secs?|(?:milli)?seconds?|mins?|minutes?|hours?|days?|[AP]M|UTC|GMT|[A-Z][SD]T|[CEW]ES?T)$/;
/** One pair of a hardware address, such as the `fe` in `0a:fe:12`. */
const HEX_GROUP = /^[a-f]{1,4}$/i;
/** A user's name has no shape of its own, and is known by the words round it. */
const USER = /^r?user(?:_?name)?$/i;
const BEFORE_USER = /^(?:for|invalid|illegal|unknown)$/i;

/** What may stand between two masks that are one value or one list. */
const JOINT = /^[ ,:;|]*$/;

interface Word {
  /** The blanks and separators before it. */
  readonly gap: string;
  readonly text: string;
  /** The character after it. */
  readonly next: string | undefined;
  isVariable: boolean;
}

export function templateOf(whole: string): string {
  const message = whole.slice(0, MAX_MESSAGE_LENGTH);
  const text = (UNTIDY.test(message) ? message.replace(COLOUR, '').replace(/\s+/g, ' ') : message).trim();
  const words: Word[] = [];
  let end = 0;
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const { 0: found, index } = match;
    let { length } = found;
    while (length > 0 && FULL_STOPS.includes(found[length - 1])) length--;
    if (length === 0) continue;
    const word = found.slice(0, length);
    const next = text[index + length];
    words.push({
      gap: text.slice(end, index),
      text: word,
      next,
      isVariable: isVariable(word, next),
    });
    end = index + length;
  }
  maskByNeighbours(words);

  let template = '';
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const continuesMask = word.isVariable && index > 0 && words[index - 1].isVariable && JOINT.test(word.gap);
    if (!continuesMask) template += word.gap + (word.isVariable ? '*' : word.text);
  }
  // A note on a value belongs to it: `1190 bytes (1.2 KB)`, `192.0.2.1 (web.example)`. So does a bound: `<1 sec`.
  return (template + text.slice(end)).replace(/\* ?\(\*?\)/g, '*').replace(/ [<>]\*(?!>)/g, ' *');
}

/** @param next The character after the word. A dotted word before `=` is a key, as in `java.io.tmpdir=`. */
function isVariable(word: string, next: string | undefined): boolean {
  if (word.length < MIN_HEX_LENGTH && ORDINARY.test(word)) return false;
  return word.length > MAX_WORD_LENGTH || VARIABLE.test(word) || (next !== '=' && DOTTED_NAME.test(word));
}

function maskByNeighbours(words: Word[]): void {
  for (let index = words.length - 2; index >= 0; index--) {
    const word = words[index];
    const next = words[index + 1];
    word.isVariable ||= next.isVariable && (BEFORE_NUMBER.test(word.text) || isHexGroup(word, next.gap));
  }
  for (let index = 1; index < words.length; index++) {
    const previous = words[index - 1];
    const word = words[index];
    if (word.isVariable) continue;
    // In `status=504 ms=12`, the `ms` is a key and no unit.
    const isSpaced = word.gap === ' ' && word.next !== '=' && word.next !== ':';
    word.isVariable = previous.isVariable
      ? (isSpaced && AFTER_NUMBER.test(word.text)) || isHexGroup(word, word.gap)
      : isUserName(words, index);
  }
}

/** The `ann` in `user=ann`, `invalid user ann`, `user ann from …` and `password for ann from …`. */
function isUserName(words: readonly Word[], index: number): boolean {
  const { gap, next } = words[index];
  const previous = words[index - 1].text;
  if (gap === '=') return USER.test(previous);
  if (gap !== ' ' || next === '=' || (previous !== 'for' && !USER.test(previous))) return false;
  return (
    words[index + 1]?.text === 'from' ||
    (previous !== 'for' && BEFORE_USER.test(words[index - 2]?.text ?? ''))
  );
}

function isHexGroup(word: Word, gap: string): boolean {
  return (gap === ':' || gap === '::') && HEX_GROUP.test(word.text);
}
