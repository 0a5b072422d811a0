// Each row of the table of mistakes: the commands that show its sign, and legitimate ones that look alike.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const zlib = require('node:zlib');
const { cut } = require('allor');
const { suite } = require('../support/suite');

const test = suite('mistakes');

const latin1 = (text) => Buffer.from(text, 'latin1');
const COMMENT = { from: '^/\\*', through: '\\*/', complement: true };
const BLOCK = { from: 'B', through: 'E' };
const REMOVAL = { ...BLOCK, complement: true };
const MANAGED = { ...BLOCK, lineRegexp: true, replaceWith: 'B\nnew\nE\n', or: 'append' };
const FAR = 'filler\n'.repeat(90_000);

/** For each code: [the file, the options, what the message must match], and the same without a message. */
const WARNINGS = {
  'same-line': {
    comes: [
      ['/* c */\na\nb /* n */\nc\n', COMMENT, /line 1 .* line 3; add --same-line/],
      ['x\n/* c */\na\n', { ...COMMENT, openEnd: true }, /line 2 .* the end of the file/],
      ['/*\n*/\n/* c */\na\nb /* n */\nc\n', { ...COMMENT, each: true }, /line 3 .* line 5/],
      ['\x1b[1m/* c *\x1b[m/\na */\nb\n', { ...COMMENT, ignoreColor: true }, /line 1/],
      ['a\nB E\nx\nE\n', { ...BLOCK, replaceWith: 'new\n' }, /line 2 .* line 4/],
      ['a\nB\n E\nx\nE\n', { ...BLOCK, recordStart: '^[^ ]' }, /line 2 .* line 5/],
    ],
    staysAway: [
      ['---\nx: 1\n---\ntext\n', { from: '^---', through: '^---', complement: true }],
      ['/*/\n*/\na\n', COMMENT],
      ['a\n/* c */\n', { ...COMMENT, openEnd: true }],
      ['E B\nE\na\n', REMOVAL],
      ['B \n\na\n', { from: 'B', through: 'x*$', complement: true }],
      ['/* c */\na\nb /* n */\nc\n', { ...COMMENT, sameLine: true }],
      ['/* c */\na\nb /* n */\nc\n', { ...COMMENT, endNth: 1 }],
      ['B\nB E\na\n', { ...REMOVAL, each: true }],
      ['B E\nE\na\n', { after: 'B', through: 'E', complement: true }],
    ],
  },
  'repeated-start': {
    comes: [
      ['a\nB\nx\nmine\nB\nx\nE\n', REMOVAL, /line 2 comes again on line 5, before the end on line 7/],
      ['a\nB\nB\nE\n', { after: 'B', until: 'E', complement: true }, /line 2 comes again on line 3/],
      [`a\nÄB\n${FAR}ÄB`, { ...REMOVAL, openEnd: true }, /again on line 90003, before the end of the file/],
    ],
    staysAway: [
      ['#\n# Licence\n#\ncode\n', { from: '^#', until: '^[^#]', complement: true }],
      ['a\nB 1\nB 2\nxB 1\nE\n', REMOVAL],
      ['a\nB\nE\nB\nE\n', REMOVAL],
      ['a\nB\nx\nB\n', { from: 'B', until: 'B', complement: true }],
      ['a\nB\nB\nE\nz\n', BLOCK],
    ],
  },
  grows: {
    comes: [
      ['B\nold\nE\n', { from: 'B', until: 'E', replaceWith: 'B\nnew\nE\n' }, /line 1 again/],
      ['a\nB\nE\n', { ...BLOCK, replaceWith: 'note\nB\nE\n' }, /line 2 again/],
      ['a\nB\nE\n', { ...BLOCK, each: true, replaceWith: 'B\nE\n\n' }, /line 2 again/],
      ['K=1\n', { at: '^K=', replaceWith: '# why\nK=2\n' }, /line 1 again/],
      ['a\nX\n', { from: 'X', within: 2, insert: 'new\n', or: 'prepend' }, /line 2 again/],
    ],
    staysAway: [
      ['a\nB\nold\nE\n', { ...BLOCK, replaceWith: 'B\nnew\nand more\nE\n' }],
      ['TODO\nTODO\n', { at: 'TODO', replaceWith: 'a longer line\n' }],
      ['a\n-- \nold\n', { after: '^-- $', replaceWith: 'a new\nfooter\n' }],
      ['## 1\n', { from: '^## ', insert: '## 2\n\n' }],
    ],
  },
  'near-match': {
    comes: [
      ['a\nB \nold\nE\n', MANAGED, /line 2 matches the start but for white space/],
      ['\tB\r\nE\r\n', { ...MANAGED, or: 'prepend' }, /line 1 .*--or prepend/],
      ['[a] \n', { at: '^\\[a\\]$', perlRegexp: true, replaceWith: '[a]\n', or: 'append' }, /line 1/],
    ],
    staysAway: [
      ['B2\nE\n', MANAGED],
      ['jobs:\n  name: x\n', { at: '^name:', replaceWith: 'name: top\n', or: 'prepend' }],
      ['B \nB\nold\nE\n', MANAGED],
      ['a\n#! \n', { within: 1, after: '^#!$', insert: 'c\n', or: 'prepend' }],
    ],
  },
  separators: {
    comes: [['a\nb\nc\na\nd\n', { only: 'a', afterContext: 1 }, /line 3; add --no-group-separator/]],
    staysAway: [
      ['a\nb\nc\na\nd\n', { only: 'a', afterContext: 1, noGroupSeparator: true }],
      ['h\nx\na\nb\nc\n', { only: 'a', afterContext: 1, header: 1 }],
      ['a\nb\nc\na\nd\n', { only: 'a' }],
    ],
  },
  encoding: {
    comes: [
      [latin1('a\ncafé\n'), { exclude: 'Müller' }, /line 2 is not UTF-8.*--encoding/],
      [latin1('a\ncafé\nb\n'), { from: 'b\\|ü' }, /line 2/],
      [latin1('n=é\nn=a\n'), { where: 'n!=é' }, /line 1/],
    ],
    staysAway: [
      [latin1('caf\xc3\xa9\n\xff\nM\xc3\xbcller\n'), { exclude: 'Müller' }],
      [latin1('a\ncafé\n'), { exclude: 'a$' }],
      [latin1('a\ncafé\n'), { exclude: '\udce9' }],
      [latin1('a\ncafé\n'), { exclude: 'ü', encoding: 'utf-8' }],
      [latin1('a\ncafé\n'), { exclude: 'ü', binary: true }],
      [latin1(`a\nb\n${FAR}café\n`), { from: 'b\\|ü' }],
      ['a\nb\n', { exclude: 'ü' }],
    ],
  },
};

