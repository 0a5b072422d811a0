// The page and its server under 100,000 lines a second, and then the rows of page-search.mjs, on the last build.
// It needs chromium and Linux.
// Usage: page.mjs [SECONDS]
import { once } from 'node:events';
import { appendFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { WebSocket } from 'ws';
import { launchChromium } from '../../test/support/chromium.js';
import { receiver, textsOf } from '../../test/support/receiver.js';
import { peakBytes, serve, until } from '../../test/support/served.js';
import { median, scratchFolder } from '../lib/common.mjs';
import { benchPageSearch } from './page-search.mjs';

const BLOCK_LINES = 2000;
const BLOCK_MS = 20;
/** One line in a hundred is an error. */
const ERRORS_IN_BLOCK = BLOCK_LINES / 100;
const VIEWERS = 50;
const SEARCHES = ['', 'level>=error', 'status>=500', 'timeout', 'items -cart', 'ms<3'];

/** Resolves to a Markdown table. */
export async function benchPage(seconds = 60) {
  const rows = [...(await oneBrowser(seconds)), ...(await manyViewers(seconds))];
  const head = [`100,000 lines a second for ${seconds} s`, 'Measured', 'Target'];
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

async function oneBrowser(seconds) {
  const log = join(scratchFolder(), 'app.log');
  writeFileSync(log, '');
  const server = await serve([log], '.');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    await page.goto(server.link);
    await page.getByText('No records yet').waitFor();
    await page.evaluate(timeKeystrokes);
    await page.keyboard.press('Control+k');
    let blocks;
    flood(log, seconds).then((count) => {
      blocks = count;
    });
    const keys = [...'timeout', 'Escape', ...'status>=500', 'Escape'];
    for (let index = 0; blocks === undefined; index++) {
      await page.keyboard.press(keys[index % keys.length]);
      await sleep(keys[index % keys.length] === 'Escape' ? 2000 : 200);
    }
    // The figures follow the search.
    await page.getByRole('textbox', { name: 'Search' }).fill('');
    const expected = [BLOCK_LINES, ERRORS_IN_BLOCK].map((each) => (each * blocks).toLocaleString('en'));
    const figures = async () => (await page.locator('.figures dd').allTextContents()).toSpliced(1, 1);
    await until(async () => String(await figures()) === String(expected)).catch(() => {});
    const waits = await page.evaluate(() => window.waits);
    const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
    const peak = Math.max(
      ...processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => peakBytes(id)),
    );
    return [
      [
        `From a key to its frame: median and slowest of ${waits.length}`,
        `${Math.round(median(waits))} ms, ${Math.round(Math.max(...waits))} ms`,
        '100 ms',
      ],
      ["The page's process, at its peak", `${Math.round(peak / 1e6)} MB`, '300 MB'],
      ['Total and errors on the page', (await figures()).join(' and '), expected.join(' and ')],
    ];
  } finally {
    await browser.close();
    await server.stop();
  }
}

/** Runs in the page. A message posted in a frame's callback arrives once that frame is painted. */
function timeKeystrokes() {
  window.waits = [];
  addEventListener('keydown', ({ timeStamp }) =>
    requestAnimationFrame(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => window.waits.push(performance.now() - timeStamp);
      port2.postMessage(0);
    }),
  );
}

async function manyViewers(seconds) {
  const folder = scratchFolder();
  const [log, copy] = ['app.log', 'copy.log'].map((name) => join(folder, name));
  const hook = await receiver();
  const config = {
    sources: { app: { files: log } },
    destinations: { copy: { kind: 'file', path: copy }, hook: { kind: 'webhook', url: hook.url } },
    rules: { all: { to: 'copy' }, errors: { where: 'level>=error', to: 'hook' } },
  };
  writeFileSync(log, '');
  writeFileSync(join(folder, 'watch.json'), JSON.stringify(config));
  const server = await serve(['--config', 'watch.json'], folder);
  const sockets = [];
  try {
    for (let index = 0; index < VIEWERS; index++) {
      const socket = new WebSocket(`${server.url.replace('http', 'ws')}api/stream`);
      sockets.push(socket.on('error', () => {}));
      await once(socket, 'open');
      socket.send(
        JSON.stringify({ token: server.token, view: { search: SEARCHES[index % SEARCHES.length] } }),
      );
      await once(socket, 'message');
    }
    sockets[0].pause();
    const blocks = await flood(log, seconds);
    const endedAt = performance.now();
    await until(() => statSync(copy).size === statSync(log).size).catch(() => {});
    const lag = Math.round(performance.now() - endedAt);
    await until(async () =>
      (await server.json('api/stats')).destinations.every(({ queued }) => queued === 0),
    );
    const peak = peakBytes(server.pid);
    await server.stop();
    const missing = [
      statSync(log).size - statSync(copy).size,
      blocks * ERRORS_IN_BLOCK - textsOf(hook.requests).length,
    ];
    return [
      [`The server with ${VIEWERS} viewers, one stalled, at its peak`, `${peak >> 20} MiB`, '300 MiB'],
      ['Missing: bytes in a file of all, and errors at a webhook', missing.join(' and '), '0 and 0'],
      ['From the last line until the file has it', `${lag} ms`, ''],
    ];
  } finally {
    for (const socket of sockets) socket.terminate();
    await server.stop();
    hook.close();
  }
}

/** Resolves to the number of blocks that it wrote. */
async function flood(log, seconds) {
  const tails = Array.from({ length: BLOCK_LINES }, (_, index) =>
    index % 100 === 0
      ? ` ERROR gateway timeout method=POST path=/cart/${index} status=504 ms=5000\n`
      : ` INFO  request served method=GET path=/items/${index} status=200 ms=${index % 97}\n`,
  );
  const blocks = (seconds * 1000) / BLOCK_MS;
  const startedAt = performance.now();
  for (let block = 1; block <= blocks; block++) {
    appendFileSync(log, ['', ...tails].join(new Date().toISOString()));
    await sleep(Math.max(0, startedAt + block * BLOCK_MS - performance.now()));
  }
  return blocks;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  process.stdout.write(
    `${await benchPage(Math.ceil(Number(process.argv[2] ?? 60)))}\n${await benchPageSearch()}`,
  );
