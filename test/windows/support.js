// Runs the real commands on Windows. There is no bash here, so these tests do not use test/support/.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const nodeTest = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');

const ROOT = path.join(__dirname, '../..');
const DEADLINE_MS = 120_000;
const running = new Set();

/** The body runs in a new folder that holds `nums`, which is 1 to 20. */
function test(title, body) {
  if (process.env.ONLY && !title.includes(process.env.ONLY)) return;
  nodeTest(title, { timeout: 2 * DEADLINE_MS }, async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'allor-test-'));
    process.chdir(folder);
    fs.writeFileSync('nums', numbers(1, 20));
    try {
      await body();
    } finally {
      for (const child of running) child.kill();
      await Promise.all([...running].map((child) => child.done));
      process.chdir(ROOT);
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
    }
  });
}

/**
 * Starts a command. `child.printed` grows as it prints, and `child.done` resolves to that and its status.
 * @param args A list, or text to split at spaces.
 * @param stdin `pipe`, or a descriptor.
 * @param hook Code that runs in the command's process first. See `before`.
 */
function start(command, args, { stdin = 'ignore', hook, env } = {}) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  const preload = hook ? ['-r', path.join(__dirname, 'hook.js')] : [];
  const child = spawn(process.execPath, [...preload, path.join(ROOT, `bin/${command}.js`), ...words], {
    stdio: [stdin, 'pipe', 'pipe'],
    env: { ...process.env, ...env, HOOK: hook },
  });
  child.printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      child.printed[name] += text;
    });
  }
  running.add(child);
  child.done = new Promise((resolve) =>
    child.on('close', (status) => {
      running.delete(child);
      resolve({ status, ...child.printed });
    }),
  );
  return child;
}

/** Runs allor, which has to succeed in silence. Resolves to its stdout. */
async function allor(args, { input, ...settings } = {}) {
  const child = start('allor', args, input === undefined ? settings : { ...settings, stdin: 'pipe' });
  child.stdin?.end(input);
  const { status, stdout, stderr } = await child.done;
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  return stdout;
}

async function methodOf(args, settings) {
  return JSON.parse(await allor(`${args} --json`, settings)).method;
}

/** Runs allor, which has to fail with one line that matches `says`. */
async function refuses(args, says, settings) {
  const { status, stderr } = await start('allor', args, settings).done;
  assert.match(stderr, /^allor: [^\n]+\n$/);
  assert.match(stderr, says);
  assert.equal(status, 2);
}

/** Settings that run `code` in allor's process, just before its first call of `fs[call]`. */
function before(call, code) {
  return { hook: `before('${call}', () => { ${code} })` };
}

async function until(condition) {
  for (const deadline = Date.now() + DEADLINE_MS; !condition(); await sleep(20))
    assert.ok(Date.now() < deadline, `never true: ${condition}`);
}

/** Keeps a file open while `work` runs. To allor, the test is another process. */
async function holding(name, flags, work) {
  const fd = fs.openSync(name, flags);
  try {
    return await work(fd);
  } finally {
    fs.closeSync(fd);
  }
}

function numbers(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => `${first + index}\n`).join('');
}

const read = (name) => fs.readFileSync(name, 'utf8');
const list = (folder = '.') => fs.readdirSync(folder).sort();

module.exports = { ROOT, test, start, allor, methodOf, refuses, before, until, holding, numbers, read, list };
