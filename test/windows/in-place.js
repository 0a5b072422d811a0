const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test, start, allor, methodOf, refuses, before, holding, numbers, read, list } = require('./support');

const IN_USE = /nums: another process has it open; .*--write=overwrite/;
const ALL = numbers(1, 20);

function assertUntouched() {
  assert.deepEqual([read('nums'), list()], [ALL, ['nums']]);
}

test('-o+ renames, without a word about ACLs, and leaves nothing behind', async () => {
  assert.equal(await methodOf('-o+ 18 nums'), 'rename');
  assert.deepEqual([read('nums'), list(), fs.statSync('nums').nlink], [numbers(18, 20), ['nums'], 1]);
});

test('-o PATH renames over a file that exists', async () => {
  fs.writeFileSync('out', 'old\n');
  assert.equal(await methodOf('-o out 18 nums'), 'rename');
  assert.equal(read('out'), numbers(18, 20));
});

test('a log in use is neither replaced nor shortened, so its writer leaves no hole', async () => {
  await holding('nums', 'r+', async (fd) => {
    for (const cut of ['18', '--until 18', '--dry-run 18', '--write=rename 18'])
      await refuses(`-o+ ${cut} nums`, IN_USE);
    fs.writeSync(fd, '21\n', ALL.length);
  });
  assert.deepEqual([read('nums'), list()], [numbers(1, 21), ['nums']]);
});

test('a file that is opened during the cut is left as it is', async () => {
  await refuses('-o+ 18 nums', IN_USE, before('fsync', "fs.openSync('nums', 'a')"));
  await refuses(
    '-o+ --until 18 --save-removed old nums',
    IN_USE,
    before('fsync', "fs.openSync('nums', 'a')"),
  );
  assertUntouched();
});

test('a rename that fails because the file has just been opened does not fall back to overwrite', async () => {
  await refuses('-o+ 18 nums', IN_USE, before('renameSync', "fs.openSync('nums', 'a')"));
  assertUntouched();
});

test('a rename that is not allowed falls back to overwrite', async () => {
  assert.equal(await methodOf('-o+ 18 nums', before('renameSync', "fail('EPERM')")), 'overwrite');
  assert.deepEqual([read('nums'), list()], [numbers(18, 20), ['nums']]);
});

test('a line that is appended in the instant before the rename is carried over', async () => {
  await allor('-o+ 18 nums', before('renameSync', "fs.appendFileSync('nums', '21\\n')"));
  assert.deepEqual([read('nums'), list()], [numbers(18, 21), ['nums']]);
});

test('without hard links, a rename works and adds nothing to a file that grows', async () => {
  fs.writeFileSync('more', numbers(100, 120));
  const method = await methodOf(
    '-o+ --at ^20$ --replace-with more nums',
    before('linkSync', "fail('EISDIR')"),
  );
  assert.deepEqual([method, read('nums')], ['rename', numbers(1, 19) + numbers(100, 120)]);
});

test('--write=overwrite cuts a log in use, with a warning, and an appending writer goes on', async () => {
  await holding('nums', 'a', async (fd) => {
    const { status, stderr } = await start('allor', '-o+ --write=overwrite 18 nums').done;
    assert.match(stderr, /could not check that whatever writes to it appends/);
    assert.equal(status, 0);
    fs.writeSync(fd, '21\n');
  });
  assert.deepEqual([read('nums'), list()], [numbers(18, 21), ['nums']]);
});

test('--live is refused', async () => {
  await refuses('-o+ --live 18 nums', /Linux/);
  assertUntouched();
});

test('a killed overwrite is found through a hard link, by way of LOCALAPPDATA, and --recover finishes it', async () => {
  for (const folder of ['other', 'local']) fs.mkdirSync(folder);
  fs.linkSync('nums', 'other/twin');
  const env = { LOCALAPPDATA: path.resolve('local') };
  await start('allor', '-o+ 18 nums', { env, ...before('ftruncateSync', 'process.kill(process.pid, 9)') })
    .done;
  assert.match(list('local/allor').join(), /^\d+\.link$/);
  await refuses('-o+ 19 other\\twin', /allor --recover/, { env });
  await allor('--recover other\\twin', { env });
  assert.deepEqual([read('nums'), list(), list('local')], [numbers(18, 20), ['local', 'nums', 'other'], []]);
});

test('a note whose usual name is taken goes to LOCALAPPDATA', async () => {
  for (const folder of [`.allor-${fs.statSync('nums', { bigint: true }).ino}.recover`, 'local'])
    fs.mkdirSync(folder);
  const env = { LOCALAPPDATA: path.resolve('local') };
  const killed = { env, ...before('ftruncateSync', 'process.kill(process.pid, 9)') };
  await start('allor', '-o+ --write=overwrite 18 nums', killed).done;
  assert.match(list('local/allor').join(), /\.recover$/);
  await allor('--recover nums', { env });
  assert.equal(read('nums'), numbers(18, 20));
});

test('saved lines are taken back when the cut fails', async () => {
  fs.writeFileSync('old', 'earlier\n');
  const { hook } = before('renameSync', "fail('EIO')");
  await refuses('-o+ --save-removed old 18 nums', /nums: cannot rename/, {
    hook: `denyTruncatingAppenders(); ${hook}`,
  });
  assert.deepEqual([read('nums'), read('old'), list()], [ALL, 'earlier\n', ['nums', 'old']]);
});

test('a cut by time keeps the modification time that tells the year', async () => {
  fs.writeFileSync('log', 'Mar  1 10:00:00 host app: one\nMar  3 10:00:00 host app: two\n');
  const written = new Date('2020-03-04T00:00:00Z');
  fs.utimesSync('log', written, written);
  await allor('-o+ --since 2020-03-02 log');
  assert.deepEqual([read('log'), fs.statSync('log').mtime], ['Mar  3 10:00:00 host app: two\n', written]);
});
