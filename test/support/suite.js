// uvu, with a scratch folder for each test and skips that say what is missing.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const uvu = require('uvu');
const { checkExample, ENV } = require('./shell');

const counts = { passed: 0, skipped: 0, declared: 0 };
const works = (command) =>
  spawnSync('bash', ['--norc', '-c', command], { env: ENV, stdio: 'ignore' }).status === 0;

/** What a test can ask for, besides the name of a program. */
const ABILITIES = {
  root: () => process.getuid() === 0,
  mounts: () => process.getuid() === 0 && works('unshare -m mount -t tmpfs none /mnt'),
  'loop devices': () => ABILITIES.mounts() && works('losetup -f'),
  'GNU grep': () => works('grep --version | grep -q "GNU grep" && echo é | LC_ALL=C.UTF-8 grep -qx .'),
  // moreutils has a program of the same name.
  'GNU parallel': () => works('parallel --version | grep -q "GNU parallel"'),
  'ext4 or XFS': () => [0xef53, 0x58465342].includes(fs.statfsSync(os.tmpdir()).type),
};
const known = new Map();

function lacks(need) {
  if (!known.has(need)) known.set(need, ABILITIES[need]?.() ?? works(`command -v ${need}`));
  return !known.get(need);
}

/**
 * `test(rule, [needs], body)`, whose body gets the path of an empty folder, and for a shell script
 * `test.example(rule, { needs, run, status, prints, says })`.
 */
function suite(title) {
  const inner = uvu.suite(title);
  const test = (name, ...rest) => {
    const body = rest.pop();
    const missing = (rest[0] ?? []).find(lacks);
    if (missing) {
      console.log(`skipped, for lack of ${missing}: ${title}: ${name}`);
      counts.skipped++;
      return inner.skip(name, body);
    }
    if (process.env.ONLY && !name.includes(process.env.ONLY)) return undefined;
    counts.declared++;
    return inner(name, async () => {
      const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'allor-test-')));
      try {
        await body(folder);
        counts.passed++;
      } finally {
        spawnSync('bash', ['--norc', '-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', folder]);
      }
    });
  };
  test.example = (name, example) =>
    test(name, example.needs ?? [], (folder) => checkExample(folder, example));
  test.run = () => inner.run();
  return test;
}

// uvu exits with 0 if a test awaits something that can never happen. This does not.
process.on('exit', () => {
  const failed = counts.declared - counts.passed;
  console.log(`${counts.passed} passed, ${failed} failed, ${counts.skipped} skipped`);
  if (failed > 0) process.exitCode = 1;
});

module.exports = { suite };
