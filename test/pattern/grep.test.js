// Random patterns and lines, against the system's GNU grep.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { runTuned } = require('../support/internals');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('patterns against grep');

const of = (...values) => fc.constantFrom(...values);
const words = (text) => text.trim().split(/\s+/);
const joined = (part, minLength, maxLength, glue = '') =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(glue));

const LETTERS = [...'aaabbbcABskiK01_ -', ...'éÉßяЯσςΣſı中😀'];
const line = joined(of(...LETTERS, ...'aab  .*+?()[]{}|^$\\,\t'), 0, 9);
const letter = of(...LETTERS);

// In C.UTF-8 grep has no ranges past ASCII.
const CLASSES = words('alpha digit alnum upper lower space blank punct print graph cntrl xdigit').map(
  (name) => `[:${name}:]`,
);
const member = fc.oneof(
  of(...'abcAKs0_ .*é中ſ'),
  of('a-c', 'A-Z', '0-9', 'b-s', ' -/', 'A-z', '0-a'),
  of(...CLASSES),
);
const bracket = fc
  .tuple(of('', '', '^'), of('', '', '', ']', '-'), joined(member, 1, 3))
  .map((parts) => `[${parts.join('')}]`);

/** Well-formed patterns, in which `prefix` goes before the operators that a basic pattern escapes. */
function wellFormed({ prefix = '', atoms = [], anchors, groups = [''], modifiers = [''] }) {
  const intervals = words('2 0,1 1,2 2, 0').map((bounds) => `${prefix}{${bounds}${prefix}}`);
  const repeat = fc
    .tuple(of('*', `${prefix}+`, `${prefix}?`, ...intervals), of(...modifiers))
    .map((parts) => parts.join(''));
  return fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'pattern' },
      { weight: 6, arbitrary: letter },
      { weight: 2, arbitrary: of('.', '\\.', '\\*', '\\w', '\\W', '\\s', '\\S', ...atoms) },
      { weight: 2, arbitrary: bracket },
      {
        weight: 2,
        arbitrary: fc
          .tuple(of(...groups), tie('choice'))
          .map(([kind, inner]) => `${prefix}(${kind}${inner}${prefix})`),
      },
    ),
    item: fc.oneof(
      { weight: 6, arbitrary: tie('atom') },
      { weight: 3, arbitrary: fc.tuple(tie('atom'), repeat).map((parts) => parts.join('')) },
      { weight: 1, arbitrary: of(...anchors) },
    ),
    choice: joined(joined(tie('item'), 1, 3), 1, 2, `${prefix}|`),
  })).choice;
}

const POSIX_ANCHORS = words('^ $ ^ $ \\< \\> \\b \\B');
const piece = joined(fc.oneof(letter, of('.', 'a*', '[ab]', '.*')), 1, 2);
const withBackref = (prefix) =>
  fc
    .tuple(of('', '^'), piece, of('', '', `${prefix}?`), joined(piece, 0, 1), of('', '$', 'a'))
    .map(
      ([first, inner, optional, between, last]) =>
        `${first}${prefix}(${inner}${prefix})${optional}${between}\\1${last}`,
    );
const soup = (tokens) => joined(of(...words(tokens)), 1, 6);

const KINDS = {
  'basic patterns': ['G', wellFormed({ prefix: '\\', anchors: POSIX_ANCHORS, atoms: words('+ ? ( {') })],
  'extended patterns': ['E', wellFormed({ anchors: POSIX_ANCHORS, atoms: words('\\+ \\( \\|') })],
  'fixed strings': ['F', joined(joined(of(...LETTERS, ...'.*[\\^'), 1, 3), 1, 12, '\n')],
  'Perl-style patterns': [
    'P',
    wellFormed({
      anchors: words('^ $ \\b \\B \\A \\z \\Z (?i) (?-i) (?<=a) (?<![aé]|b.) (?#c) \\Q.*\\E'),
      atoms: words(
        '\\d \\D \\h \\N \\x61 \\x{e9} \\t \\pL \\p{Lu} \\P{Ll} \\p{Greek} [\\d\\s] [^\\w-] [а-я]',
      ),
      groups: words('?: ?: ?= ?! ?i: ?x:').concat('', ''),
      modifiers: ['', '', '?'],
    }),
  ],
  'basic back-references': ['G', withBackref('\\')],
  'extended back-references': ['E', withBackref('')],
  'Perl-style back-references': ['P', withBackref('')],
  'basic punctuation in any order': [
    'G',
    soup('a a b * \\+ \\? \\( \\) \\| \\{ \\} 1 , ^ $ [ ] - . \\ \\1 : [:alpha:] \\{1\\}'),
  ],
  'extended punctuation in any order': [
    'E',
    soup('a a b * + ? ( ) | { } 1 , ^ $ [ ] - . \\ \\1 : [:alpha:] {1} {1,0} [a-b] [0-1] \\b'),
  ],
};

