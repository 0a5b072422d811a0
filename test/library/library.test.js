const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { PassThrough, Readable, Transform, Writable } = require('node:stream');
const { text } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const allor = require('allor');
const { sh } = require('../support/shell');
const { suite } = require('../support/suite');

const { AllorError, createCutStream, cut, follow, locate } = allor;
const test = suite('library');

const numbers = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, index) => `${first + index}\n`).join('');

function file(folder, content, name = 'f') {
  fs.writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

async function textOf(options) {
  const output = new PassThrough();
  const collected = text(output);
  await cut({ ...options, output });
  output.end();
  return collected;
}

test('import and require give the documented exports and no others', async () => {
  const names = ['AllorError', 'createCutStream', 'cut', 'follow', 'locate'];
  assert.deepEqual(Object.keys(allor).sort(), names);
  const imported = await import('allor');
  for (const name of names) assert.equal(imported[name], allor[name]);
});

test('cut resolves to the report', async (folder) => {
  const input = file(folder, numbers(1, 20));
  const report = { file: input, matched: true, changed: true, method: 'rename', bytesIn: 51, bytesKept: 18 };
  assert.deepEqual(await cut({ input, from: '5', nth: 2, inPlace: true }), report);
  assert.equal(fs.readFileSync(input, 'utf8'), numbers(15, 20));
  const several = await cut({ input: [input, file(folder, 'x\n', 'g')], from: '20' });
  assert.deepEqual(
    several.map(({ matched }) => matched),
    [true, false],
  );
});

test('errors carry a code and their cause', async (folder) => {
  const input = file(folder, 'a\n');
  const failures = [
    [{ input: path.join(folder, 'absent'), from: 'a' }, 'READ'],
    [{ input, from: '\\(' }, 'PATTERN'],
    [{ input, form: 'a' }, 'USAGE'],
    [{ input, from: 5 }, 'USAGE'],
    [{ input, from: 'a', nth: '2' }, 'USAGE'],
    [{ from: 'a' }, 'USAGE'],
    [{ input, from: 'a', output: { write() {} } }, 'USAGE'],
    [{ input, from: /(?:(a)|b)*\1/ }, 'PATTERN'],
    [undefined, 'USAGE'],
    [{ input, after: 'a', inPlace: true }, 'EMPTY'],
    [{ input, wait: 'b', timeout: 0.05 }, 'TIMEOUT'],
    [{ input, wait: 'b', failOn: 'a' }, 'FAIL_ON'],
    [{ input, from: 'a', signal: AbortSignal.abort() }, 'ABORTED'],
    [
      {
        input,
        from: 'a',
        output: new Writable({ write: (_chunk, _encoding, done) => done(new Error('no')) }),
      },
      'WRITE',
    ],
  ];
  for (const [options, code] of failures)
    await assert.rejects(cut(options), (error) => error instanceof AllorError && error.code === code);
  assert.equal((await cut(failures[0][0]).catch((error) => error)).cause.code, 'ENOENT');
});

test('a RegExp matches what it matches in JavaScript', async (folder) => {
  const lines = ['abc', 'ABC', 'b', 'a\u00a0c', 'x😀', '12px', '$12', 'a/b', 'aa', '-', 'Ünï', 'p{L}', ''];
  const input = file(folder, `${lines.join('\n')}\n`);
  const patterns = [
    /^abc$/i,
    /(a)?b\1/,
    /a\sc/,
    /^x.$/u,
    /(?<=\$\d*)2/,
    /\d+(?=px)/,
    /a\/b/g,
    /(?<n>a)\k<n>/,
    /[\w-]$/,
    /^\p{Lu}\p{Ll}/u,
    /\u{1f600}/u,
    /\u00dc/,
    /b/y,
    /[\u0080-\uffff]/,
    /^\p{Lu}$/iu,
  ];
  for (const only of [...patterns, ...['p{L}', '\\p{L}', '[^]', '[]'].map((source) => new RegExp(source))]) {
    const wanted = lines.filter((line) => new RegExp(only).test(line));
    assert.equal(await textOf({ input, only }), wanted.map((line) => `${line}\n`).join(''), String(only));
  }
  assert.equal((await cut({ input: file(folder, `${'a'.repeat(60)}!\n`), from: /^(a+)+$/ })).matched, false);
});

test('locate gives byte ranges and writes nothing', async (folder) => {
  const input = file(folder, '\ufeffa\nb\nc\nb\n');
  const ranges = [
    { start: 0, end: 3 },
    { start: 5, end: 7 },
    { start: 9, end: 11 },
  ];
  assert.deepEqual(await locate({ input, only: 'b' }), { matched: true, ranges });
  assert.deepEqual(await locate({ input, from: 'z' }), { matched: false, ranges: [{ start: 0, end: 11 }] });
  await assert.rejects(locate({ input, from: 'b', inPlace: true }), { code: 'USAGE' });
});

test('follow yields lines as they arrive, and ends at the end', async (folder) => {
  const input = file(folder, 'one\r\n');
  const seen = [];
  for await (const line of follow({ input, through: 'three', timeout: 20 })) {
    seen.push(line);
    fs.appendFileSync(input, seen.length === 1 ? 'twö\n' : 'three\nfour\n');
  }
  assert.deepEqual(seen, ['one', 'twö', 'three']);
});

test('leaving the loop, or an abort, lets the process end', async (folder) => {
  file(folder, 'one\n');
  const script = `const { follow, cut } = require(process.env.ROOT);
    (async () => {
      for await (const line of follow({ input: 'f' })) { console.log(line); break; }
      await cut({ input: 'f', wait: 'two', signal: AbortSignal.timeout(50) }).catch((error) => console.log(error.code));
      await cut({ input: 'f', from: 'one' });
    })();`;
  const { status, stdout, stderr } = await sh(`node ${file(folder, script, 'script.js')}`, folder);
  assert.deepEqual([status, stdout, stderr], [0, 'one\nABORTED\n', '']);
});

test('createCutStream is a Transform', async () => {
  const stream = createCutStream({ from: '^99999$', until: '^299999$' });
  assert.ok(stream instanceof Transform);
  const result = once(stream, 'result');
  const chunks = numbers(1, 400_000).match(/[\s\S]{1,5000}/g);
  assert.equal(await pipeline(Readable.from(chunks), stream, text), numbers(99_999, 299_998));
  assert.equal((await result)[0].matched, true);
  assert.equal(await pipeline(Readable.from(['a\n', 'b']), createCutStream({ from: 'z' }), text), 'a\nb');
  assert.equal(await pipeline(Readable.from([]), createCutStream({ tail: 1 }), text), '');
  await assert.rejects(pipeline(Readable.from(['a\n']), createCutStream({ from: '[' }), text), {
    code: 'PATTERN',
  });
  assert.throws(() => createCutStream({ from: 'a', inPlace: true }), { code: 'USAGE' });
});

test('createCutStream ends once its result is complete, and holds a fast writer back', async () => {
  const early = createCutStream({ through: 'b' });
  early.write('a\nb\nc\n');
  assert.equal(await text(early), 'a\nb\n');

  const unread = createCutStream({ all: true });
  for (let count = 0; count < 100; count++) unread.write(Buffer.alloc(100_000, 'line\n'));
  await once(unread, 'readable');
  for (let turns = 0; turns < 200; turns++) await new Promise(setImmediate);
  assert.ok(unread.readableLength < 1_000_000);
  unread.end();
  assert.equal((await text(unread)).length, 10_000_000);
});

test('calls at the same time do not disturb each other', async (folder) => {
  const input = file(folder, numbers(1, 300_000));
  const starts = Array.from({ length: 12 }, (_, index) => 20_000 * (index + 1));
  const results = await Promise.all(starts.map((start) => textOf({ input, from: `^${start}$` })));
  assert.ok(results.every((result, index) => result === numbers(starts[index], 300_000)));
  await Promise.all(starts.map(() => cut({ input, dropFirst: 1, inPlace: true })));
  assert.ok(fs.readFileSync(input, 'utf8') === numbers(13, 300_000));
});

test('an abort at any turn of the event loop leaves the file whole', async (folder) => {
  const old = numbers(1, 300_000);
  const outcomes = new Set();
  for (const write of ['rename', 'overwrite']) {
    for (let turns = 0, finished = false; !finished; turns = turns * 2 + 1) {
      const input = file(folder, old);
      const controller = new AbortController();
      const running = cut({ input, from: '2', inPlace: true, write, signal: controller.signal }).catch(
        (error) => error,
      );
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      controller.abort();
      const { code, changed } = await running;
      finished = changed === true;
      outcomes.add(code);
      assert.ok(fs.readFileSync(input, 'utf8') === (finished ? old.slice(2) : old));
      assert.deepEqual(fs.readdirSync(folder), ['f']);
    }
  }
  assert.deepEqual([...outcomes], ['ABORTED', undefined]);
});

test('timers run while a slow pattern is being matched', async (folder) => {
  const input = file(folder, `${'a'.repeat(50)}b\n`);
  const slow = { input, from: /^(a+)+(?!b)\1(?=c)/, signal: AbortSignal.timeout(20) };
  await assert.rejects(cut(slow), { code: 'ABORTED' });
});

test.run();
