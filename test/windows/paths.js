const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test, allor, refuses, numbers, read, list } = require('./support');

function writeLogs() {
  fs.mkdirSync('logs/dir.log', { recursive: true });
  for (const name of ['a.log', 'B.LOG', 'c[1].log', '.hidden.log', 'd.txt'])
    fs.writeFileSync(`logs/${name}`, `old\n${name}\n`);
}

test('wildcards in operands are expanded to files, whatever their case, and in order', async () => {
  writeLogs();
  assert.equal(await allor('--tail 1 logs\\*.log'), 'B.LOG\na.log\nc[1].log\n');
  assert.equal(await allor(['--tail', '1', path.resolve('l?gs/c[1].*'), 'logs/?.txt']), 'c[1].log\nd.txt\n');
});

test('a PATTERN is never expanded', async () => {
  fs.writeFileSync('text', 'a\nnuuu\nb\n');
  assert.equal(await allor('nu* t*'), 'nuuu\nb\n');
});

test('a wildcard that matches nothing is a missing file', async () => {
  await refuses('--all *.log', /\*\.log: no such file/);
});

test('--glob takes backslashes, and ignores case', async () => {
  writeLogs();
  const lines = async (glob, state) =>
    (await allor(['--glob', glob, '--state', state, '--only', '\\.'])).split('\n').sort();
  assert.deepEqual(await lines('logs\\*.log', 'one'), [
    '',
    'logs/B.LOG:B.LOG',
    'logs/a.log:a.log',
    'logs/c[1].log:c[1].log',
  ]);
  assert.deepEqual(await lines('logs\\c[[]1].log', 'three'), ['', 'logs/c[1].log:c[1].log']);
  assert.match((await lines(path.resolve('**\\*.txt'), 'two')).join(''), /^\w:\/.*\/logs\/d\.txt:d\.txt$/);
});

test('a backslash does not get past the checks for a slash', async () => {
  fs.mkdirSync('numsd');
  await refuses('-o new\\ 18 nums', /is a directory/);
  await refuses(
    '-o+ --missing-file create --at a --replace-with nums --or append new\\',
    /folder does not exist/,
  );
  for (const suffix of ['d\\x', ':stream']) await refuses(`-o+ --backup=${suffix} 18 nums`, /not a suffix/);
  assert.deepEqual([list(), list('numsd'), read('nums')], [['nums', 'numsd'], [], numbers(1, 20)]);
});

test('names that differ only in case are one file', async () => {
  await refuses('-o out --save-removed OUT 18 nums', /OUT: this run also reads or writes that file/);
  await refuses('-o+ --backup --save-removed NUMS.BAK 18 nums', /this run also reads or writes that file/);
  assert.deepEqual([list(), read('nums')], [['nums'], numbers(1, 20)]);
});

test('NUL is the null device, and not a file of that name', async () => {
  assert.equal(await allor('-o NUL 18 nums'), '');
  await allor('-o+ --save-removed nul 18 nums');
  assert.deepEqual([list(), read('nums')], [['nums'], numbers(18, 20)]);
});
