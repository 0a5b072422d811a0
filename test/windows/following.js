const assert = require('node:assert/strict');
const fs = require('node:fs');
const zlib = require('node:zlib');
const { test, start, allor, until, holding, numbers, read, list } = require('./support');

test('--state saves, and the next run prints only what is new', async () => {
  assert.equal(await allor('--all --state at nums'), numbers(1, 20));
  fs.appendFileSync('nums', '21\n');
  assert.equal(await allor('--all --state at nums'), '21\n');
  assert.deepEqual(list(), ['at', 'nums']);
});

test('--state finds the rest of a log that was rotated', async () => {
  fs.mkdirSync('logs');
  fs.renameSync('nums', 'logs/app.log');
  await allor('--all --state at logs\\app.log');
  fs.appendFileSync('logs/app.log', '21\n');
  fs.renameSync('logs/app.log', 'logs/app.log.1');
  fs.writeFileSync('logs/app.log', '22\n');
  assert.equal(await allor('--all --state at logs\\app.log'), '21\n22\n');
});

test('--state finds the rest of a rotation that was compressed', async () => {
  await allor('--all --state at nums');
  fs.writeFileSync('nums.1.gz', zlib.gzipSync(numbers(1, 21)));
  fs.rmSync('nums');
  fs.writeFileSync('nums', 'new\n');
  assert.equal(await allor('--all --state at nums'), '21\nnew\n');
});

test('two runs with one --state take turns', async () => {
  const first = start('allor', '--follow --through ^21$ --state at nums');
  await until(() => first.printed.stdout === numbers(1, 20));
  const second = start('allor', '--all --state at nums', { hook: "fs.writeFileSync('started', '')" });
  await until(() => fs.existsSync('started'));
  fs.appendFileSync('nums', '21\n22\n');
  assert.deepEqual(await first.done, { status: 0, stdout: numbers(1, 21), stderr: '' });
  assert.deepEqual(await second.done, { status: 0, stdout: '22\n', stderr: '' });
});

test('--follow goes on through a rotation', async () => {
  const child = start('allor', '--follow --through ^23$ nums');
  await until(() => child.printed.stdout === numbers(1, 20));
  fs.appendFileSync('nums', '21\n');
  await until(() => child.printed.stdout === numbers(1, 21));
  fs.renameSync('nums', 'nums.1');
  fs.writeFileSync('nums', '22\n23\n');
  assert.deepEqual(await child.done, { status: 0, stdout: numbers(1, 23), stderr: '' });
});

test('--follow --glob takes a file that appears', async () => {
  fs.mkdirSync('logs');
  fs.writeFileSync('logs/a.log', 'one\n');
  const child = start('allor', '--follow --through two --glob logs\\*.log');
  await until(() => child.printed.stdout.includes('one'));
  fs.writeFileSync('logs/b.log', 'two\n');
  const { status, stdout } = await child.done;
  assert.match(stdout, /one\n.*two\n$/s);
  assert.equal(status, 0);
});

test('--wait --timeout times out on a silent pipe', async () => {
  const { status } = await start('allor', '--wait ready --timeout 1', { stdin: 'pipe' }).done;
  assert.equal(status, 124);
});

test('--wait ends at its line, although the pipe stays open', async () => {
  const child = start('allor', '--wait ready', { stdin: 'pipe' });
  child.stdin.write('starting\nready\n');
  assert.deepEqual(await child.done, { status: 0, stdout: 'ready\n', stderr: '' });
});

test('--wait reads a file on stdin, and waits for it to grow', async () => {
  await holding('nums', 'r', async (stdin) => {
    const child = start('allor', '--follow --through ^21$ --timeout 100', { stdin });
    await until(() => child.printed.stdout === numbers(1, 20));
    fs.appendFileSync('nums', '21\n');
    assert.deepEqual(await child.done, { status: 0, stdout: numbers(1, 21), stderr: '' });
  });
  assert.equal(await holding('nums', 'r', (stdin) => allor('--wait ^19$ --timeout 100', { stdin })), '19\n');
});

test('allor-watch follows a folder, and keeps its state', async () => {
  fs.mkdirSync('logs');
  const once = async (line) => {
    fs.appendFileSync('logs/a.log', line);
    const { status, stderr } = await start('allor-watch', '--once -q --state at --to file:out logs\\').done;
    assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  };
  await once('one\n');
  await once('two\n');
  assert.match(read('out'), /^[^\n]*one\n[^\n]*two\n$/);
});

// Under Wine 8, Node can listen but cannot connect, so the page itself is not fetched.
test('allor-watch starts its server, and goes on printing', async () => {
  const watcher = start('allor-watch', '--serve --port 0 --from-start nums');
  await until(() => watcher.printed.stderr.includes('http://127.0.0.1:'));
  fs.appendFileSync('nums', '21\n');
  await until(() => watcher.printed.stdout === numbers(1, 21));
});

test('allor-watch expands a wildcard after a backslash', async () => {
  fs.mkdirSync('logs');
  for (const name of ['a', 'b']) fs.writeFileSync(`logs/${name}.log`, `line ${name}\n`);
  const { status, stdout, stderr } = await start('allor-watch', '--once --skip logs\\b* logs\\*.log').done;
  assert.match(stdout, /^[^\n]*line a\n$/);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
});
