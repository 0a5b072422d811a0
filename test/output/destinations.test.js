const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('destinations');
const report = (fields) => `echo '${JSON.stringify(fields)}'`;

examples(
  test,
  [],
  [
    ['echo old >out; allor -o out --or none zzz nums; cat out', 0, 'echo old'],
    ['allor -o out --only zzz nums; [ ! -e out ]', 0],
    ['umask 027; allor -o out 19 nums; stat -c %a out', 0, 'echo 640'],
    ['ln -s real link; allor -o link 19 nums; [ -L link ] && cat real', 0, 'seq 19 20'],
    ['echo old >out; ln out twin; allor -o out 19 nums; cat twin', 0, 'seq 19 20'],
    ['echo old >out; ln out twin; allor -o out 1 nums; cat twin', 0, 'seq 20'],
    ['echo old >out; allor -o out --backup=~ 20 nums; cat out~ out', 0, 'echo old; echo 20'],
    [
      'was=$(stat -c %i nums); allor -o nums zzz <nums; [ $was = $(stat -c %i nums) ] && cat nums',
      0,
      'seq 20',
    ],
    ['{ read -r _; allor -o nums --head 2; } <nums; cat nums', 0, 'seq 2 3'],
    [
      '{ echo a; allor -o /dev/stdout 20 nums; allor -o /dev/fd/3 20 nums 3>&1; echo b; } >out; cat out',
      0,
      "printf 'a\\n20\\n20\\nb\\n'",
    ],
    ['allor -o /dev/null 19 nums; [ -c /dev/null ]', 0],
    ['mkfifo p; cat p & allor -o p --or none zzz nums; wait', 0],
    ['allor -o out --tail 1 nums mail.txt; cat out', 0, 'echo 20; tail -n 1 mail.txt'],
    ['seq 300000 | allor 2 | { sleep 0.3; cksum; }', 0, 'seq 2 300000 | cksum'],
    ['set -o pipefail; seq 300000 >f; allor zzz f | head -n 1', 0, 'echo 1'],
    ['allor --save-removed old 19 nums; cat old', 0, 'seq 19 20; seq 18'],
    ['allor --save-removed old zzz nums >/dev/null; [ ! -e old ]', 0],
    ['printf open >old; allor -q --save-removed old 2 nums; cat old', 0, 'echo open; echo 1'],
    ['chmod 600 nums; allor -o+ --save-removed old 2 nums; stat -c %a old', 0, 'echo 600'],
    [
      'for n in $(seq 50); do cp nums f$n; done; allor -o+ --json 20 f* | head -c 1 >/dev/null; cat f* | uniq',
      0,
      'echo 20',
    ],
    ['flock nums allor -o+ 20 nums; cat nums', 0, 'echo 20'],

    ['ln -s /dev/stdout link; echo a >out; allor -o link 20 nums >>out; cat out', 0, 'echo a; echo 20'],
    [
      'for n in $(seq 3 20); do allor -o+ --save-removed /dev/fd/$n 20 nums 2>&1; done | grep -c ^allor:; cat nums',
      0,
      'echo 18; seq 20',
    ],
    [
      'seq 200000 >f; mkfifo p; exec 3<>p; timeout 1 allor -o+ --tail 1 --save-removed /dev/fd/3 f; echo $?; wc -l <f',
      0,
      'echo 124; echo 200000',
    ],
    ["printf '\\xff\\xfea\\0\\n\\0' >f; allor --append -o nums a f", 2, /utf-16le cannot be joined/],
    ['cp nums f.gz; allor --append -o f.gz 5 nums', 2, /not gzip/],
    [
      'NODE_OPTIONS="-r $ROOT/test/support/faults.js" FAULT=list allor -o+ --save-removed /dev/fd/4 19 nums 3>calls 4>>old; sed /renameSync/q calls | grep -cx fsync; cat old',
      0,
      'echo 2; seq 18',
    ],
    ['allor -o absent/out 19 nums', 2, /absent\/out: no such file/],
    ['allor -o . 19 nums', 2, /is a directory/],
    ['allor -o nums 19 nums NEWS', 2, /also an input/],
    ['allor --append -o nums 19 nums', 2, /input file itself/],
    ['allor -o /dev/stdout 19 <nums >>nums', 2, /input file itself/],
    ['allor -o+ --save-removed ./nums 19 nums', 2, /choose another name/],
    ['allor -o out --save-removed out 19 nums', 2, /choose another name/],
    ['cp nums nums.bak; allor -o+ --backup 19 nums nums.bak', 2, /choose another name/],
    [
      'seq 99999 >f; allor -o+ --save-removed >(exit) 99999 f; s=$?; [ $(wc -l <f) = 99999 ] && exit $s',
      2,
      /reader left/,
    ],
    ['allor -o NEWS --head 0 nums', 2, /--allow-empty/],
    ["printf '19\\n\\n' >p; allor -o+ -f p nums", 2, /pattern: it is empty/],
    ['chmod 444 nums; allor -o+ 19 nums', 2, /no write permission/],
    [
      'gzip <nums | head -c 30 >bad; echo old >out; allor --append -o out 1 nums bad; s=$?; [ $(cat out) = old ] && exit $s',
      2,
      /damaged/,
    ],
    [
      'seq 9999 >f; echo old >out; (ulimit -f 8; allor --append -o out 1 f); s=$?; [ $(cat out) = old ] && exit $s',
      2,
      /too large/,
    ],
    [
      'seq 9999 >f; (ulimit -f 8; allor -o+ 2 f); s=$?; seq 9999 | cmp - f && [ -z "$(ls -A | grep allor)" ] && exit $s',
      2,
      /too large/,
    ],

    [
      'allor --json 19 nums',
      0,
      report({ file: 'nums', matched: true, changed: false, method: 'none', bytesIn: 51, bytesKept: 6 }),
    ],
    [
      'allor --json -o+ zzz nums',
      1,
      report({ file: 'nums', matched: false, changed: false, method: 'none', bytesIn: 51, bytesKept: 51 }),
    ],
    [
      'allor --json --dry-run -o+ --head 1 nums; wc -l <nums',
      0,
      `${report({ file: 'nums', matched: true, changed: true, method: 'truncate', bytesIn: 51, bytesKept: 2 })}; echo 20`,
    ],
    ['allor --dry-run -o out --save-removed old 5 nums >/dev/null; [ ! -e out -a ! -e old ]', 0],
    [
      'allor -o+ --dry-run --after ^5 --until 18 nums',
      0,
      `cat <<E
nums: the file would be changed (rename)
  start   line 5: 5
  end     line 18: 18
  keep    lines 6-17 (12 lines, 32 bytes)
  remove  lines 1-5, 18-20 (8 lines, 19 bytes)
E`,
    ],
    [
      'allor -o+ --dry-run --from 5 --until zzz nums',
      1,
      `cat <<E
nums: no match, as the end was not found; the file would stay as it is
  start   line 5: 5
  keep    lines 1-20 (20 lines, 51 bytes)
  remove  nothing
E`,
    ],
  ],
);

examples(
  test,
  ['GNU grep'],
  [
    [
      "allor --color=always -n -C1 --only 'ERROR\\|ERROR c\\|caf.' app.log",
      0,
      "GREP_COLORS= grep --color=always -n -C1 'ERROR\\|ERROR c\\|caf.' app.log",
    ],
    [
      "allor --color=always -P --only 'E.*?R' app.log",
      0,
      "GREP_COLORS= grep --color=always -P 'E.*?R' app.log",
    ],
    [
      'iconv -f UTF-8 -t UTF-16LE app.log | allor --color=always -n --only é- | iconv -f UTF-16LE -t UTF-8',
      0,
      'GREP_COLORS= grep --color=always -n é- app.log',
    ],
  ],
);

test.run();
