const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { cut } = require('allor');
const { suite } = require('../support/suite');

const test = suite('--missing-file');

const SET = "allor -o+ --at '^A=' --replace-with - --or append --missing-file create";

test.example('skip passes over what does not exist, whatever the destination', {
  run: `ln -s nowhere link; allor --missing-file skip 20 absent link nums/below nums &&
        allor -o+ --json --missing-file skip 20 absent && allor -o nums --missing-file skip 20 absent &&
        allor --state s --missing-file skip --tail 1 absent nums`,
  prints: 'echo 20; echo 20',
});
test.example('skip does not pass over a file that cannot be read', {
  run: 'chmod 0 nums; user allor --missing-file skip 20 nums',
  says: /nums: permission denied/,
});
test.example('create makes each file once, under the umask, and edits those that exist', {
  run: `umask 027; ln -s target link; echo A=0 >old; ${SET} --backup new ./new link old <<<A=1 &&
        cat new target old; stat -c %a:%h new target; ls *.bak; [ -L link ]`,
  prints: 'yes A=1 | head -n 3; echo 640:1; echo 640:1; echo old.bak',
});
test.example('create compresses a file whose name says so', {
  run: `${SET} new.gz <<<A=1 && ${SET} new.gz <<<A=2 && zcat new.gz`,
  prints: 'echo A=2',
});
test.example('create needs the folder, and without it changes no file', {
  run: `${SET} nums absent/new <<<A=1; s=$?; tail -n 1 nums; exit $s`,
  says: /absent\/new: its folder does not exist/,
  prints: 'echo 20',
});
test.example('create leaves no file when the content is refused, or on a dry run', {
  run: `${SET} --check new <<<A=1; ${SET} new <<<B=1; s=$?; ls -A | grep -c 'new\\|allor'; exit $s`,
  says: /new: --or append added nothing/,
  prints: 'echo new; echo 0',
});

test('runs that create one file at the same time all get their line in', async (folder) => {
  const input = path.join(folder, 'new');
  const names = ['A', 'B', 'C', 'D'];
  const set = (name) => ({ at: `^${name}=`, replaceWith: Readable.from([`${name}=1`]), or: 'append' });
  await Promise.all(names.map((name) => cut({ input, inPlace: true, missingFile: 'create', ...set(name) })));
  assert.deepEqual(fs.readFileSync(input, 'utf8').split('\n').sort(), [
    '',
    ...names.map((name) => `${name}=1`),
  ]);
});

test('the library resolves for an only input that was passed over', async (folder) => {
  const { matched, changed } = await cut({
    input: path.join(folder, 'absent'),
    tail: 1,
    missingFile: 'skip',
  });
  assert.deepEqual([matched, changed], [false, false]);
});

test.run();
