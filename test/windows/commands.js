// The programs that allor-watch starts.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test, start, until, read } = require('./support');

const NODE = `"${process.execPath}"`;
/** It prints its process ID, and ends by itself after five minutes. */
const SLEEPER = 'console.log("pid", process.pid); setTimeout(() => {}, 300_000)';

function watchCommand(command, args = [], settings = {}) {
  const printing = { destinations: { screen: { kind: 'stdout' } }, rules: { all: { to: 'screen' } } };
  fs.writeFileSync('watch.json', JSON.stringify({ sources: { app: { command } }, ...printing }));
  return start('allor-watch', ['--config', 'watch.json', ...args], settings);
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function assertEndsWithWatcher(command, settings) {
  fs.writeFileSync('sleeper.js', SLEEPER);
  const watcher = watchCommand(command, [], settings);
  await until(() => /pid \d+\n/.test(watcher.printed.stdout));
  const pid = Number(/pid (\d+)/.exec(watcher.printed.stdout)[1]);
  assert.ok(isRunning(pid));
  watcher.kill('SIGKILL');
  await until(() => !isRunning(pid));
}

test('command: is run by cmd, quotes and all', async () => {
  const { status, stdout, stderr } = await watchCommand('echo "one two"&& echo %OS%', ['--once']).done;
  assert.match(stdout, /"one two"\r?\n.*Windows_NT/);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
});

test('exec: is run by cmd, and gets the alert on its stdin', async () => {
  fs.writeFileSync('copy.js', 'process.stdin.pipe(process.stdout)');
  const args = [
    '--once',
    '-q',
    '--alert',
    'pattern=^7$,name=seven',
    '--to',
    `exec:${NODE} copy.js >got`,
    'nums',
  ];
  const { stderr } = await start('allor-watch', args).done;
  assert.match(stderr, /^allor-watch: FIRING seven[^\n]*\n$/);
  assert.match(read('got'), /seven/);
});

test('what a command has started ends when allor-watch is killed', () =>
  assertEndsWithWatcher(`${NODE} sleeper.js`));

test('without koffi, the command itself still ends when allor-watch is killed', () =>
  assertEndsWithWatcher([process.execPath, 'sleeper.js'], { hook: 'hideKoffi()' }));
