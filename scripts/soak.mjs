// Sends SIGKILL, SIGTERM and SIGINT to in-place runs at random moments, and checks that each file ends whole.
// Usage: soak.mjs [RUNS_FOR_EACH_METHOD_AND_SIGNAL] [FOLDER]
import { mkdirSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allor, fail, numbers, scratchFolder } from './lib/common.mjs';

const runs = Number(process.argv[2] ?? 200);
const folder = join(scratchFolder(process.argv[3]), 'run');
const file = join(folder, 'f');
const TOP = numbers(1, 99_999);
const REST = numbers(100_000, 2_000_000);
const OLD = Buffer.from(TOP + REST);
const METHODS = {
  rename: [['^100000$'], REST],
  truncate: [['--until', '^100000$'], TOP],
  overwrite: [['--write=overwrite', '^100000$'], REST],
  collapse: [['--live', '^100000$'], REST],
};

function begin(args) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  writeFileSync(file, OLD);
  return allor(['-o+', ...args, file]);
}

async function settle(method, signal, wanted) {
  const strays = () => readdirSync(folder).filter((name) => name !== 'f');
  if (signal !== 'SIGKILL' && strays().length > 0) fail(`${method}, ${signal}: it left ${strays()}`);
  const needsRecovery = strays().some((name) => name.endsWith('.recover'));
  if (needsRecovery) await allor(['--recover', file]).done;
  const bytes = readFileSync(file);
  if (bytes.equals(OLD) && !needsRecovery) return 'old';
  const text = bytes.toString('latin1');
  if ((method === 'collapse' ? text.replace(/^ *\n/, '') : text) === wanted)
    return needsRecovery ? 'recovered' : 'new';
  if (method === 'collapse' && signal === 'SIGKILL' && text.endsWith(wanted)) return 'new but not blanked';
  return fail(`${method}, ${signal}: the file is torn`);
}

for (const [method, [args, wanted]] of Object.entries(METHODS)) {
  const trial = begin(args);
  const startedAt = performance.now();
  const { status, stderr } = await trial.done;
  const spanMs = performance.now() - startedAt;
  if (method === 'collapse' && ![0xef53, 0x58465342].includes(statfsSync(folder).type)) {
    console.log('collapse: skipped, for lack of ext4 or XFS');
    continue;
  }
  if (status !== 0) fail(stderr);
  for (const signal of ['SIGKILL', 'SIGTERM', 'SIGINT']) {
    const tally = {};
    for (let count = 0; count < runs; count++) {
      const child = begin(args);
      // Most of the first third is the start of Node.
      await sleep(spanMs * (0.3 + Math.random() * 0.7));
      child.kill(signal);
      await child.done;
      const outcome = await settle(method, signal, wanted);
      tally[outcome] = (tally[outcome] ?? 0) + 1;
    }
    console.log(
      `${method}, ${signal}: ${Object.entries(tally)
        .map(([outcome, count]) => `${count} ${outcome}`)
        .join(', ')}`,
    );
  }
}
console.log('every file is whole');
