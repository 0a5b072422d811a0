const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Writable } = require('node:stream');
const { AllorError, cut, locate } = require('allor');
const { suite } = require('../support/suite');
const { file, numbers, textOf } = require('./helpers');

const test = suite('cut and locate');

test('cut resolves to the report, or to one for each input', async (folder) => {
  const input = file(folder, numbers(1, 20));
  const report = {
    file: input,
    matched: true,
    changed: true,
    method: 'rename',
    warnings: [],
    bytesIn: 51,
    bytesKept: 18,
  };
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

test('calls at the same time do not disturb each other', async (folder) => {
  const input = file(folder, numbers(1, 300_000));
  const starts = Array.from({ length: 12 }, (_, index) => 20_000 * (index + 1));
  const results = await Promise.all(starts.map((start) => textOf({ input, from: `^${start}$` })));
  assert.ok(results.every((result, index) => result === numbers(starts[index], 300_000)));
  await Promise.all(starts.map(() => cut({ input, dropFirst: 1, inPlace: true })));
  assert.ok(fs.readFileSync(input, 'utf8') === numbers(13, 300_000));
});

test.run();
