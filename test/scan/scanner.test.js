// Each expectation is replayed through a file and a pipe, blocks of a few bytes, and the filter on and off.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { inChunks, runTuned } = require('../support/internals');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('scanner');

const bytes = (text) => (Buffer.isBuffer(text) ? text : Buffer.from(text));
const raw = (text) => Buffer.from(text, 'latin1');
const LONG = 'x'.repeat(300);

/** The options, the input, and the result; no result means no match. */
const EXPECTATIONS = {
  'a match on the first line': [{ from: 'one' }, 'one\ntwo\n', 'one\ntwo\n'],
  'a match on an unfinished last line': [{ from: 'two$' }, 'one\ntwo', 'two'],
  'a line counts once however often it matches': [{ from: 'a', nth: 2 }, 'aaa\nb\na\n', 'a\n'],
  'too few matches': [{ from: 'a', nth: 3 }, 'aaa\nb\na\n'],
  'no match across a line end': [{ from: 'e.t' }, 'one\ntwo\n'],
  'an empty line': [{ from: '^$' }, 'a\n\nb\n', '\nb\n'],
  'no empty line after the last line end': [{ from: '^$' }, 'a\nb\n'],
  'a line longer than a block': [
    { from: 'needle' },
    `${LONG}\n${LONG}needle${LONG}\nz\n`,
    `${LONG}needle${LONG}\nz\n`,
  ],
  'a literal longer than a needle': [{ from: `${LONG}y` }, `${LONG}\n${LONG}y\n`, `${LONG}y\n`],
  'long lines from the bottom': [{ from: 'x', nth: -2 }, `x\n${LONG}\n${LONG}`, `${LONG}\n${LONG}`],
  'the last match is the first line': [{ from: 'a', last: true }, 'a\nb\nc\n', 'a\nb\nc\n'],
  'an inverted pattern': [{ from: 'a', invertMatch: true, nth: 2 }, 'a\nb\na\nc\n', 'c\n'],
  'several literals': [{ only: ['cat', 'dog', 'emu'] }, 'emu\nant\na dog\ncat\n', 'emu\na dog\ncat\n'],
  'a long s and a dotless i in ignore-case': [
    { only: 'this', ignoreCase: true },
    'THIS\nthıſ\nthus\n',
    'THIS\nthıſ\n',
  ],
  'ignore-case past ASCII': [{ only: 'ошибка', ignoreCase: true }, 'ОШИБКА\nошибки\n', 'ОШИБКА\n'],
  'a character in several chunks': [{ from: '^.😀.$' }, '😀\né😀中\n', 'é😀中\n'],
  'an invalid byte is one character': [
    { only: '^a.b$' },
    raw('a\xffb\na\xe4\xb8b\na\xc3b\n'),
    raw('a\xffb\na\xc3b\n'),
  ],
  'a byte of a valid character is no invalid byte': [
    { only: '\udca9' },
    raw('\xc3\xa9\n\xa9\n'),
    raw('\xa9\n'),
  ],
  'NUL is a character': [{ from: 'a[^x]b' }, 'ab\nlong a\0b\n', 'long a\0b\n'],
  '$ before a CRLF': [{ from: 'b$' }, 'b \r\nab\r\nc\r\n', 'ab\r\nc\r\n'],
  'a CR that is spelled out': [{ only: 'b\r$' }, 'b\nb\r\n', 'b\r\n'],
  'a dot does not take the CR of a CRLF': [{ only: '.' }, '\r\nb\r\n\r\r\n', 'b\r\n\r\r\n'],
  'a CR at the very end is no line end': [{ only: 'b$' }, 'b\r\nb\r', 'b\r\n'],
  'a back-reference before a CRLF': [{ only: '\\(.\\)\\1$' }, 'aa\r\nab\r\nbb\r', 'aa\r\n'],
  'either spelling of an accent': [
    { only: 'résumé' },
    're\u0301sume\u0301\nresume\nrésumé\n',
    're\u0301sume\u0301\nrésumé\n',
  ],
  'a decomposed pattern': [{ only: '한글'.normalize('NFD') }, '한글\n한\n', '한글\n'],
  'a repeated accent': [{ only: '^é\\{2\\}$' }, 'ée\u0301\né\n', 'ée\u0301\n'],
  'whole words': [{ only: 'cat', wordRegexp: true }, 'écat\ncats cat\ncat_\n', 'cats cat\n'],
  'a group that took no part': [{ from: '(a)?b\\1', extendedRegexp: true }, 'b\n'],
  'a long leading repeat': [
    { only: '[ab]\\{40\\}c' },
    `${'a'.repeat(39)}c\n-${'b'.repeat(45)}c\n`,
    `-${'b'.repeat(45)}c\n`,
  ],
  'lines that end in NUL': [{ from: '^b$', nullData: true }, 'a\nb\0b\0c', 'b\0c'],
};

