// Fifty writers number their lines, and their logs are rotated and compressed. Two runs of allor-watch send the
// lines to a receiver that fails, stalls and restarts, while their config changes. One is killed or stopped
// again and again, and goes on from its state. The other is left running, and its memory is measured.
// Usage: watch-soak.mjs [SECONDS [SHARE]]
// With a SHARE below 1 they may run for only that part of the time, as on a machine that is overloaded.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { ENV, fail, scratchFolder } from './lib/common.mjs';
import { allorWatch, listen, mebibytes, until } from './lib/watching.mjs';

const seconds = Number(process.argv[2] ?? 600);
const share = Number(process.argv[3] ?? 1);
const GENERATIONS = 8;
/** Memory is judged only in a run that is long enough for it to have settled. */
const SETTLED_SECONDS = 100;
const folder = scratchFolder();
const endsAt = performance.now() + seconds * 1000;
const tally = { rotations: 0, outages: 0, reloads: 0, kills: 0, stops: 0, repeats: 0 };

/** Does something again and again until the time is up, with pauses of about so many seconds. */
async function every(pause, act) {
  for (let round = 0; ; round++) {
    await sleep(Math.min(pause * (500 + Math.random() * 1000), Math.max(endsAt - performance.now(), 0)));
    if (performance.now() >= endsAt && round > 0) return;
    await act(round);
  }
}

fs.mkdirSync(join(folder, 'logs'));
const writers = Array.from({ length: 50 }, (_, id) => ({
  id,
  log: join(folder, `logs/w${id}.log`),
  count: 0,
}));

function write(writer) {
  const lines = Array.from(
    { length: 5 },
    () => `writer=${writer.id} n=${writer.count++} ${'x'.repeat(60)}\n`,
  );
  fs.appendFileSync(writer.log, lines.join(''));
}

/** Every other log is compressed at once, and the rest one rotation later. */
function rotate({ id, log }) {
  const compress = (path) => {
    fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
    fs.unlinkSync(path);
  };
  if (fs.existsSync(`${log}.1`)) compress(`${log}.1`);
  for (let age = GENERATIONS - 1; age > 0; age--)
    if (fs.existsSync(`${log}.${age}.gz`)) fs.renameSync(`${log}.${age}.gz`, `${log}.${age + 1}.gz`);
  fs.renameSync(log, `${log}.1`);
  fs.writeFileSync(log, '');
  if (id % 2 === 0) compress(`${log}.1`);
  tally.rotations++;
}

/** For each watcher and writer, the run that last delivered each number. */
const arrived = { steady: writers.map(() => []), harried: writers.map(() => []) };
const killedRuns = [];
let trouble;

async function receive({ records }, request) {
  const [, watcher, run] = request.url.split('/');
  if (trouble === 'failing') return 503;
  while (trouble === 'stalling') await sleep(20);
  if (request.socket.destroyed) return 500;
  for (const { fields } of records) {
    const runs = arrived[watcher][fields.writer];
    const earlier = runs[fields.n];
    const isExcused = watcher === 'harried' && killedRuns.some((killed) => killed >= earlier && killed < run);
    if (earlier !== undefined && !isExcused)
      fail(
        `${watcher}: ${JSON.stringify(fields)} came from the runs ${earlier} and ${run}, with no kill between`,
      );
    if (earlier !== undefined) tally.repeats++;
    runs[fields.n] = Number(run);
  }
  return 200;
}

let server = await listen(receive);

async function makeTrouble(round) {
  trouble = ['failing', 'stalling', 'down'][round % 3];
  if (trouble === 'down') server.close();
  await sleep(500 + Math.random() * 2000);
  if (trouble === 'down') server = await listen(receive, server.port);
  trouble = undefined;
  tally.outages++;
}

