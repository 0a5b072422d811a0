// Random replacements against the naive model, over each kind of input and destination.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { assertForeseen } = require('../support/foresight');
const { matcherOf, rangesOf } = require('../support/model');
const { FORMS, hex, of, property, stage } = require('../support/scenarios');
const { suite } = require('../support/suite');

const test = suite('replacing against a model');

const ALLOWED =
  'from after at sameLine until through nth endNth openEnd invertMatch within each ignoreColor or'.split(' ');
const SAVED_AS = {
  plain: (text) => text,
  'without a last line end': (text) => text.replace(/(.)\n$/, '$1'),
  'CRLF and a mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
};
const replacement = fc.record({
  lines: fc.array(of('new', 'new', 'ü', '', 'a', 'b'), { maxLength: 3 }),
  savedAs: of(...Object.keys(SAVED_AS)),
  output: of('stdout', 'path', 'auto', 'overwrite'),
});

/** Stages a scenario with only the options that go with a replacement, and works out the result. */
function prepare(folder, given, { lines: newLines, savedAs }) {
  const staged = stage(folder, given);
  const { lines, stored, encode, mark } = staged;
  const options = Object.fromEntries(
    Object.entries(given.options).filter(([name]) => ALLOWED.includes(name)),
  );
  fc.pre(Boolean(options.from ?? options.after ?? options.at ?? options.until ?? options.through));
  // Without a line, nothing shows the line ends, or an encoding that has no mark.
  fc.pre(lines.length > 0 || given.form === 'plain');
  const { eol } = staged;
  const isNul = FORMS[given.form].options?.nullData;
  const replaceWith = path.join(folder, 'new');
  const text = newLines.map((line) => line + (isNul ? '\0' : '\n')).join('');
  fs.writeFileSync(replaceWith, isNul ? text : SAVED_AS[savedAs](text));

  const { ranges, missed } = rangesOf(lines, options, [...lines.keys()]);
  const content = newLines.map((line) => line + eol).join('');
  let [result, removed, done] = ['', '', 0];
  for (const { first, last } of ranges) {
    result += stored.slice(done, Math.max(first, 0)).join('');
    result += content && result && !result.endsWith(eol) ? eol + content : content;
    removed += stored.slice(Math.max(first, 0), last + 1).join('');
    done = Math.max(last + 1, first);
  }
  result += stored.slice(done).join('');
  const has = matcherOf(newLines, options);
  const grows = options.after && options.until && newLines.some((_, index) => has(index, options.until));
  const error = grows ? 'USAGE' : ranges.some(({ hasLostMarker }) => hasLostMarker) ? 'MARKER' : undefined;
  const changes = !missed && !error && result !== stored.join('');
  const [bytes, removedBytes] = [result, removed].map((each) => encode(each && mark + each));
  const all = { ...options, replaceWith, allowEmpty: true };
  return { ...staged, all, error, missed, changes, wanted: bytes, removedBytes };
}

test('the result is the input with the content in the place of each range', (folder) =>
  property(900, replacement, async (given, extra) => {
    const { all, run, file, bytes, gzip, error, missed, changes, wanted, whole, removedBytes } = prepare(
      folder,
      given,
      extra,
    );
    const [output, saveRemoved] = ['output', 'removed'].map((name) => path.join(folder, name));
    for (const name of [output, saveRemoved]) fs.rmSync(name, { force: true });
    const inPlace = extra.output === 'auto' || extra.output === 'overwrite';
    const to = inPlace
      ? { output: '+', write: extra.output, saveRemoved }
      : extra.output === 'path' && { output };
    const got = await run({ ...all, ...to }, inPlace ? file : undefined).catch((failure) => failure);
    assert.equal(got.code, error, got.stack);
    if (!error) assert.equal(got.matched, !missed);
    const contentOf = (name) => (fs.existsSync(name) ? fs.readFileSync(name) : Buffer.alloc(0));
    if (inPlace) {
      const now = contentOf(file);
      assert.equal(hex(gzip && changes ? zlib.gunzipSync(now) : now), hex(changes ? wanted : bytes));
      assert.equal(hex(contentOf(saveRemoved)), changes ? hex(removedBytes) : '');
      assert.equal(got.changed ?? false, changes);
    } else {
      const expected = error || (missed && all.or === 'none') ? Buffer.alloc(0) : missed ? whole : wanted;
      assert.equal(hex(extra.output === 'path' ? contentOf(output) : (got.bytes ?? '')), hex(expected));
    }
  }));

test('a second identical replacement changes nothing', (folder) =>
  property(
    300,
    fc.tuple(replacement, fc.boolean(), fc.boolean()),
    async (given, [extra, each, keepsMarkers]) => {
      const body = extra.lines.filter((line) => line !== 'a' && line !== 'b');
      const options = keepsMarkers
        ? { after: 'a', until: 'b', each }
        : { from: 'a', through: 'b', or: 'append', each };
      const lines = keepsMarkers ? body : ['0:a', ...body, '0:b'];
      const { all, run, file, error } = prepare(folder, { ...given, options }, { ...extra, lines });
      fc.pre(!error);
      const first = await run({ ...all, output: '+' }, file);
      const { ino, mtimeMs } = fs.statSync(file);
      const second = await run({ ...all, output: '+' }, file);
      assert.deepEqual([second.matched, second.changed], [first.matched, false]);
      assert.deepEqual([fs.statSync(file).ino, fs.statSync(file).mtimeMs], [ino, mtimeMs]);
    },
  ));

test('a diff and a check foresee what a replacement in place does', ['patch'], (folder) =>
  property(200, replacement, async (given, extra) => {
    const staged = prepare(folder, given, extra);
    await assertForeseen(folder, staged, given.form, staged.all);
  }),
);

test('the warning of growth comes exactly when a second run lengthens the block', (folder) =>
  property(300, replacement, async (given, extra) => {
    const { each, nth, endNth, within, invertMatch, ...options } = given.options;
    const { all, run, file, error, missed, lines } = prepare(folder, { ...given, options }, extra);
    // With one start in the file, a second run can only match what the first has left or put in.
    const start = all.from ?? all.after ?? all.at;
    const has = matcherOf(lines, all);
    fc.pre(!error && !missed && start && lines.filter((_, index) => has(index, start)).length === 1);
    // A file that is only new content may be too short to show its encoding and its line ends.
    fc.pre(['plain', 'marked UTF-8', 'gzip'].includes(given.form));
    const inPlace = () => run({ ...all, output: '+' }, file).catch(() => ({}));
    const [first, second, third] = [await inPlace(), await inPlace(), await inPlace()];
    assert.equal(first.warnings.includes('grows'), third.bytesIn > second.bytesIn);
  }));

test.run();