/** [the file, the options, the code, what the message must match], and the commands that go ahead. */
const REFUSALS = {
  'a pattern that would match in windows-1252': {
    comes: [
      [
        latin1('B\nENDE ü\nmine\n'),
        { from: 'B', until: 'ENDE ü', openEnd: true },
        'FORMAT',
        /line 2.*--encoding/,
      ],
      [latin1(`${FAR}Müller\n`), { exclude: ['fill', 'Müller'], allowEmpty: true }, 'FORMAT', /line 90001/],
    ],
    staysAway: [[latin1('B\nENDE ü\n'), { until: 'ENDE ü', encoding: 'windows-1252' }]],
  },
  'UTF-8 content beside legacy bytes': {
    comes: [
      [
        latin1('B\nE\ncafé\n'),
        { after: 'B', until: 'E', replaceWith: 'é\n' },
        'FORMAT',
        /line 3.*two encodings/,
      ],
      [latin1('café\nB\n'), { after: 'B', insert: 'é\n' }, 'FORMAT', /line 1.*--encoding/],
    ],
    staysAway: [
      [latin1('B\ncafé\nE\n'), { after: 'B', until: 'E', replaceWith: 'é\n' }],
      [latin1('café\nB\n'), { after: 'B', insert: 'e\n' }],
      [latin1('café\nB\n'), { after: 'B', insert: latin1('é\n') }],
      [latin1('café\nB\n'), { after: 'B', insert: 'é\n', encoding: 'windows-1252' }],
    ],
  },
  'adding to half a UTF-16 character': {
    comes: [
      [latin1('\xff\xfex\0\n\0y'), MANAGED, 'FORMAT', /half a UTF-16 character/],
      [latin1('\xff\xfex\0\n\0y\0z'), { after: 'y', insert: 'a\n' }, 'FORMAT', /half a UTF-16 character/],
    ],
    staysAway: [[latin1('\xff\xfex\0\n\0y'), { ...MANAGED, or: 'prepend' }]],
  },
  'with strict, a start without an end': {
    comes: [
      ['a\nB\nmine\n', { ...REMOVAL, strict: true }, 'STRICT', /line 2; put the end back/],
      ['B\nE\nB\nmine\n', { ...REMOVAL, each: true, strict: true }, 'STRICT', /line 3/],
      ['/* c */\na\n', { ...COMMENT, strict: true }, 'STRICT', /line 1; add --same-line/],
    ],
    staysAway: [
      ['a\nB\nmine\n', { ...REMOVAL, openEnd: true }],
      ['a\nE\n', REMOVAL],
      ['a\n', { until: 'E' }],
    ],
  },
};

