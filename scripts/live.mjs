// Trims a numbered log with --live while it is being written, and checks that no line goes missing.
// With "full" the disk is filled before each trim: give it a small file system of its own.
// Usage: live.mjs [TRIMS] [FOLDER] [full]
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allor, fail, numbers, scratchFolder, start, startWriter } from './lib/common.mjs';

const [trims = 100, parent, full] = process.argv.slice(2);
const log = join(scratchFolder(parent), 'app.log');
const saved = join(scratchFolder(), 'saved');
const writer = await startWriter(log, 100);

for (let count = 0; count < Number(trims); count++) {
  while (statSync(log).size < 65536) await sleep(5);
  if (full) await start('dd', ['if=/dev/zero', `of=${log}.filler`, 'bs=4k']).done;
  const { stdout, stderr } = await allor([
    '-o+',
    '--live',
    '--tail=500',
    '--json',
    '--save-removed',
    saved,
    log,
  ]).done;
  if (!stdout.includes('"collapse"')) fail(`trim ${count + 1}: ${stdout}${stderr}`);
  rmSync(`${log}.filler`, { force: true });
}
const last = await writer.stop();
const text = (readFileSync(saved, 'latin1') + readFileSync(log, 'latin1')).replace(/^ *\n/gm, '');
if (text !== numbers(1, last)) fail('the saved lines and the log do not add up to what was written');
console.log(`${last} lines, ${trims} trims\nno line lost or repeated`);
