// Runs the real command through bash.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '../..');
const BIN = path.join(ROOT, 'bin/allor.js');
const DEADLINE_MS = 120_000;

const ENV = {
  ...process.env,
  PATH: [path.join(__dirname, 'bin'), path.dirname(process.execPath), process.env.PATH].join(':'),
  ROOT,
  LC_ALL: 'C.UTF-8',
  NODE_EXTRA_CA_CERTS: undefined,
  NO_COLOR: undefined,
  FORCE_COLOR: undefined,
  TERM: 'xterm',
};

/** Shell functions for tests. `await COMMAND` polls until the command succeeds; `user` runs one without root. */
const PRELUDE = `
await() { for _ in $(seq 2000); do eval "$*" 2>/dev/null && return; sleep 0.01; done; echo "never true: $*" >&2; exit 99; }
user() { if [ "$UID" = 0 ]; then setpriv --reuid 4321 --regid 4321 --clear-groups "$@"; else "$@"; fi; }
holds() { ls -l /proc/$1/fd | grep -q "/$2$"; }
`;

function start(program, args, cwd, env = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...ENV, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const chunks = { stdout: [], stderr: [] };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => chunks[name].push(chunk));
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), DEADLINE_MS);
  child.done = new Promise((resolve) => {
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      const bytes = Buffer.concat(chunks.stdout);
      resolve({
        status,
        signal,
        bytes,
        stdout: bytes.toString(),
        stderr: Buffer.concat(chunks.stderr).toString(),
      });
    });
  });
  return child;
}

/** With a socket for stdin, bash would read the user's .bashrc. */
function sh(script, cwd, env) {
  return start('bash', ['--norc', '-c', PRELUDE + script], cwd, env).done;
}

/** Copies the fixtures in. `nums` is 1 to 20. */
function furnish(folder) {
  fs.cpSync(path.join(ROOT, 'fixtures'), folder, { recursive: true });
}

/**
 * Runs a script in a folder that holds the fixtures, and holds it to what is expected of it.
 * @param run The script.
 * @param status Its exit status: by default 0, or 2 if it `says` something.
 * @param prints A script that prints the right stdout, in fixtures of its own. By default there is none.
 * @param says What the one line on stderr must match. By default stderr is empty.
 */
async function checkExample(folder, { run, says, status = says ? 2 : 0, prints = says ? undefined : '' }) {
  const [actual, model] = ['actual', 'model'].map((name) => path.join(folder, name));
  furnish(actual);
  fs.chmodSync(folder, 0o755);
  const got = await sh(run, actual);
  assert.equal(got.status, status, got.stderr);
  assert.match(got.stderr, says ? /^allor(-watch)?: [^\n]+: [^\n]+\n$/ : /^$/);
  if (says) assert.match(got.stderr, says);
  if (prints === undefined) return;
  furnish(model);
  assert.equal(got.bytes.toString('latin1'), (await sh(prints, model)).bytes.toString('latin1'));
}

module.exports = { ROOT, BIN, ENV, start, sh, furnish, checkExample };
