// The main jobs, one run each.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const { ROOT, test, start, allor, methodOf, refuses, numbers, read, list, until } = require('./support');

test('a file is printed from the Nth match', async () => {
  assert.equal(await allor('-i nums -m2 5'), numbers(15, 20));
});

test('with no match all of a pipe is printed, and the status is 1', async () => {
  const child = start('allor', 'absent', { stdin: 'pipe' });
  child.stdin.end(numbers(1, 200_000));
  assert.deepEqual(await child.done, { status: 1, stdout: numbers(1, 200_000), stderr: '' });
});

test('a pipe that is too long for memory waits in a temporary file, which does not stay', async () => {
  fs.mkdirSync('temp');
  const input = `start\n${`${'x'.repeat(99)}\n`.repeat(400_000)}`;
  const printed = await allor('--last start', { input, env: { TEMP: path.resolve('temp') } });
  assert.ok(printed === input);
  assert.deepEqual(list('temp'), []);
});

test('a reader that leaves early is no error', async () => {
  fs.writeFileSync('long', numbers(1, 500_000));
  const child = start('allor', '--all long');
  await until(() => child.printed.stdout);
  child.stdout.destroy();
  const { status, stderr } = await child.done;
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
});

test('a footer is removed by truncating', async () => {
  assert.equal(await methodOf('-o+ --until ^4$ nums'), 'truncate');
  assert.equal(read('nums'), numbers(1, 3));
});

test('a line is replaced in UTF-16 with CRLF, as PowerShell saves it', async () => {
  const saved = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  fs.writeFileSync('café.ini', saved('a=1\r\nport=1\r\nz=é\r\n'));
  await allor('-o+ --at ^port= --replace-with - café.ini', { input: 'port=80\n' });
  assert.deepEqual(fs.readFileSync('café.ini'), saved('a=1\r\nport=80\r\nz=é\r\n'));
});

test('a cut in place keeps a backup and saves the removed lines as gzip', async () => {
  await allor('-o+ --backup --save-removed old.gz 18 nums');
  assert.deepEqual(list(), ['nums', 'nums.bak', 'old.gz']);
  const saved = zlib.gunzipSync(fs.readFileSync('old.gz')).toString();
  assert.deepEqual(
    [read('nums'), read('nums.bak'), saved],
    [numbers(18, 20), numbers(1, 20), numbers(1, 17)],
  );
});

test('gzip is cut in place', async () => {
  fs.writeFileSync('nums.gz', zlib.gzipSync(numbers(1, 20)));
  await allor('-o+ 18 nums.gz');
  assert.equal(zlib.gunzipSync(fs.readFileSync('nums.gz')).toString(), numbers(18, 20));
});

test('a compressor that is missing is named, and no file is made', async () => {
  await refuses('-o out.zst 18 nums', /zstd/, { env: { PATH: process.cwd() } });
  assert.deepEqual(list(), ['nums']);
});

test('a missing file is created', async () => {
  await allor('-o+ --missing-file create --at ^a= --replace-with - --or append new', { input: 'a=1\n' });
  assert.deepEqual([read('new'), list()], ['a=1\n', ['new', 'nums']]);
});

test('a log is cut by time and field', async () => {
  const lines = [500, 200, 503].map(
    (status, day) => `{"time":"2026-03-0${day + 1}T10:00:00Z","status":${status}}\n`,
  );
  fs.writeFileSync('api.jsonl', lines.join(''));
  assert.equal(await allor('--since 2026-03-02T00:00Z --where status>=500 api.jsonl'), lines[2]);
});

test('--version and the library work', async () => {
  assert.equal(await allor('--version'), `${require(`${ROOT}/package.json`).version}\n`);
  const { method } = await require(ROOT).cut({ input: 'nums', output: '+', from: '19' });
  assert.deepEqual([method, read('nums')], ['rename', numbers(19, 20)]);
});