const SYNTAX = { G: 'basicRegexp', E: 'extendedRegexp', F: 'fixedStrings', P: 'perlRegexp' };
const FLAGS = { i: 'ignoreCase', w: 'wordRegexp', x: 'lineRegexp' };

/** grep's two matchers disagree on a `{` with nothing before it, and a line then has to satisfy both. */
const isDisputed = (syntax, pattern) =>
  syntax === 'E' && /(^|[|(^$]|\\b)[*+?{]*\{(?!\d+\})/.test(pattern) && /\\[b1]|\[.+\]/.test(pattern);

function byGrep(file, syntax, flags, pattern) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8' };
  // PCRE2 10.42, as grep calls it, fails to match \D, \S and \W past ASCII, but not their spellings in brackets.
  const spelled =
    syntax === 'P' ? pattern.replace(/\\([DSW])/g, (_, name) => `[^\\${name.toLowerCase()}]`) : pattern;
  const { status, stdout } = spawnSync('grep', [`-an${syntax}${flags}`, '-e', spelled, file], {
    env,
    timeout: 5000,
  });
  return status === null ? undefined : status === 2 ? 'rejected' : stdout.toString();
}

async function byAllor(file, syntax, flags, pattern, filter) {
  const options = {
    input: file,
    lineNumber: true,
    [SYNTAX[syntax]]: true,
    [flags.includes('v') ? 'exclude' : 'only']: pattern,
  };
  for (const flag of flags.replace('v', '')) options[FLAGS[flag]] = true;
  try {
    return (await runTuned(options, { filter })).bytes.toString();
  } catch (error) {
    if (error.code !== 'PATTERN') throw error;
    return 'rejected';
  }
}

for (const [name, [syntax, patterns]] of Object.entries(KINDS)) {
  test(name, ['GNU grep'], async (folder) => {
    const file = path.join(folder, 'lines');
    const flagSets = name.includes('any order')
      ? of('', 'i', 'v')
      : of('', '', 'i', 'w', 'x', 'v', 'iw', 'ix', 'vw');
    const differences = [];
    for (const [pattern, flags, lines] of fc.sample(
      fc.tuple(patterns, flagSets, joined(line, 40, 40, '\n')),
      runs(100),
    )) {
      // With -w, grep finds empty matches between the bytes of one character, if that is not a letter.
      fs.writeFileSync(
        file,
        `${flags.includes('w') && 'GE'.includes(syntax) ? lines.replaceAll('😀', '中') : lines}\n`,
      );
      const wanted = isDisputed(syntax, pattern) ? undefined : byGrep(file, syntax, flags, pattern);
      for (const filter of wanted === undefined ? [] : ['always', 'never']) {
        const got = await byAllor(file, syntax, flags, pattern, filter);
        const onlyIn = (a, b) => a.split('\n').find((each) => !b.split('\n').includes(each));
        if (got !== wanted)
          differences.push(
            JSON.stringify({ flags, pattern, filter, grep: onlyIn(wanted, got), allor: onlyIn(got, wanted) }),
          );
      }
    }
    assert.ok(
      differences.length === 0,
      `${differences.length} differences:\n${differences
        .sort((a, b) => a.length - b.length)
        .slice(0, 40)
        .join('\n')}`,
    );
  });
}

test.run();
