const { suite } = require('../support/suite');
const { EXFAT, NO_STRAYS, withExfat } = require('../support/writing');

const test = suite('names that differ only in case');

test.example('where case is ignored, a run cannot use one file for two things', {
  needs: EXFAT,
  run: withExfat(
    'rw',
    `mkdir m/sub; cp nums m
    refused() { (cd m; allor "$@" 19 nums 2>&1) | grep -c 'also reads or writes that file'; }
    refused -o out --save-removed OUT
    refused -o sub/out --save-removed SUB/out
    refused -o+ --save-removed NUMS
    refused -o+ --backup --save-removed nums.BAK
    ls -A m m/sub; cat m/nums`,
  ),
  prints: "seq 4 | sed s/./1/; printf 'm:\\nnums\\nsub\\n\\nm/sub:\\n'; seq 20",
});

test.example('where case counts, they are two files, whether they exist or not', {
  run: `allor -o out --save-removed OUT 19 nums; allor -o out --save-removed OUT 20 nums
    allor -o+ --save-removed NUMS 20 nums
    ${NO_STRAYS} && cat out OUT NUMS`,
  prints: 'echo 20; seq 18; seq 19; seq 19',
});

test.run();
