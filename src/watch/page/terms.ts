/** Writes the terms of a search, and notices those that are written for another program. */

/** The server's limit on a term. */
const MAX_TERM_LENGTH = 2000;
const PHRASES = /"(?:[^"\\]|\\.)*"/g;

export interface Hint {
  readonly text: string;
  /** The search that was probably meant. */
  readonly search: string;
  readonly regex?: boolean;
}

/** Nested objects give dotted names, as `--where` takes them. */
export function flattened(object: object, prefix = ''): [string, unknown][] {
  return Object.entries(object).flatMap(([key, value]): [string, unknown][] => {
    const isNested =
      typeof value === 'object' && value && !Array.isArray(value) && Object.keys(value).length > 0;
    return isNested ? flattened(value, `${prefix}${key}.`) : [[prefix + key, value]];
  });
}

export function quotedField(name: string): string {
  return /^[A-Za-z_@$][\w@$.-]*$/.test(name) ? name : JSON.stringify(name);
}

/** The test that a field has this value. Undefined if a search cannot say that. */
export function testOf(name: string, value: unknown): string | undefined {
  if (name === '' || (typeof value === 'object' && value !== null)) return undefined;
  const text = String(value);
  const test = `${quotedField(name)}=${/^[\w./:@+-]+$/.test(text) ? text : JSON.stringify(text)}`;
  return test.length <= MAX_TERM_LENGTH ? test : undefined;
}

export function withTerm(search: string, term: string): string {
  return `${withoutTerm(search, term)} ${term}`.trim();
}

export function withoutTerm(search: string, term: string | undefined): string {
  return (term === undefined ? search : ` ${search} `.replace(` ${term} `, ' ')).trim();
}

/** The search, with tests of one field turned into tests of another. */
export function withField(search: string, wrong: string, right: string): string {
  const tested = new RegExp(`(?<=^|\\s)${escaped(quotedField(wrong))}(?=\\s*[!=<>~])`, 'g');
  return search.replace(tested, () => quotedField(right));
}

/** @param isField Whether `name:value` is likely to mean a field. `http://host` and `12:30` do not. */
export function hintFor(
  search: string,
  isRegex: boolean,
  isField: (name: string) => boolean,
): Hint | undefined {
  // Blanking the phrases keeps every index as it is.
  const bare = search.replace(PHRASES, (phrase) => '"'.repeat(phrase.length));
  const colon = [...bare.matchAll(/(?<=^|\s)(-?)([A-Za-z_@][\w.@-]*):([<>]=?|(?=[^\s:]))(?!\/\/)/g)].find(
    ([, , name]) => isField(name),
  );
  if (colon) {
    const [written, minus, name, operator] = colon;
    const test = `${name}${operator || (minus ? '!=' : '=')}`;
    const meant = search.slice(0, colon.index) + test + search.slice(colon.index + written.length);
    return { text: 'A field is tested with =, not with a colon.', search: meant };
  }
  const either = /\S+(?:\s+(?:OR|\|\|)\s+\S+)+/.exec(bare);
  if (either) return eitherHint(search, either.index, either.index + either[0].length, isRegex);
  const word = /(?<=\S\s+)AND\s+(?=\S)|(?<=^|\s)NOT\s+(?=\S)/.exec(bare);
  if (!word) return undefined;
  const isNot = word[0].startsWith('NOT');
  const meant = search.slice(0, word.index) + (isNot ? '-' : '') + search.slice(word.index + word[0].length);
  const text = isNot ? 'A minus sign leaves a word out.' : 'AND is not needed: every word has to be there.';
  return { text, search: meant };
}

function eitherHint(search: string, from: number, to: number, isRegex: boolean): Hint {
  const choices = search.slice(from, to).split(/\s+(?:OR|\|\|)\s+/);
  const plain = (text: string): string => (isRegex ? text : escaped(text)).replace(/^"(.*)"$/, '$1');
  const tests = choices.map((choice) => /^([\w.@-]+)[=:](.+)$/.exec(choice));
  const field = tests.every((test) => test?.[1] === tests[0]?.[1]) ? tests[0]?.[1] : undefined;
  const pattern = field
    ? `^(${tests.map((test) => plain(test?.[2] ?? '')).join('|')})$`
    : choices.map(plain).join('|');
  const term = `${field ? `${field}~` : ''}${/\s/.test(pattern) ? `"${pattern}"` : pattern}`;
  return {
    text: 'OR is searched for as a word. A regular expression finds either.',
    search: search.slice(0, from) + term + search.slice(to),
    regex: isRegex || !field,
  };
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
