// Rotates a numbered log with logrotate, and checks that --follow and repeated --state runs each give every
// number once, in order. With copytruncate, or compress without delaycompress, logrotate itself loses some.
// Usage: rotation.mjs [ROTATIONS [DIRECTIVE]...], such as: 100 compress delaycompress
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allor, fail, numbers, scratchFolder, start, startWriter } from './lib/common.mjs';

const PROGRAMS = { gz: 'gzip', zst: 'zstd', xz: 'xz', bz2: 'bzip2' };
const numbersIn = (text) => String(text).split('\n').slice(0, -1).map(Number);

const rotations = Number(process.argv[2] ?? 100);
const folder = scratchFolder();
const log = join(folder, 'app.log');
const writer = await startWriter(log, 20);
const directives = [`rotate ${rotations}`, 'create', ...process.argv.slice(3)].join('\n ');
const config = `${log} {\n ${directives}\n postrotate\n  kill -HUP ${writer.pid}\n endscript\n}\n`;
writeFileSync(join(folder, 'config'), config, { mode: 0o644 });

const follower = allor(['-i', log, '--follow', '--pid', writer.pid]);
let resumed = '';
let stateRuns = 0;
async function resume() {
  const { status, stdout, stderr } = await allor(['-i', log, '--state', join(folder, 'state')]).done;
  // logrotate leaves the name without a file for an instant.
  if (status !== 0 && !stderr.includes('no such file')) fail(stderr);
  resumed += stdout;
  stateRuns++;
}
while (follower.printed.stdout === '' || resumed === '') await resume();

let rotating = true;
const resuming = (async () => {
  for (; rotating; await sleep(Math.random() * 100)) await resume();
})();
for (let count = 0; count < rotations; count++) {
  const { status, stderr } = await start('logrotate', ['-f', '-s', 'status', 'config'], folder).done;
  if (status !== 0) fail(stderr);
  // What a writer adds to a file that has been compressed by then is in no file at all.
  for (let waits = 0; statSync(log).size === 0; await sleep(1))
    if (++waits > 60_000) fail('the writer has stopped');
  await sleep(Math.random() * 40);
}
rotating = false;
await resuming;
const last = await writer.stop();
await resume();

/** The numbers that are in any of the log's files. */
const kept = new Set(
  readdirSync(folder)
    .filter((name) => name.startsWith('app.log'))
    .flatMap((name) => {
      const input = readFileSync(join(folder, name));
      const program = PROGRAMS[name.split('.').at(-1)];
      return numbersIn(program ? execFileSync(program, ['-dc'], { input, maxBuffer: Infinity }) : input);
    }),
);

for (const [name, text] of [
  ['--follow', (await follower.done).stdout],
  ['--state', resumed],
]) {
  const given = numbersIn(text);
  const at = given.findIndex((number, index) => !(number > (given[index - 1] ?? 0) && number <= last));
  if (at >= 0) fail(`${name}: ${given[at]} comes after ${given[at - 1]}`);
  const arrived = new Set(given);
  for (const number of kept) if (!arrived.has(number)) fail(`${name}: ${number} of ${last} is missing`);
  if (kept.size === last && text !== numbers(1, last)) fail(`${name}: the text has been altered`);
}
console.log(`${last} lines, ${rotations} rotations, ${stateRuns} runs with --state`);
console.log(
  kept.size === last
    ? 'no line lost or repeated'
    : `logrotate lost ${last - kept.size} lines; no other was lost or repeated`,
);
