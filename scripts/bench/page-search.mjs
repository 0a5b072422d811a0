// The page's search of a large file, on the last build. It needs Linux, and chromium for one row.
// Usage: page-search.mjs [--gib N] [--rounds N] [--keep FOLDER] [--no-browser]
import { once } from 'node:events';
import { appendFileSync, existsSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { launchChromium } from '../../test/support/chromium.js';
import { receiver } from '../../test/support/receiver.js';
import { connect, peakBytes, serve, until } from '../../test/support/served.js';
import { allor, fail, median, scratchFolder } from '../lib/common.mjs';
import { COMMON_WORD, serviceLine, writeLog } from './logs.mjs';

const FIRST_WORD = 'bootstrap';
const PROBE = 'webhook-probe';
const PROBES = 50;
/** Each of these takes seconds, so that all four are under way while the probes are written. */
const SLOW_SEARCHES = [
  'search?where=level>=error',
  'search?where=status>=300',
  'search?only=[0-9]\\{3\\}.*ms$&where=time>=2026-03-02',
  'top?field=template',
];

const ms = (value) => `${Math.round(value)} ms`;

/** Resolves to a Markdown table. */
export async function benchPageSearch({ gib = 1, rounds = 9, keep, hasBrowser = true } = {}) {
  const log = join(keep ?? scratchFolder(), 'searched.log');
  const first = `2026-03-01T21:20:00.000Z INFO  [pool-0] gateway: ${FIRST_WORD} begins\n`;
  if (!existsSync(log)) writeLog(log, gib * 2 ** 30, (index) => (index === 0 ? first : serviceLine(index)));
  const { size } = statSync(log);
  const hook = await receiver();
  const config = {
    sources: { app: { files: log } },
    destinations: { hook: { kind: 'webhook', url: hook.url } },
    rules: { probes: { only: PROBE, to: 'hook' } },
  };
  const folder = scratchFolder();
  appendFileSync(join(folder, 'watch.json'), JSON.stringify(config));
  const server = await serve(['--config', 'watch.json'], folder);
  try {
    await server.holds(1000);
    const rows = [
      ...(await streamRows(server, log, rounds)),
      ...(hasBrowser ? [await browserRow(server, rounds)] : []),
      ...(await fourSearches(server, log, hook)),
      ['The server, at its peak', `${peakBytes(server.pid) >> 20} MiB`, '300 MiB'],
    ];
    const head = [`Searching ${gib} GiB from the page`, 'Measured', 'Target'];
    return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
  } finally {
    await server.stop();
    hook.close();
    truncateSync(log, size);
  }
}

/** What the page asks for, and when the frames come. */
async function streamRows(server, log, rounds) {
  const client = await connect(server, { token: server.token, view: { search: PROBE } });
  let serial = 0;
  const timeUntil = async (search, isAwaited) => {
    const view = { search };
    const startedAt = performance.now();
    client.frames.length = 0;
    client.send({ view, count: view, open: 'end', serial: ++serial });
    while (!client.frames.some((frame) => frame.serial === serial && isAwaited(frame)))
      await once(client.socket, 'message');
    const spent = performance.now() - startedAt;
    client.send({ view: { search: PROBE }, count: { source: '' }, serial: ++serial });
    return spent;
  };
  const hasHits = ({ earlier }) => earlier?.length > 0;
  const isCounted = ({ type, progress }) => type === 'counts' && !progress;
  const times = { newest: [], page: [], route: [], allor: [] };
  for (let round = 0; round < rounds; round++) {
    times.newest.push(await timeUntil(COMMON_WORD, hasHits));
    times.page.push(await timeUntil(FIRST_WORD, hasHits));
    times.route.push(
      await timed(async () => (await server.json(`api/search?only=${FIRST_WORD}`)).total === 1),
    );
    times.allor.push(
      await timed(async () => (await allor(['--only', FIRST_WORD, log]).done).stdout.includes(FIRST_WORD)),
    );
  }
  const against = (own) =>
    `${ms(median(own))}, ${median(own.map((each, round) => each / times.allor[round])).toFixed(2)} × \`allor --only\``;
  const counted = [await timeUntil('', isCounted), await timeUntil('', isCounted)];
  client.socket.close();
  return [
    ['The newest hits of a common word leave the server', ms(median(times.newest)), '300 ms'],
    ['A word on the first line, for the page', against(times.page), '2 ×'],
    ['The same by `/api/search`', against(times.route), '2 ×'],
    ['The histogram of the whole file: at first, and again', counted.map(ms).join(', '), ''],
  ];
}

/** It includes the page's wait for a further key. */
async function browserRow(server, rounds) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    await page.goto(server.link);
    const times = [];
    for (let round = 0; round < rounds; round++) {
      await page.getByText('written by the benchmark').waitFor();
      times.push(await page.evaluate(timeSearch, COMMON_WORD));
      await page.keyboard.press('Escape');
    }
    return ['From the last key until Chromium has painted them', ms(median(times)), '300 ms'];
  } finally {
    await browser.close();
  }
}

/** Runs in the page. The frame after the first with a highlight has painted it. */
async function timeSearch(word) {
  const input = document.querySelector('search input');
  const frame = () => new Promise(requestAnimationFrame);
  const startedAt = performance.now();
  input.value = word;
  input.dispatchEvent(new Event('input', { bubbles: true }));
  while (!document.querySelector('mark')) await frame();
  await frame();
  return performance.now() - startedAt;
}

async function fourSearches(server, log, hook) {
  const probe = async () => {
    const count = hook.requests.length;
    const writtenAt = performance.now();
    appendFileSync(log, `${PROBE}\n`);
    return (await until(() => hook.requests[count])).at - writtenAt;
  };
  // The first request loads the HTTP client.
  await probe();
  const done = new AbortController();
  const searches = SLOW_SEARCHES.map(async (route) => {
    while (!done.signal.aborted) {
      const response = await server.ask(`api/${route}`, { signal: done.signal }).catch(() => undefined);
      if (response && !response.ok) fail(`${route}: ${await response.text()}`);
    }
  });
  const delays = [];
  for (let count = 0; count < PROBES; count++) {
    await sleep(100);
    delays.push(await probe());
  }
  done.abort();
  await Promise.all(searches);
  const templates = await timed(
    async () => (await server.json('api/top?field=template&where=level>=error')).values,
  );
  return [
    [
      `From a write to its webhook during four searches: median and slowest of ${PROBES}`,
      `${ms(median(delays))}, ${ms(Math.max(...delays))}`,
      '100 ms',
    ],
    ['The most frequent templates of all errors', ms(templates), ''],
  ];
}

/** @param work Resolves to whether its result is right. */
async function timed(work) {
  const startedAt = performance.now();
  if (!(await work())) fail(`a wrong result from ${work}`);
  return performance.now() - startedAt;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const text = { type: 'string' };
  const { values } = parseArgs({
    options: { gib: text, rounds: text, keep: text, 'no-browser': { type: 'boolean' } },
  });
  process.stdout.write(await benchPageSearch({ ...values, hasBrowser: !values['no-browser'] }));
}