/** Resolves to the report or the error, and what the file then holds. Text stands for new content. */
async function edit(folder, bytes, options) {
  const input = path.join(folder, 'f');
  fs.writeFileSync(input, bytes);
  const streams = ['replaceWith', 'insert'].filter((name) => options[name]);
  const content = Object.fromEntries(streams.map((name) => [name, Readable.from([options[name]])]));
  const result = await cut({ input, inPlace: true, ...options, ...content }).catch((error) => error);
  return { result, now: fs.readFileSync(input), label: JSON.stringify([options, result.message]) };
}

async function assertRefused(folder, bytes, options, code, message) {
  for (const more of [{}, { dryRun: true }, { diff: true }, { check: true }, { write: 'overwrite' }]) {
    const { result, now, label } = await edit(folder, bytes, { ...options, ...more });
    assert.equal(result.code, code, label);
    assert.match(result.message, message, label);
    assert.ok(now.equals(Buffer.from(bytes)), label);
    assert.deepEqual(fs.readdirSync(folder), ['f'], label);
  }
}

function testLegitimate(title, rows) {
  test(`${title}: a legitimate command that looks alike passes even with strict`, async (folder) => {
    for (const [bytes, options] of rows) {
      const { result, label } = await edit(folder, bytes, { ...options, strict: true });
      assert.deepEqual(result.warnings, [], label);
    }
  });
}

for (const [code, { comes, staysAway }] of Object.entries(WARNINGS)) {
  test(`${code}: the warning comes, also in gzip, and strict turns it into a refusal`, async (folder) => {
    for (const [bytes, options, message] of comes) {
      for (const stored of [bytes, zlib.gzipSync(bytes)]) {
        const { result, label } = await edit(folder, stored, options);
        assert.deepEqual(result.warnings, [code], label);
      }
      await assertRefused(folder, bytes, { ...options, strict: true }, 'STRICT', message);
    }
  });
  testLegitimate(code, staysAway);
}

for (const [title, { comes, staysAway }] of Object.entries(REFUSALS)) {
  test(`${title} is refused, by a dry run too`, async (folder) => {
    for (const row of comes) await assertRefused(folder, ...row);
  });
  testLegitimate(title, staysAway);
}

test.run();
