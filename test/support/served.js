// allor-watch under --serve, on 127.0.0.1, for tests and scripts to talk to.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { WebSocket } = require('ws');
const { DIRECT } = require('./receiver');
const { ENV, ROOT } = require('./shell');

const TOKEN = 't0123456789abcdef';
/** Among the fixtures. They have 285 records. */
const SHOP = ['shop/api.log', 'shop/web.log', 'shop/worker.jsonl'];
const PATIENCE_MS = 60_000;

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill();
});

/** Resolves to what `probe` gives, once that is truthy. */
async function until(probe) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(20)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`never true: ${probe}`);
}

/** Starts a program that is ended with this process at the latest. `stop` resolves to its status. */
function launch(program, args, options) {
  const child = spawn(program, args, options);
  running.add(child);
  const done = once(child, 'close').finally(() => running.delete(child));
  child.stop = async () => {
    child.kill();
    return (await done)[0];
  };
  return child;
}

/** Without operands it reads what is given to `write`. */
async function serve(args, cwd, { env, port = 0 } = {}) {
  const child = launch(
    process.execPath,
    [path.join(ROOT, 'bin/allor-watch.js'), '-q', '--serve', '--port', port, ...args],
    { cwd, env: { ...ENV, ...DIRECT, ALLOR_WATCH_TOKEN: TOKEN, ...env }, stdio: ['pipe', 'ignore', 'pipe'] },
  );
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    stderr += text;
  });
  child.stdin.on('error', () => {});
  const [, link, url, token] = await until(() => {
    if (child.exitCode !== null) throw new Error(`it ended: ${stderr}`);
    return /serving ((\S+)#token=(\S+))\n/.exec(stderr);
  });
  const ask = (route, { body, headers, ...rest } = {}) =>
    fetch(url + route, {
      ...rest,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers: { Authorization: `Bearer ${token}`, ...headers },
    });
  const json = async (route, options) => (await ask(route, options)).json();
  const holds = (total) => until(async () => (await json('api/stats')).total === total);
  /** The records that a search finds. */
  const find = async (query) => (await json(`api/search?${new URLSearchParams(query)}`)).records;
  /** The texts round a record, or the status of a refusal. */
  const around = async (id, before = 1, after = 1) => {
    const response = await ask(`api/context?${new URLSearchParams({ id, before, after })}`);
    return response.ok ? (await response.json()).records.map(({ text }) => text) : response.status;
  };
  const write = (lines) => child.stdin.write(`${[lines].flat().join('\n')}\n`);
  const { pid, stdin, stop } = child;
  return {
    pid,
    stdin,
    link,
    url,
    token,
    port: new URL(url).port,
    ask,
    json,
    holds,
    find,
    around,
    write,
    stop,
    said: () => stderr,
  };
}

/** A client of the stream, which keeps its frames. It sends `first`, if that is given. */
async function connect({ url }, first, options) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}api/stream`, options);
  const frames = [];
  const closed = new Promise((resolve) => socket.on('close', resolve));
  socket.on('message', (data) => frames.push(JSON.parse(data)));
  await once(socket, 'open');
  const send = (message) => socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  if (first !== undefined) send(first);
  const of = (type) => frames.filter((frame) => frame.type === type);
  const texts = () => of('batch').flatMap(({ records }) => records.map(({ text }) => text));
  return { socket, frames, closed, send, of, texts };
}

/** For `args`: writes files, each given as its text or its lines, and gives their names after the flags. */
const withFiles =
  (files, ...flags) =>
  (folder) => {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), Array.isArray(text) ? `${text.join('\n')}\n` : text);
    }
    return [...flags, ...Object.keys(files)];
  };

/** `test(rule, [needs], args, body)`, where the body gets a running server and its folder. */
function serving(test) {
  return (rule, ...rest) => {
    const [args, body] = rest.splice(-2);
    test(rule, ...rest, async (folder) => {
      const server = await serve(typeof args === 'function' ? await args(folder) : args, folder);
      try {
        await body(server, folder);
      } finally {
        await server.stop();
      }
    });
  };
}

/** The most memory that a process has had. It needs Linux. */
function peakBytes(pid) {
  return Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024;
}

module.exports = { peakBytes, TOKEN, SHOP, until, launch, serve, connect, serving, withFiles };
