// --diff and --check through the command. The model tests hold them to the real run on random cuts.
const assert = require('node:assert/strict');
const path = require('node:path');
const { Readable } = require('node:stream');
const { cut } = require('allor');
const { furnish } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('--diff and --check');

/** Applies the diff to one copy of the file and makes the real change in another. */
const patching = (file, options) =>
  `cp -- ${file} real; allor -o+ ${options} --diff -- ${file} >d && allor -o+ ${options} real &&
   patch -s -p0 --binary <d && cmp -- ${file} real`;

test.example('changes share a hunk for as long as their context touches, as in GNU diff', {
  needs: ['diff'],
  run: `allor -o+ --exclude '^\\(1\\|8\\|16\\)$' --diff nums`,
  prints: `sed '1d;8d;16d' nums | diff -u --label nums --label nums nums -`,
});
test.example('patch finds a file whatever is in its name', {
  needs: ['patch'],
  run: String.raw`mkdir in; for name in 'in/a b' ' a' $'a\tb\nc' 'q"\é' -x; do
          cp -- nums "$name"; ${patching('"$name"', '--from 5')} || exit
        done; allor -o+ --diff 5 'in/a b' -m2 | head -n 1`,
  prints: String.raw`printf -- '--- in/a b\t\n'`,
});
test.example('a hunk that is too large for memory is whole', {
  needs: ['patch'],
  run: `seq 2500000 >f; ${patching('f', '--tail 1')}`,
});
test.example('the diff of --live has its line of spaces', {
  needs: ['patch', 'ext4 or XFS'],
  run: `seq 5000 >f; ${patching('f', '--live --tail 10')}`,
});
test.example('a file that would be created is shown, and is not created', {
  needs: ['patch'],
  run: `allor -o+ --at A= --replace-with - --or append --missing-file create --diff new <<<A=1 >d
        [ ! -e new ] && patch -s -p0 <d && cat new`,
  prints: 'echo A=1',
});
test.example('a file that would be refused shows no diff', {
  run: String.raw`printf 'B\nE\nB\n' >f; allor -o+ --each --from B --through E --complement --strict --diff f`,
  says: /refused by --strict/,
  prints: '',
});
test.example('a terminal gets colour, and a code page as text', {
  needs: ['script'],
  run: String.raw`printf 'caf\xe9\nb\n' >f; script -qec 'allor -o+ --diff --encoding latin1 b f' /dev/null | sed -n 4p`,
  prints: String.raw`printf '\033[31m-café\033[0m\r\n'`,
});
test.example('the diff cannot be appended to its own input', {
  run: 'allor -o+ --diff 5 nums >>nums',
  says: /stdout: it is the input file itself/,
});
test.example('--check takes the options of the real run, and touches nothing', {
  run: `ls -li --full-time >before; allor -o+ --check --backup --save-removed old --write=overwrite 5 nums; s=$?
        ls -li --full-time | diff before - | grep '^[<>]' | grep -vc 'before\\|total'; exit $s`,
  status: 4,
  prints: 'echo nums; echo 0',
});
test.example('an error goes before a change, and a change before no match', {
  run: `echo 20 >same; cp nums locked; chmod a-w locked
        for files in same 'same NEWS' 'nums NEWS' 'NEWS nums' 'locked nums' 'nums locked'; do
          allor -o+ --check -qx 20 $files 2>/dev/null; echo $?
        done | xargs`,
  prints: 'echo 0 1 4 4 2 2',
});
test.example('--check still exits 4 when the reader of the diff has left', {
  run: 'seq 200000 >f; allor -o+ --check --diff --tail 1 f | head -n 1; exit $PIPESTATUS',
  status: 4,
  prints: 'echo --- f',
});

test('the library gives each diff in its result', async (folder) => {
  furnish(folder);
  const input = ['nums', 'NEWS'].map((name) => path.join(folder, name));
  const results = await cut({
    input,
    inPlace: true,
    diff: true,
    at: '^20$',
    replaceWith: Readable.from(['é']),
  });
  assert.deepEqual(
    results.map(({ changed, diff }) => [changed, diff]),
    [
      [true, `--- ${input[0]}\n+++ ${input[0]}\n@@ -17,4 +17,4 @@\n 17\n 18\n 19\n-20\n+é\n`],
      [false, ''],
    ],
  );
  assert.equal((await cut({ input: input[0], inPlace: true, check: true, tail: 1 })).bytesIn, 51);
});

test.run();