/** The same files go by other names, and an alert comes and goes. */
function configure(round) {
  const config = {
    sources: { [round % 4 < 2 ? 'app' : 'renamed']: { files: round % 3 ? 'logs/*.log' : 'logs' } },
    destinations: {
      hook: { kind: 'webhook', url: `http://127.0.0.1:${server.port}/\${RUN}`, batchSize: 5000 + round },
    },
    rules: { all: { to: 'hook' }, ...(round % 2 && { busy: { threshold: 1e6, by: 'writer', window: 1 } }) },
  };
  fs.writeFileSync(join(folder, 'draft'), JSON.stringify(config));
  fs.renameSync(join(folder, 'draft'), join(folder, 'config.json'));
}

async function starve(child) {
  while (child.exitCode === null && child.signalCode === null) {
    process.kill(child.pid, 'SIGSTOP');
    await sleep(100 * (1 - share));
    if (child.exitCode === null && child.signalCode === null) process.kill(child.pid, 'SIGCONT');
    await sleep(100 * share);
  }
}

function watch(name, run) {
  ENV.RUN = `${name}/${run}`;
  const child = allorWatch(['--config', 'config.json', '--from-start', '--state', name], folder);
  if (share < 1) starve(child);
  child.done.then(({ status, stderr }) => {
    const remarks = stderr.replace(
      /^.*(reloaded|trying again|messages again|left for the next run).*\n/gm,
      '',
    );
    if (remarks || !child.killed) fail(`${name}, run ${run}, ended with ${status}:\n${remarks}`);
  });
  return child;
}

for (const writer of writers) write(writer);
configure(0);
const steady = watch('steady', 0);
let run = 0;
let harried = watch('harried', run);
// What is rotated before a run has first seen it is history.
await until('both have begun', () =>
  Object.values(arrived).every((all) => all.every(({ length }) => length > 0)),
);

async function harry(round) {
  const isKill = round % 3 < 2;
  if (isKill) killedRuns.push(run);
  tally[isKill ? 'kills' : 'stops']++;
  harried.kill(isKill ? 'SIGKILL' : 'SIGTERM');
  await harried.done;
  await sleep(Math.random() * 1000);
  harried = watch('harried', ++run);
}

const memory = [];
const pace = Math.min(1, seconds / 30);
await Promise.all([
  every(0.05, (round) => writers.filter(({ id }) => id % 10 === round % 10).forEach(write)),
  every(0.4 * pace, (round) => rotate(writers[round % writers.length])),
  every(8 * pace, makeTrouble),
  every(4 * pace, () => configure(++tally.reloads)),
  every(8 * pace, harry),
  every(1, () => memory.push(mebibytes(steady.pid, 'VmRSS'))),
]);

function gaps() {
  return Object.entries(arrived).flatMap(([name, all]) =>
    writers.flatMap(({ id, count }) => {
      const missing = Array.from({ length: count }, (_, n) => n).filter((n) => all[id][n] === undefined);
      return missing.length > 0
        ? `${name} lacks ${missing.length} of writer ${id}, from ${missing[0]} on`
        : [];
    }),
  );
}
const complaint = () => [...gaps(), steady.printed.stderr, harried.printed.stderr].join('\n');
await until(complaint, () => gaps().length === 0, 60, 250);
for (const child of [steady, harried]) child.kill();
await Promise.all([steady.done, harried.done]);
server.close();

const peakOf = (quarter) =>
  Math.max(...memory.slice((memory.length * quarter) >> 2, (memory.length * (quarter + 1)) >> 2));
const lines = writers.reduce((sum, { count }) => sum + count, 0);
console.log(
  `${lines} lines, ${Object.entries(tally)
    .map(([what, count]) => `${count} ${what}`)
    .join(', ')}`,
);
if (seconds >= SETTLED_SECONDS) {
  console.log(
    `peak MiB in each quarter: ${[0, 1, 2, 3].map((quarter) => peakOf(quarter).toFixed(0)).join(', ')}`,
  );
  if (peakOf(3) > peakOf(1) * 1.15) fail('memory has grown');
}
console.log('every number arrived, and was repeated only after a kill');