for (const [name, [options, input, result]] of Object.entries(EXPECTATIONS)) {
  test(name, async (folder) => {
    const file = path.join(folder, 'input');
    fs.writeFileSync(file, input);
    for (const blockBytes of [1, 2, 3, 7, undefined]) {
      for (const filter of ['always', 'never']) {
        for (const from of [file, inChunks(bytes(input), blockBytes ?? 5)]) {
          const got = await runTuned({ input: from, or: 'none', ...options }, { blockBytes, filter });
          const way = JSON.stringify({ blockBytes, filter, file: from === file });
          assert.deepEqual([got.matched, got.bytes], [result !== undefined, bytes(result ?? '')], way);
        }
      }
    }
  });
}

/** Patterns that mean the same to RegExp, for inputs long enough to be swept in lanes and to tune the filter. */
const PATTERNS = [
  '[A-Z][0-9]{3}$',
  '^a.*Z$',
  'ab1|Za9|9 b',
  'a[ab]{6}Z',
  '^$',
  '(^| )b+( |$)',
  'é.é',
  'aZ1b9',
  '^[^a]{9}',
];

test('large inputs give the lines that RegExp finds, whatever the tuning', (folder) =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...PATTERNS),
      fc.integer(),
      fc.constantFrom(3, 40, 400, 9000),
      fc.record({
        filter: fc.constantFrom('auto', 'always', 'never'),
        cacheBytes: fc.constantFrom(undefined, undefined, 4000),
      }),
      async (pattern, seed, lineLength, tuning) => {
        let state = seed;
        const random = (limit) => {
          state = (Math.imul(state, 1103515245) + 12345) | 0;
          return (state >>> 8) % limit;
        };
        const text = Array.from({ length: 300_000 }, () =>
          random(lineLength) ? 'aaabbb  1199Zé'[random(14)] : '\n',
        ).join('');
        const input = path.join(folder, 'input');
        fs.writeFileSync(input, `${text}\n`);
        const wanted = text.split('\n').filter((line) => new RegExp(pattern).test(line));
        const got = await runTuned({ input, only: pattern, extendedRegexp: true }, tuning);
        assert.ok(got.bytes.toString() === wanted.map((line) => `${line}\n`).join(''));
      },
    ),
    runs(60),
  ));

test('a search long enough for a second thread counts every match once', async (folder) => {
  const input = path.join(folder, 'input');
  const fd = fs.openSync(input, 'w');
  // 48 bytes do not divide the scout's stretches, so lines straddle their edges.
  const filler = Buffer.from(`${'.'.repeat(46)}\r\n`.repeat(9999));
  const [groups, hitBytes] = [1200, 48];
  for (let group = 1; group <= groups; group++) {
    fs.writeFileSync(fd, filler);
    fs.writeFileSync(fd, `${`hit ${group}`.padStart(hitBytes - 2)}\r\n`);
  }
  fs.closeSync(fd);
  for (const nth of [1, 700, 1033, groups]) {
    const got = await runTuned({ input, from: '[a-z] [0-9]*$', nth, head: 1 }, { filter: 'never' });
    assert.equal(got.bytes.toString().trim(), `hit ${nth}`);
  }
  assert.equal((await runTuned({ input, from: 'hit', nth: groups + 1, or: 'none' }, {})).matched, false);
  // More matches in one block than a list of hits holds.
  fs.writeFileSync(input, `${'\n'.repeat(9_000_000)}end\n`);
  assert.equal((await runTuned({ input, after: '^$', nth: 8_999_999 }, {})).bytes.toString(), '\nend\n');
  assert.equal(
    (await runTuned({ input, from: '^$', nth: 8_999_999, only: '.' }, {})).bytes.toString(),
    'end\n',
  );
});

test.run();
