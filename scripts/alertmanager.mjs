// Shows that the receiver behind a real Alertmanager, with its default timings, gets a ten-second alert as
// firing and then as resolved. It takes about 12 minutes, since Alertmanager notifies a group every five.
// Usage: npm run build && node scripts/alertmanager.mjs
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const { DIRECT, freePort, receiver } = createRequire(import.meta.url)('../test/support/receiver.js');

const COMMAND = fileURLToPath(new URL('../bin/allor-watch.js', import.meta.url));
const DEADLINE_MS = 18 * 60_000;
/** `live joining` fires just after its group has been notified, so it waits the longest for the next flush. */
const EXPECTED = ['live first', 'live joining', 'cron first', 'backlog first'];

const folder = mkdtempSync(join(tmpdir(), 'allor-alertmanager-'));
const startedAt = Date.now();
const children = [];
const heard = new Map(EXPECTED.map((alert) => [alert, []]));

const { port, close } = await receiver(({ json }) => {
  for (const { labels, status } of json.alerts) {
    const alert = `${labels.alertname} ${labels.job}`;
    if (heard.get(alert).at(-1) === status) continue;
    heard.get(alert).push(status);
    console.log(`${String(Math.round((Date.now() - startedAt) / 1000)).padStart(4)} s  ${alert}: ${status}`);
  }
});
const address = `127.0.0.1:${await freePort()}`;

function start(program, args, stdin = 'ignore') {
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...process.env, ...DIRECT },
    stdio: [stdin, 'ignore', 'ignore'],
  });
  children.push(child);
  return child;
}

function watch(name, args, stdin) {
  const alert = `name=${name},pattern=OOM,by=job,window=10s`;
  return start(
    process.execPath,
    [COMMAND, '-q', '--alert', alert, '--to', `alertmanager:http://${address}`, ...args],
    stdin,
  );
}

async function cron(name) {
  const [status] = await once(watch(name, ['--once', '--state', `${name}.state`, `${name}.log`]), 'exit');
  if (status !== 0) throw new Error(`a run of ${name} ended with ${status}`);
}

function log(name, secondsAgo, text) {
  appendFileSync(
    join(folder, `${name}.log`),
    `${new Date(Date.now() - secondsAgo * 1000).toISOString()} ${text}\n`,
  );
}

async function until(what, isTrue) {
  while (!(await isTrue())) {
    if (Date.now() - startedAt > DEADLINE_MS) throw new Error(`never true: ${what}`);
    await sleep(200);
  }
}

async function live() {
  const { stdin } = watch('live', [], 'pipe');
  stdin.write('OOM job=first\n');
  await until('the first live alert fires', () => heard.get('live first').length > 0);
  stdin.write('OOM job=joining\n');
}

/** One run sees the alert fire, and the next, before the group's first flush, sees it resolve. */
async function twoRuns() {
  log('cron', 0, 'OOM job=first');
  await cron('cron');
  await sleep(22_000);
  await cron('cron');
}

/** One run sees both, in lines that were written before it started. */
async function oneRun() {
  log('backlog', 25, 'OOM job=first');
  log('backlog', 0, 'fine');
  await cron('backlog');
}

try {
  const route = { receiver: 'hook', group_by: ['alertname'] };
  const receivers = [{ name: 'hook', webhook_configs: [{ url: `http://127.0.0.1:${port}/` }] }];
  writeFileSync(join(folder, 'alertmanager.json'), JSON.stringify({ route, receivers }));
  const flags = ['--config.file=alertmanager.json', '--storage.path=data', '--cluster.listen-address='];
  await once(start('prometheus-alertmanager', [...flags, `--web.listen-address=${address}`]), 'spawn');
  await until('Alertmanager is ready', () =>
    fetch(`http://${address}/-/ready`).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  await Promise.all([live(), twoRuns(), oneRun()]);
  await until('every alert is resolved', () =>
    [...heard.values()].every((states) => states.includes('resolved')),
  );
  const wrong = [...heard].filter(([, states]) => states.join() !== 'firing,resolved');
  if (wrong.length > 0) throw new Error(`not firing and then resolved: ${JSON.stringify(wrong)}`);
  console.log('Every alert arrived as firing, and then as resolved.');
} finally {
  const running = children.filter((child) => child.kill());
  await Promise.all(running.map((child) => once(child, 'exit')));
  close();
  rmSync(folder, { recursive: true, force: true });
}
